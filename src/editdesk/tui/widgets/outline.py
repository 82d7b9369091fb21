"""Wrapped text with headings and some entries to choose. Textual's OptionList moves only from option to option."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from textual import events
from textual.content import Content

from editdesk.tui.framework.commands import command
from editdesk.tui.styled import BLANK, KEY, MUTED, styled
from editdesk.tui.widgets.layout import set_subtitle
from editdesk.tui.widgets.lines import LinesWidget
from editdesk.tui.widgets.pane import ROOMY_HEIGHT, Block, wrapped

Value = TypeVar("Value")


@dataclass(frozen=True)
class Point(Generic[Value]):
    """An entry that the cursor can stop on."""

    value: Value
    block: Block


class Outline(LinesWidget, Generic[Value], can_focus=True):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"outline--cursor"}

    def __init__(self) -> None:
        super().__init__(classes="box")
        self._parts: Sequence[Block | Point[Value]] = ()
        self._points: list[Point[Value]] = []
        self._rows: list[tuple[Content, int | None]] = []
        """Each line, and the index of the point that it belongs to."""
        self._wrapped_to: object = None
        self._index = self._top = 0

    @property
    def current(self) -> Value | None:
        return self._points[self._index].value if self._points else None

    def show(self, parts: Sequence[Block | Point[Value]]) -> None:
        current = self.current
        self._parts, self._wrapped_to = parts[1:] if parts and parts[0] is BLANK else parts, None
        self._points = [part for part in parts if isinstance(part, Point)]
        same = (place for place, point in enumerate(self._points) if point.value == current)
        self._index = next(same, max(0, min(self._index, len(self._points) - 1)))
        self.redraw()

    def open_current(self) -> object:
        """What a double click does."""

    def hints(self) -> Sequence[str]:
        """Phrases for the lower border."""
        return ()

    def lines(self) -> Sequence[tuple[Content, str]]:
        width, height = self.size
        if self._wrapped_to != self.size:
            places = {id(point): place for place, point in enumerate(self._points)}
            self._wrapped_to = self.size
            self._rows = [
                (row, places.get(id(part)))
                for part in self._parts
                if part is not BLANK or height >= ROOMY_HEIGHT
                for row in wrapped(part.block if isinstance(part, Point) else part, width - 2)
            ]
        self._top = max(0, min(self._top, len(self._rows) - height))
        below = len(self._rows) - self._top - height
        set_subtitle(self, *self.hints(), f"↓ {below} more" if below > 0 else "")
        lines, own = [], self._own_rows()
        for number, (row, _) in enumerate(self._rows[self._top : self._top + height], self._top):
            here = self.has_focus and number in own
            lines.append((styled(("▸" if here and number == own[0] else " ", KEY), row), "outline--cursor" * here))
        return lines

    def _own_rows(self) -> list[int]:
        return [number for number, (_, place) in enumerate(self._rows) if place == self._index]

    def move(self, by: int) -> None:
        """Move the cursor. Past the first or last point, scroll on through the plain text."""
        index = max(0, min(self._index + by, len(self._points) - 1))
        if index == self._index or abs(by) > len(self._points):
            self._index, self._top = index, self._top + by
        else:
            self._index = index
            self._reveal()
        self.redraw()

    def _reveal(self) -> None:
        if own := self._own_rows():
            self._top = min(max(self._top, own[-1] + 1 - self.size.height), own[0])

    def watch_has_focus(self, focused: bool) -> None:
        super().watch_has_focus(focused)
        if focused:
            self._reveal()
        else:
            self._top = 0
        self.redraw()

    @command("move.down", "Down", "j down", menu=False)
    def down(self) -> None:
        self.move(1)

    @command("move.up", "Up", "k up", menu=False)
    def up(self) -> None:
        self.move(-1)

    @command("move.first", "To the start", "g home", menu=False)
    def first(self) -> None:
        self.move(-len(self._rows))

    @command("move.last", "To the end", "G end", menu=False)
    def last(self) -> None:
        self.move(len(self._rows))

    def on_click(self, event: events.Click) -> None:
        number = self._top + event.y - self.gutter.top
        if 0 <= number < len(self._rows) and (place := self._rows[number][1]) is not None:
            self._index = place
            self.redraw()
            if event.chain > 1:
                self.shell.start_by_mouse(self.open_current)

    def on_mouse_scroll_down(self) -> None:
        self._top += 3
        self.redraw()

    def on_mouse_scroll_up(self) -> None:
        self._top -= 3
        self.redraw()


def quiet(text: str) -> Content:
    return styled((text, MUTED))
