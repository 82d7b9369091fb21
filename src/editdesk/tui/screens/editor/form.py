"""A dense form over the open record: a line for each field, and a text box on the current one."""

import asyncio
from collections.abc import Sequence
from functools import partial

from textual.app import ComposeResult
from textual.containers import Container
from textual.content import Content
from textual.widgets import TextArea

from editdesk.model.errors import Refused
from editdesk.model.metadata.fields import Field
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor import completion, fill_from_doi
from editdesk.tui.screens.editor.field_box import FieldBox
from editdesk.tui.screens.editor.field_text import closed_choices, is_list, takes_lines
from editdesk.tui.screens.editor.form_lines import LABELS_WIDTH, FormLines, current_lines, resting_lines
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.widgets.layout import set_subtitle

_PAUSE_SECONDS = 0.05
_PAGE = 8
_MARGIN = 2
"""Lines kept in view above and below the current field."""


def _unless(holds: object, objection: str) -> str | None:
    return None if holds else objection


def _not_a_choice(form: "Form") -> str | None:
    return _unless(form.box.choices and form.box.editable, "This field is typed.")


def _not_completing(form: "Form") -> str | None:
    return _unless(form.typed_at == form.box.cursor_location and form.box.at_line_end, "Nothing is being typed.")


def _no_list(form: "Form") -> str | None:
    listed = form.box.choices or completion.has_offers(form.field)
    return form.editor.why_read_only() or _unless(listed, "This field has no list of values.")


def _scrolls(form: "Form") -> str | None:
    return _unless(not form.box.max_scroll_y, "The page keys move within this field.")


class Form(Container):
    def __init__(self, editor: SavingScreen, fields: Sequence[Field]) -> None:
        super().__init__(classes="box")
        self.editor, self._all_fields = editor, fields
        self.field = fields[0]
        self.box = FieldBox(self._box_resized, partial(fill_from_doi.after_paste, editor))
        self.typed_at: tuple[int, int] | None = None
        """Where typing last left the cursor, in a field that completes."""
        self._lines = FormLines(self.go_to, self.redraw)
        self._box_text: str | None = None
        self._top = 0

    def compose(self) -> ComposeResult:
        yield self._lines
        yield self.box

    @property
    def fields(self) -> Sequence[Field]:
        """The fields shown. A read-only form leaves out the empty ones."""
        opened = self.editor.opened
        if not opened.why_read_only:
            return self._all_fields
        filled = [field for field in self._all_fields if field.name in opened.base or field.name in opened.typed]
        return filled or self._all_fields[:1]

    def go_to(self, field: Field, remark: str = "") -> None:
        self._take_text()
        self._load(field if field in self.fields else self.field)
        self.box.point_at(remark)
        self.screen.set_focus(self.box, scroll_visible=False)

    def follow(self) -> None:
        """Show the record again after it has changed, keeping the cursor in place if possible."""
        opened, box = self.editor.opened, self.box
        field = self.field if self.field in self.fields else self.fields[0]
        unchanged = self._box_text is not None and box.text.strip() == opened.text(field.name).strip()
        if field is box.field and unchanged and box.editable == (not opened.why_read_only):
            self.redraw()
        else:
            self._load(field)

    def _load(self, field: Field) -> None:
        opened = self.editor.opened
        self.editor.app.cancel_background(self)
        self.field, self.typed_at = field, None
        choices = closed_choices(field, self.editor.app.session.settings)
        self.box.load(field, opened.text(field.name), choices, editable=not opened.why_read_only)
        self._box_text = self.box.text
        self.redraw()

    def redraw(self) -> None:
        width, height = self._lines.size
        if not width or self._box_text is None:
            return
        box_height = min(self.box.wrapped_document.height, max(2, height - 2 * _MARGIN))
        rows: list[tuple[Field, Content]] = []
        start = 0
        for field in self.fields:
            sign, changed = self._sign(field), field.name in self.editor.opened.typed
            if field is self.field:
                start, lines = len(rows), current_lines(field, sign, changed, self._place_in_list(), box_height)
            else:
                lines = resting_lines(field, sign, changed, self.editor.opened.text(field.name), width)
            rows += [(field, row) for row in lines]
        self._top = min(max(self._top, start + box_height + _MARGIN - height), start - _MARGIN, len(rows) - height)
        self._top = max(0, self._top, start + box_height - height)
        self._lines.show(rows[self._top : self._top + height])
        styles = self.box.styles
        styles.offset, styles.width, styles.height = (
            (LABELS_WIDTH, start - self._top),
            max(1, width - LABELS_WIDTH - 1),
            box_height,
        )
        below = len({field.name for field, _ in rows[self._top + height :]})
        set_subtitle(self, self._hint(), f"↓ {below} more" if below else "")

    def _sign(self, field: Field) -> str:
        checkup = self.editor.opened.checkup
        if any(error.field == field.name for error in checkup.errors):
            return "✗"
        return "!" if any(issue.field == field.name for issue in checkup.issues) else ""

    def _place_in_list(self) -> str:
        count = self.box.document.line_count
        if not is_list(self.field) or count < 2:
            return ""
        return f"{self.box.cursor_location[0] + 1:,} of {count:,}" if self.box.editable else f"{count:,} in all"

    def _hint(self) -> str:
        if not self.box.editable:
            return ""
        hints = {
            "space changes": self.box.choices,
            "one a line": is_list(self.field),
            "{field.complete} completes": self.box.suggestion and not self.box.choices,
            "{field.list} lists": _no_list(self) is None,
            "{field.next} moves on": takes_lines(self.field),
        }
        hint = " · ".join(hint for hint, applies in hints.items() if applies)
        return self.editor.app.with_keys(hint, self.editor) if self.box.has_focus else ""

    def _box_resized(self) -> None:
        self.redraw()
        self.box.scroll_cursor_visible()

    def on_descendant_focus(self) -> None:
        self.redraw()

    def on_descendant_blur(self) -> None:
        self.redraw()

    def _take_text(self) -> bool:
        if self._box_text is None or (text := self.box.text) == self._box_text:
            return False
        self._box_text = text
        self.editor.opened.type({self.field.name: text})
        self.editor.text_changed()
        return True

    def on_text_area_changed(self, event: TextArea.Changed) -> None:
        event.stop()
        if self._take_text():
            if completion.has_offers(self.field) and not self.box.choices:
                self.typed_at = self.box.cursor_location
                self.editor.app.background(self, self._suggest)
            self.redraw()

    def on_text_area_selection_changed(self, event: TextArea.SelectionChanged) -> None:
        event.stop()
        if self.box.text == self._box_text:
            if self.typed_at != self.box.cursor_location:
                self._stop_completing()
            if is_list(self.field):
                self.redraw()

    async def _suggest(self) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        typed = self.box.line
        completed = await completion.completion(self.editor.app, self.field, typed)
        fits = completed and typed == self.box.line and not _not_completing(self)
        self.box.suggestion = completion.ghost(typed, completed or "") if fits else ""
        self.redraw()

    def _put(self, text: str) -> None:
        self.box.set_line(text)
        self._take_text()
        self._stop_completing()
        self.redraw()

    def _stop_completing(self) -> None:
        self.typed_at = None
        self.box.update_suggestion()

    def move(self, by: int) -> None:
        fields = self.fields
        self.go_to(fields[max(0, min(fields.index(self.field) + by, len(fields) - 1))])

    def on_mouse_scroll_down(self) -> None:
        self.editor.app.start_by_mouse(lambda: self.move(1))

    def on_mouse_scroll_up(self) -> None:
        self.editor.app.start_by_mouse(lambda: self.move(-1))

    @command("field.next", "Next field", "tab", menu=False, priority=True)
    def next_field(self) -> None:
        if self.field is self.fields[-1]:
            self.screen.focus_next()
        else:
            self.move(1)

    @command("field.previous", "Previous field", "shift+tab", menu=False, priority=True)
    def previous_field(self) -> None:
        self.move(-1)

    @command("field.down", "Next line or field", "down", menu=False, priority=True)
    def down(self) -> None:
        self.box.action_cursor_down() if self.box.can_move(1) else self.move(1)

    @command("field.up", "Previous line or field", "up", menu=False, priority=True)
    def up(self) -> None:
        self.box.action_cursor_up() if self.box.can_move(-1) else self.move(-1)

    @command("move.down", "Down", "j down", menu=False)
    def read_down(self) -> None:
        self.down()

    @command("move.up", "Up", "k up", menu=False)
    def read_up(self) -> None:
        self.up()

    @command("field.page_down", "Some fields down", "pagedown", why_not=_scrolls, menu=False, priority=True)
    def page_down(self) -> None:
        self.move(_PAGE)

    @command("field.page_up", "Some fields up", "pageup", why_not=_scrolls, menu=False, priority=True)
    def page_up(self) -> None:
        self.move(-_PAGE)

    @command("field.enter", "Another value, or the next field", "enter", menu=False, priority=True)
    def enter(self) -> None:
        box = self.box
        list_is_done = is_list(self.field) and not box.line.strip() and box.cursor_at_last_line
        if box.editable and takes_lines(self.field) and not list_is_done:
            box.move_cursor(box.replace("\n", *box.selection, maintain_selection_offset=False).end_location)
        else:
            self.move(1)

    @command("field.next_choice", "Next choice", "right", why_not=_not_a_choice, menu=False, priority=True)
    def next_choice(self) -> None:
        self.box.step(1)

    @command("field.previous_choice", "Previous choice", "left", why_not=_not_a_choice, menu=False, priority=True)
    def previous_choice(self) -> None:
        self.box.step(-1)

    @command("field.complete", "Take the completion", "right", why_not=_not_completing, menu=False, priority=True)
    async def complete(self) -> None:
        self.editor.app.cancel_background(self)
        self._put(await completion.completion(self.editor.app, self.field, self.box.line) or self.box.line)

    @command("field.list", "Choose this field's value from a list", "ctrl+l", why_not=_no_list)
    async def choose_from_list(self) -> None:
        app, box = self.editor.app, self.box
        options = [Option(choice, choice.replace("_", " ") or "(none)") for choice in box.choices]
        options = options or await completion.offers(app, self.field, box.line)
        if not options:
            raise Refused("The desk has no value like that; type the start of any word of one.")
        if (chosen := await pick(app, self.field.label, options)) is not None:
            self._put(chosen)

    @command(
        "field.restore",
        "Put this field back as it was saved",
        why_not=lambda form: _unless(form.field.name in form.editor.opened.typed, "This field has not been changed."),
    )
    def restore_field(self) -> None:
        self.editor.fill({self.field.name: self.editor.opened.saved_text(self.field.name)})
