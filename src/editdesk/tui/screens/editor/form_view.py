"""A dense form over the open record: a line for each field, and a text box on the current one. `Form` adds its keys."""

from collections.abc import Sequence
from functools import partial

from textual.app import ComposeResult
from textual.containers import Container

from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.validation import FILES_FIELD, FieldError
from editdesk.model.plugin_api import CurrentIssue
from editdesk.model.text import counted
from editdesk.tui.screens.editor import fill_from_doi
from editdesk.tui.screens.editor.field_box import FieldBox
from editdesk.tui.screens.editor.field_text import closed_choices, has_another_shape, is_list
from editdesk.tui.screens.editor.form_lines import (
    FormLines,
    Label,
    Row,
    current_lines,
    labels_width,
    legend,
    resting_lines,
)
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.shown_fields import ShownFields
from editdesk.tui.styled import ERROR, MUTED, WARNING, styled
from editdesk.tui.widgets.layout import set_subtitle, set_title

_MARGIN = 2
"""Lines kept in view above and below the current field."""
_BORDER_CORNERS = 4
_NOT_DECLARED = "No longer declared, so it is kept and cannot be changed."
_OTHER_SHAPE = "Stored before this field's declaration changed. It stays as it is unless you edit it."


def _finding_note(field: Field, found: FieldError | CurrentIssue) -> tuple[str, str]:
    if isinstance(found, FieldError):
        return found.message, ERROR
    return found.description.removeprefix(f"{field.label}: "), WARNING


class FormView(Container):
    def __init__(self, editor: SavingScreen, shown: ShownFields) -> None:
        super().__init__(classes="box")
        self.editor, self.shown = editor, shown
        self.field = editor.opened.field(shown.first())
        self.box = FieldBox(self.field, self._box_resized, partial(fill_from_doi.after_paste, editor))
        self.typed_at: tuple[int, int] | None = None
        """Where typing last left the cursor, in a field that completes."""
        self._lines = FormLines(self._clicked, self.redraw)
        self._box_text: str | None = None
        self._top = 0
        self._before_rest = ""
        self._rest_key = ""

    def compose(self) -> ComposeResult:
        yield self._lines
        yield self.box

    def hints(self) -> list[str]:
        """Phrases for the lower border. The last ones give way if there is no room."""
        raise NotImplementedError

    @property
    def names(self) -> Sequence[str]:
        """Of the fields in sight."""
        return self.shown.arranged(self.field.name)[0]

    @property
    def rest(self) -> Sequence[str]:
        return self.shown.arranged(self.field.name)[1]

    def go_to(self, name: str, remark: str = "") -> None:
        """The field comes into sight if it was among the rest."""
        self.take_text()
        if self.field.name == "title" != name:
            fill_from_doi.after_typing(self.editor)
        self._load(name)
        self.box.point_at(remark)
        self.screen.set_focus(self.box, scroll_visible=False)

    def show_or_hide_rest(self) -> None:
        """The cursor goes to the first of them, and comes back if it is in one that is hidden again."""
        self.take_text()
        here, rest = self.field.name, self.rest
        self.shown.with_rest = not self.shown.with_rest
        if self.shown.with_rest:
            self._before_rest = here
            self.go_to(rest[0] if rest else here)
        elif here in self.shown.arranged(self._before_rest)[0]:
            self.redraw()
        else:
            self.go_to(self._before_rest)

    def _clicked(self, name: str | None) -> None:
        self.go_to(name) if name else self.show_or_hide_rest()

    def follow(self) -> None:
        """Show the record again after it has changed, keeping the cursor in place if possible."""
        opened, box = self.editor.opened, self.box
        if self.shown.opened is not opened:
            self.shown = type(self.shown)(opened)
            self._load(self.shown.first())
            return
        unchanged = self._box_text is not None and box.text.strip() == opened.text(self.field.name).strip()
        if unchanged and (box.editable, box.locked) == self._editable_and_locked():
            self.redraw()
        else:
            self._load(self.field.name)

    def _editable_and_locked(self) -> tuple[bool, str]:
        opened, name = self.editor.opened, self.field.name
        if opened.why_read_only or name in opened.fields:
            return not opened.why_read_only, ""
        return False, "Files are attached in the Files tab; enter goes there." if name == FILES_FIELD else _NOT_DECLARED

    def _load(self, name: str) -> None:
        app, opened = self.editor.app, self.editor.opened
        app.cancel_background(self)
        self.field, self.typed_at = opened.field(name), None
        choices = closed_choices(self.field, app.session.settings)
        self.box.load(self.field, opened.text(name), choices, *self._editable_and_locked())
        self._box_text = self.box.text
        self._rest_key = app.with_keys("{editor.all_fields}", self.editor)
        self.redraw()

    def take_text(self) -> bool:
        """Pass what has been typed in the box to the record. Return whether there was anything."""
        if self._box_text is None or (text := self.box.text) == self._box_text:
            return False
        self._box_text = text
        self.editor.opened.type({self.field.name: text})
        self.editor.text_changed()
        return True

    @property
    def is_taken(self) -> bool:
        return self.box.text == self._box_text

    def redraw(self) -> None:
        width, height = self._lines.size
        if not width or self._box_text is None:
            return
        names, rest = self.shown.arranged(self.field.name)
        labels = self._labels(names)
        indent = labels_width(labels, width)
        notes = self._notes()
        box_height = min(self.box.wrapped_document.height, max(2, height - 2 * _MARGIN))
        rows: list[Row] = []
        start = end = 0
        for name, label in zip(names, labels, strict=True):
            if name == self.field.name:
                lines = current_lines(label, self._place_in_list(), box_height, notes, indent, width)
                start, end = len(rows), len(rows) + len(lines)
            else:
                lines = resting_lines(label, self.editor.opened.text(name), self._caution(label.field), indent, width)
            rows += [(name, row) for row in lines]
        if rest:
            rows.append((None, styled((f"  … {counted(len(rest), 'other field')}", MUTED))))
        lowest = max(end, start + box_height + _MARGIN)
        self._top = min(max(self._top, lowest - height), start - _MARGIN, len(rows) - height)
        self._top = max(0, self._top, min(start, end - height), start + box_height - height)
        self._lines.show(rows[self._top : self._top + height])
        styles = self.box.styles
        styles.offset, styles.width, styles.height = (indent, start - self._top), max(1, width - indent - 1), box_height
        self._write_on_borders(labels, bool(rest), len({name for name, _ in rows[self._top + height :] if name}))

    def _write_on_borders(self, labels: Sequence[Label], has_rest: bool, below: int) -> None:
        can_hide = self.shown.with_rest and not self.editor.opened.why_read_only
        rest = f"{self._rest_key} shows all fields" if has_rest else f"{self._rest_key} shows fewer" * can_hide
        set_title(self, *legend(labels), rest)
        hints, more = self.hints(), f"↓ {below} more" if below else ""
        while hints and len(" · ".join((*hints, more))) > self.size.width - _BORDER_CORNERS:
            hints.pop()
        set_subtitle(self, *hints, more)

    def _labels(self, names: Sequence[str]) -> list[Label]:
        opened = self.editor.opened
        signs = {issue.field: "!" for issue in opened.checkup.issues} | {e.field: "✗" for e in opened.checkup.errors}
        required = () if opened.why_read_only else opened.required
        return [
            Label(opened.field(name), signs.get(name, ""), name in opened.typed, name in required) for name in names
        ]

    def _caution(self, field: Field) -> str:
        opened = self.editor.opened
        return "" if field.name in opened.fields or field.name == FILES_FIELD else _NOT_DECLARED

    def _notes(self) -> list[tuple[str, str]]:
        """What is said under the current field."""
        opened, field = self.editor.opened, self.field
        notes = [(self.box.locked or self._caution(field), MUTED)]
        if self.box.editable:
            if self.typed_at is None:  # a term that is half typed is not yet a fault
                notes += [_finding_note(field, found) for found in self.editor.fixable(field.name)[:1]]
            if field.name not in opened.typed and has_another_shape(field, opened.base.get(field.name)):
                notes.append((_OTHER_SHAPE, WARNING))
            notes.append((field.help, MUTED))
        return notes

    def _place_in_list(self) -> str:
        count = self.box.document.line_count
        if not is_list(self.field) or count < 2:
            return ""
        return f"{self.box.cursor_location[0] + 1:,} of {count:,}" if self.box.editable else f"{count:,} in all"

    def _box_resized(self) -> None:
        self.redraw()
        self.box.scroll_cursor_visible()

    def on_descendant_focus(self) -> None:
        self.redraw()

    def on_descendant_blur(self) -> None:
        self.redraw()
