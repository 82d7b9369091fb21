"""The labels and values of a form, drawn by the line. Only the current field is a real text box."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from textual import events
from textual.content import Content

from editdesk.model.metadata.fields import FIELDS, Field, Kind
from editdesk.tui.screens.editor.field_text import is_list
from editdesk.tui.styled import BLANK, ERROR, HEADING, KEY, MUTED, WARNING, fitted, joined, line, styled
from editdesk.tui.widgets.lines import LinesWidget
from editdesk.tui.widgets.pane import Entry, wrapped

LABELS_WIDTH = max(len(field.label) for field in FIELDS.values()) + 4
_MOST_LINES = {"title": 3, "description": 2}
_MOST_NAMES = 4
_MOST_JOINED = 40
_SIGN_STYLES = {"✗": ERROR, "!": WARNING}


@lru_cache(maxsize=128)
def resting_lines(field: Field, sign: str, changed: bool, text: str, width: int) -> Sequence[Content]:
    """A field as it looks while the cursor is elsewhere."""
    return _beside([_label(field, sign or " ", changed, MUTED)], _value_lines(field, text, width - LABELS_WIDTH - 2))


def current_lines(field: Field, sign: str, changed: bool, remark: str, height: int) -> Sequence[Content]:
    """The label, and room for the text box."""
    return _beside([_label(field, sign or "▸", changed, HEADING), styled("  ", (remark, MUTED))], [BLANK] * height)


def _label(field: Field, sign: str, changed: bool, style: str) -> Content:
    return styled((sign, _SIGN_STYLES.get(sign, KEY)), " ", (field.label, style), ("*" * changed, WARNING))


def _value_lines(field: Field, text: str, width: int) -> Sequence[Content]:
    if not text.strip():
        return [BLANK]
    if not is_list(field):
        shown = line(text[: 4 * width], MUTED if field.kind is Kind.FLAG and text == "no" else "")
        return wrapped(Entry("", shown, 0, _MOST_LINES[field.name]), width) if field.name in _MOST_LINES else [shown]
    items = [item for item in text.split("\n") if item.strip()]
    if field.kind is not Kind.NAME:
        return [joined(line(item[:width]) for item in items[:_MOST_JOINED])]
    if len(items) <= _MOST_NAMES:
        return [line(item[:width]) for item in items]
    listed = [line(item[:width]) for item in items[: _MOST_NAMES - 1]]
    return [*listed[:-1], styled(listed[-1], (f"  and {len(items) - len(listed):,} more", MUTED))]


def _beside(labels: Sequence[Content], values: Sequence[Content]) -> list[Content]:
    padded = [*labels, *[BLANK] * len(values)]
    return [styled(fitted(label, LABELS_WIDTH), value) for label, value in zip(padded, values, strict=False)]


class FormLines(LinesWidget):
    def __init__(self, choose: Callable[[Field], None], arrange: Callable[[], None]) -> None:
        super().__init__()
        self._rows: Sequence[tuple[Field, Content]] = ()
        self._choose, self._arrange = choose, arrange

    def show(self, rows: Sequence[tuple[Field, Content]]) -> None:
        self._rows = rows
        self.redraw()

    def lines(self) -> Sequence[tuple[Content, str]]:
        return [(content, "") for _, content in self._rows]

    def on_resize(self) -> None:
        self._arrange()

    def on_click(self, event: events.Click) -> None:
        if event.y < len(self._rows):
            field = self._rows[event.y][0]
            self.shell.start_by_mouse(lambda: self._choose(field))
