"""The keys of a form: moving between its fields, and the aids to typing."""

import asyncio

from textual.widgets import TextArea

from editdesk.model.metadata.fields import Kind
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor import completion
from editdesk.tui.screens.editor.field_text import is_list, takes_lines
from editdesk.tui.screens.editor.form_view import FormView
from editdesk.tui.screens.editor.person_form import with_person_edited
from editdesk.tui.screens.editor.value_list import choose_value

_PAUSE_SECONDS = 0.05
_PAGE = 8


def _unless(holds: object, objection: str) -> str | None:
    return None if holds else objection


def _not_a_choice(form: "Form") -> str | None:
    return _unless(form.box.choices and form.box.editable, "This field is typed.")


def _not_completing(form: "Form") -> str | None:
    return _unless(form.typed_at == form.box.cursor_location and form.box.at_end_of_wording, "Nothing is being typed.")


def _no_list(form: "Form") -> str | None:
    listed = form.box.choices or completion.has_offers(form.field)
    return form.editor.why_read_only() or _unless(listed, "This field has no list of values.")


def _scrolls(form: "Form") -> str | None:
    return _unless(not form.box.max_scroll_y, "The page keys move within this field.")


def _no_name(form: "Form") -> str | None:
    return form.editor.why_read_only() or _unless(form.field.kind is Kind.NAME, "This field does not hold names.")


class Form(FormView):
    def hints(self) -> list[str]:
        box, field = self.box, self.field
        if not (box.editable and box.has_focus):
            return []
        hints = {
            "{editor.fix} fixes": self.editor.fixable(field.name),
            "space changes": box.choices,
            "one a line": is_list(field),
            "{field.complete} completes": box.suggestion and not box.choices,
            "{field.list} browses" if isinstance(field.vocabulary, str) else "{field.list} lists": not _no_list(self),
            "{field.person} person": field.kind is Kind.NAME,
            "{field.next} moves on": takes_lines(field),
        }
        applying = "\n".join(hint for hint, applies in hints.items() if applies)
        return self.editor.app.with_keys(applying, self.editor).splitlines()

    def on_text_area_changed(self, event: TextArea.Changed) -> None:
        event.stop()
        if self.take_text():
            if completion.has_offers(self.field) and not self.box.choices:
                self.typed_at = self.box.cursor_location
                self.editor.app.background(self, self._suggest)
            self.redraw()

    def on_text_area_selection_changed(self, event: TextArea.SelectionChanged) -> None:
        event.stop()
        if self.is_taken:
            was_typing = self.typed_at is not None
            if self.typed_at != self.box.cursor_location:
                self._stop_completing()
            if was_typing or is_list(self.field):
                self.redraw()

    async def _suggest(self) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        typed = self.box.line
        completed = await completion.completion(self.editor.app, self.field, typed)
        fits = completed and typed == self.box.line and not _not_completing(self)
        column = self.box.cursor_location[1]
        self.box.suggestion = completion.ghost(typed[:column], typed[column:], completed or "") if fits else ""
        self.redraw()

    def _settle(self) -> None:
        """After a value has been put in the box, which needs no completing."""
        self.editor.app.cancel_background(self)
        self.take_text()
        self._stop_completing()
        self.redraw()

    def _stop_completing(self) -> None:
        self.typed_at = None
        self.box.update_suggestion()

    def move(self, by: int) -> None:
        self.take_text()  # a work type that has just been typed decides what comes next
        names = self.names
        self.go_to(names[max(0, min(names.index(self.field.name) + by, len(names) - 1))])

    def on_mouse_scroll_down(self) -> None:
        self.editor.app.start_by_mouse(lambda: self.move(1))

    def on_mouse_scroll_up(self) -> None:
        self.editor.app.start_by_mouse(lambda: self.move(-1))

    @command("field.next", "Next field", "tab", menu=False, priority=True)
    def next_field(self) -> None:
        if self.field.name == self.names[-1]:
            self.screen.focus_next()
        else:
            self.move(1)

    @command("field.previous", "Previous field", "shift+tab", menu=False, priority=True)
    def previous_field(self) -> None:
        self.move(-1)

    @command("field.down", "Next line or field", "down", menu=False, priority=True)
    def down(self) -> None:
        if self.box.can_move(1):
            self.box.action_cursor_down()
        elif self.field.name == self.names[-1] and self.rest:
            self.show_or_hide_rest()
        else:
            self.move(1)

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
    async def enter(self) -> None:
        box = self.box
        list_is_done = is_list(self.field) and not box.line.strip() and box.cursor_at_last_line
        if self.field.name == FILES_FIELD:
            await self.editor.go_to_field(FILES_FIELD)
        elif box.editable and takes_lines(self.field) and not list_is_done:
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
        if completed := await completion.completion(self.editor.app, self.field, self.box.line):
            self.box.set_line(completed)
        elif not self.box.cursor_at_end_of_line:
            self.box.action_cursor_right()
        self._settle()

    @command("field.list", "Choose this field's value from a list or a tree", "ctrl+l", why_not=_no_list)
    async def choose_from_list(self) -> None:
        await choose_value(self.editor.app, self.box)
        self._settle()

    @command("field.person", "Edit the person on this line, or add one", "f4", why_not=_no_name)
    async def edit_person(self) -> None:
        box = self.box
        if line := await with_person_edited(self.editor.app, self.field, box.line, box.cursor_location[1]):
            box.set_line(line)
            self._settle()

    @command(
        "field.restore",
        "Put this field back as it was saved",
        why_not=lambda form: _unless(form.field.name in form.editor.opened.typed, "This field has not been changed."),
    )
    def restore_field(self) -> None:
        self.editor.fill({self.field.name: self.editor.opened.saved_text(self.field.name)})
