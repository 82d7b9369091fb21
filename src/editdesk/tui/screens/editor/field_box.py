"""The one text box of a form, which moves to whichever field is current."""

from collections.abc import Callable, Sequence

from textual import events, getters
from textual.widgets.text_area import Selection

from editdesk.model.metadata.field_text import as_keyword
from editdesk.model.metadata.fields import Field, Kind
from editdesk.tui.framework.shell import Shell
from editdesk.tui.screens.editor.field_text import example, takes_lines
from editdesk.tui.styled import styled
from editdesk.tui.widgets.text_box import TextBox

_CLEARING_KEYS = ("backspace", "delete", "ctrl+u")


class FieldBox(TextBox):
    shell = getters.app(Shell)

    def __init__(self, field: Field, on_resize: Callable[[], None], on_paste: Callable[[str], None]) -> None:
        self.choices: Sequence[str] = ()
        """If there are any, keys choose among them and do not type."""
        super().__init__()
        self.field = field
        self.editable = False
        self.locked = ""
        """Why this one field cannot be typed in, though the others can."""
        self._spelt = ""
        self._resized, self._pasted = on_resize, on_paste

    def load(self, field: Field, text: str, choices: Sequence[str], editable: bool, locked: str) -> None:
        self.field, self.choices, self.editable, self.locked, self._spelt = field, choices, editable, locked, ""
        self.read_only, self.show_cursor = bool(choices) or not editable, editable
        self.placeholder = styled(example(field) if editable else "")
        self.load_text(text)
        self.move_cursor(self.document.end if editable else (0, 0))
        if not editable:
            self.scroll_home(animate=False, immediate=True)

    @property
    def line(self) -> str:
        """The line that the cursor is on."""
        return self.document[self.cursor_location[0]]

    @property
    def at_end_of_wording(self) -> bool:
        """Whether nothing follows the cursor on its line, but for the tags of a name or a funder."""
        after = self.line[self.cursor_location[1] :]
        before_tags = self.field.kind in (Kind.NAME, Kind.FUNDING) and after.lstrip().startswith("<")
        return self.selection.is_empty and (not after or before_tags)

    def can_move(self, by: int) -> bool:
        """Whether up or down can move within the box."""
        if not self.editable:
            return self.scroll_y > 0 if by < 0 else self.scroll_y < self.max_scroll_y
        at_edge = self.navigator.is_first_wrapped_line if by < 0 else self.navigator.is_last_wrapped_line
        return not at_edge(self.cursor_location)

    def set_line(self, text: str) -> None:
        """Replace the line that the cursor is on, or everything in a field of one value."""
        row = self.cursor_location[0]
        start, end = ((row, 0), (row, len(self.line))) if takes_lines(self.field) else ((0, 0), self.document.end)
        self.selection = Selection.cursor(self.replace(text, start, end).end_location)

    def point_at(self, remark: str) -> None:
        """Go to the line of a list that a remark quotes."""
        quoted = [(len(line), row) for row, line in enumerate(self.document.lines) if line and _quotes(remark, line)]
        if quoted and self.editable:
            length, row = max(quoted, key=lambda found: found[0])
            self.move_cursor((row, length), center=True)

    def update_suggestion(self) -> None:
        """Textual calls this after each edit. In a field of choices, show the next ones."""
        self.suggestion = ""
        if self.choices and self.editable:
            place = self.choices.index(self.text) if self.text in self.choices else len(self.choices)
            others = filter(None, (*self.choices[place + 1 :], *self.choices[:place]))
            self.suggestion = "  " + "".join(f" › {other}" for other in others)

    def step(self, by: int) -> None:
        place = self.choices.index(self.text) if self.text in self.choices else -1
        self._spelt = ""
        self.set_line(self.choices[(place + by) % len(self.choices)])

    def check_consume_key(self, key: str, character: str | None = None) -> bool:
        if self.locked:  # a letter that was meant as text must not be taken for a command
            return character is not None and character.isprintable()
        if self.choices and self.editable:  # so that spelling out "submitted" never submits
            return character is not None and (character.isalnum() or character in " _-")
        return super().check_consume_key(key, character)

    def on_key(self, event: events.Key) -> None:
        if self.locked and (event.is_printable or event.key in _CLEARING_KEYS):
            self.shell.say(self.locked, "warning")
        if not (self.choices and self.editable):
            return
        if event.key in _CLEARING_KEYS:
            self._spelt = ""
            self.set_line(self.choices[0])
        elif event.character and self.check_consume_key(event.key, event.character):
            self._spell(event.character)

    def _spell(self, character: str) -> None:
        for spelt in (self._spelt + character, character):
            if fitting := [choice for choice in self.choices if choice.startswith(as_keyword(spelt))]:
                self._spelt = spelt
                self.set_line(fitting[0])
                return
        if character == " ":
            self.step(1)

    async def on_paste(self, event: events.Paste) -> None:
        event.prevent_default()
        event.stop()
        if self.locked:
            self.shell.say(self.locked, "warning")
        if self.read_only:
            return
        text = ("\n" if takes_lines(self.field) else " ").join(event.text.splitlines())
        self.move_cursor(self.replace(text, *self.selection, maintain_selection_offset=False).end_location)
        self._pasted(text)

    def on_resize(self) -> None:
        self.call_later(self._resized)  # once the text has been wrapped to the new width


def _quotes(remark: str, line: str) -> bool:
    name, _, orcid = line.partition(" <")
    return (orcid.rstrip(">") or name) in remark or name in remark
