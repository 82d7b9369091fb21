"""A pane of wrapped text that scrolls. Textual's VerticalScroll has a scrollbar, not a count of the lines below."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from textual.content import Content
from textual.geometry import Size

from editdesk.model.metadata.differences import Change
from editdesk.tui.framework.commands import command
from editdesk.tui.styled import BLANK, HEADING, MUTED, Piece, change_text, fitted, styled
from editdesk.tui.widgets.lines import LinesWidget


@dataclass(frozen=True)
class Entry:
    """Text that wraps beside a label or a sign, and is cut short after `most_lines`."""

    label: Piece
    text: Piece
    indent: int | None = None
    most_lines: int | None = None


Block = Content | Entry
Part = TypeVar("Part")

_WIDEST_LABEL = 24
ROOMY_HEIGHT = 12
"""A side pane that is lower than this leaves out its blank lines."""


def section(title: str, blocks: Iterable[Block | Part], style: str = HEADING) -> list[Block | Part]:
    """A heading over some blocks, or nothing if there are none."""
    body = list(blocks)
    return [BLANK, styled((title, style)), *body] if body else []


def labelled(pairs: Iterable[tuple[str, Piece]], most_lines: int | None = None) -> list[Block]:
    """Values lined up beside their labels. Empty ones are left out."""
    kept = [(label, value) for label, value in pairs if value]
    indent = min(max((styled(label).cell_length for label, _ in kept), default=0), _WIDEST_LABEL) + 2
    return [Entry((label, MUTED), value, indent, most_lines) for label, value in kept]


def change_blocks(changes: Iterable[Change], most_lines: int | None = None) -> list[Block]:
    return labelled(((change.label, change_text(change)) for change in changes), most_lines)


def wrapped(block: Block, width: int) -> list[Content]:
    if isinstance(block, Content):
        block = Entry("", block, 0)
    label, text = styled(block.label), styled(block.text)
    indent = min(label.cell_length + 1 if block.indent is None else block.indent, width // 2)
    room = max(width - indent, 2)
    if block.most_lines:
        text = text[: room * (block.most_lines + 1)] if text.plain else text
    rows = [
        row.rstrip()
        for paragraph in text.split("\n", allow_blank=True)
        for row in (paragraph.wrap(room) if paragraph.cell_length > room else [paragraph])
    ]
    if block.most_lines and len(rows) > block.most_lines:
        rows = [*rows[: block.most_lines - 1], styled(rows[block.most_lines - 1].truncate(room - 1), "…")]
    if label.cell_length >= indent > 0:
        label = fitted(label, indent - 1)  # leaves a gap before the text
    return [styled(fitted(BLANK if number else label, indent), row) for number, row in enumerate(rows)]


def _fits(pane: "Pane") -> str | None:
    return None if len(pane.rows) > pane.size.height else "It is all in view."


class Pane(LinesWidget):
    """A side pane, which J and K scroll without it having the focus."""

    SCREEN_WIDE = True
    rows: Sequence[Content] = ()
    _blocks: Sequence[Block] = ()
    _subject: object = None
    _wrapped_to: Size | None = None
    _top = 0

    def show(self, blocks: Iterable[Block], subject: object = None) -> None:
        """Show these blocks from the top, or from the same place if `subject` is the same as before."""
        if subject is None or subject != self._subject:
            self._top = 0
        self._blocks, self._subject, self._wrapped_to = list(blocks), subject, None
        self.redraw()

    def lines(self) -> Sequence[tuple[Content, str]]:
        width, height = self.size
        if self.size != self._wrapped_to:
            cramped = self.SCREEN_WIDE and height < ROOMY_HEIGHT
            blocks = [block for block in self._blocks if not (cramped and block is BLANK)]
            self.rows, self._wrapped_to = [row for block in blocks for row in wrapped(block, width)], self.size
        self._top = max(0, min(self._top, len(self.rows) - height))
        visible = list(self.rows[self._top : self._top + height])
        if visible and (below := len(self.rows) - self._top - height) > 0:
            key = "" if self.can_focus else f" ({self.shell.own_keys.get('pane.down', 'J')})"
            visible[-1] = styled((f"↓ {below + 1} more lines{key}", MUTED))
        return [(row, "") for row in visible]

    @property
    def has_more_below(self) -> bool:
        return self._top + self.size.height < len(self.rows)

    def scroll_lines(self, lines: int) -> None:
        self._top += lines
        self.redraw()

    @command("pane.down", "Scroll the side pane down", "J", why_not=_fits, menu=False)
    def half_down(self) -> None:
        self.scroll_lines(self.size.height // 2)

    @command("pane.up", "Scroll the side pane up", "K", why_not=_fits, menu=False)
    def half_up(self) -> None:
        self.scroll_lines(-(self.size.height // 2))

    def on_mouse_scroll_down(self) -> None:
        self.scroll_lines(3)

    def on_mouse_scroll_up(self) -> None:
        self.scroll_lines(-3)


class Page(Pane, can_focus=True):
    """A pane that is the main thing on its screen, and so takes the ordinary movement keys."""

    SCREEN_WIDE = False

    @command("move.down", "Down", "j down", menu=False)
    def line_down(self) -> None:
        self.scroll_lines(1)

    @command("move.up", "Up", "k up", menu=False)
    def line_up(self) -> None:
        self.scroll_lines(-1)

    @command("move.page_down", "Page down", "pagedown ctrl+d", menu=False)
    def page_down(self) -> None:
        self.scroll_lines(self.size.height - 2)

    @command("move.page_up", "Page up", "pageup ctrl+u", menu=False)
    def page_up(self) -> None:
        self.scroll_lines(2 - self.size.height)

    @command("move.first", "To the start", "g home", menu=False)
    def to_start(self) -> None:
        self.scroll_lines(-len(self.rows))

    @command("move.last", "To the end", "G end", menu=False)
    def to_end(self) -> None:
        self.scroll_lines(len(self.rows))
