"""The labels and values of a form, drawn by the line. Only the current field is a real text box."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len
from textual import events
from textual.content import Content

from editdesk.model.metadata.fields import Field, Kind
from editdesk.tui.screens.editor.field_text import is_list
from editdesk.tui.styled import BLANK, ERROR, HEADING, KEY, MUTED, WARNING, fitted, joined, line, styled
from editdesk.tui.widgets.lines import LinesWidget
from editdesk.tui.widgets.pane import Entry, wrapped

REQUIRED, STAFF_ONLY = "•", "◆"
Row = tuple[str | None, Content]
"""A line, with the name of its field. The one that stands for the rest of the fields has none."""

_USUAL_LABELS_WIDTH = 22
_AROUND_LABEL = len("▸ * ")
_MOST_LABEL_LINES = 3
_MOST_LINES = {"title": 3}
_PARAGRAPH_LINES = 2
_MOST_NOTE_LINES = 4
_MOST_NAMES = 4
_MOST_JOINED = 40
_SIGN_STYLES = {"✗": ERROR, "!": WARNING}


class Label(NamedTuple):
    field: Field
    sign: str
    changed: bool
    required: bool

    @property
    def marks(self) -> str:
        return f" {REQUIRED}" * self.required + f" {STAFF_ONLY}" * self.field.staff_only


def labels_width(labels: Iterable[Label], width: int) -> int:
    """Room for the longest, up to a third of the form. Beyond that a label wraps."""
    longest = max(cell_len(label.field.label) + len(label.marks) for label in labels)
    return max(_USUAL_LABELS_WIDTH, min(longest + _AROUND_LABEL, width // 3))


def legend(labels: Sequence[Label]) -> list[str]:
    """What the marks on these labels mean."""
    meanings = {
        f"{REQUIRED} required": any(label.required for label in labels),
        f"{STAFF_ONLY} staff only": any(label.field.staff_only for label in labels),
    }
    return [meaning for meaning, is_used in meanings.items() if is_used]


@lru_cache(maxsize=512)
def resting_lines(label: Label, text: str, note: str, indent: int, width: int) -> Sequence[Content]:
    """A field as it looks while the cursor is elsewhere."""
    room = width - indent - 2
    values = [*_value_lines(label.field, text, room), *_note_lines([(note, MUTED)], room)]
    return _beside(_label_lines(label, " ", MUTED, indent), values, indent)


def current_lines(
    label: Label, place: str, height: int, notes: Sequence[tuple[str, str]], indent: int, width: int
) -> Sequence[Content]:
    """The label and the `place` in its list, beside room for the text box with the styled `notes` under it."""
    labels = _label_lines(label, "▸", HEADING, indent)
    values = [*[BLANK] * height, *_note_lines(notes, width - indent - 2)]
    return _beside([*labels, *[styled("  ", (place, MUTED))] * (len(values) > len(labels))], values, indent)


@lru_cache(maxsize=512)
def _label_lines(label: Label, usual_sign: str, style: str, indent: int) -> Sequence[Content]:
    text = Entry("", line(label.field.label, style), 0, _MOST_LABEL_LINES)
    *lines, last = wrapped(text, indent - _AROUND_LABEL - len(label.marks))
    lines.append(styled(last, ("*" * label.changed, WARNING), (label.marks, "$secondary")))
    sign = (label.sign or usual_sign, _SIGN_STYLES.get(label.sign, KEY))
    return [styled(" " if number else sign, " ", part) for number, part in enumerate(lines)]


def _note_lines(notes: Iterable[tuple[str, str]], width: int) -> list[Content]:
    entries = (Entry("", line(note, f"italic {style}"), 0, _MOST_NOTE_LINES) for note, style in notes if note)
    return [row for entry in entries for row in wrapped(entry, width)]


def _value_lines(field: Field, text: str, width: int) -> Sequence[Content]:
    if not text.strip():
        return [BLANK]
    if not is_list(field):
        shown = line(text[: 4 * width], MUTED if field.kind is Kind.FLAG and text == "no" else "")
        most_lines = _PARAGRAPH_LINES if field.kind is Kind.PARAGRAPHS else _MOST_LINES.get(field.name)
        return wrapped(Entry("", shown, 0, most_lines), width) if most_lines else [shown]
    items = [item for item in text.split("\n") if item.strip()]
    if field.kind not in (Kind.NAME, Kind.FUNDING):
        return [joined(line(item[:width]) for item in items[:_MOST_JOINED])]
    if len(items) <= _MOST_NAMES:
        return [line(item[: 2 * width]) for item in items]
    listed = [line(item[:width]) for item in items[: _MOST_NAMES - 1]]
    more = styled((f"  and {len(items) - len(listed):,} more", MUTED))
    return [*listed[:-1], styled(listed[-1].truncate(max(1, width - more.cell_length), ellipsis=True), more)]


def _beside(labels: Sequence[Content], values: Sequence[Content], indent: int) -> list[Content]:
    return [styled(fitted(label, indent), value) for label, value in zip_longest(labels, values, fillvalue=BLANK)]


class FormLines(LinesWidget):
    def __init__(self, choose: Callable[[str | None], None], arrange: Callable[[], None]) -> None:
        super().__init__()
        self._rows: Sequence[Row] = ()
        self._choose, self._arrange = choose, arrange

    def show(self, rows: Sequence[Row]) -> None:
        self._rows = rows
        self.redraw()

    def lines(self) -> Sequence[tuple[Content, str]]:
        return [(content, "") for _, content in self._rows]

    def on_resize(self) -> None:
        self._arrange()

    def on_click(self, event: events.Click) -> None:
        if event.y < len(self._rows):
            name = self._rows[event.y][0]
            self.shell.start_by_mouse(lambda: self._choose(name))
