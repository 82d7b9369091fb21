"""The one text box of a form, which moves to whichever field is current."""

from collections.abc import Callable, Sequence

from textual import events
from textual.widgets.text_area import Selection

from editdesk.model.metadata.field_text import as_keyword
from editdesk.model.metadata.fields import FIELDS, Field
from editdesk.tui.screens.editor.field_text import example, takes_lines
from editdesk.tui.styled import styled
from editdesk.tui.widgets.text_box import TextBox

_CLEARING_KEYS = ("backspace", "delete", "ctrl+u")


class FieldBox(TextBox):
    def __init__(self, on_resize: Callable[[], None], on_paste: Callable[[str], None]) -> None:
        self.choices: Sequence[str] = ()
        """If there are any, keys choose among them and do not type."""
        super().__init__()
        self.field: Field = FIELDS["title"]
        self.editable = False
        self._spelt = ""
        self._resized, self._pasted = on_resize, on_paste

    def load(self, field: Field, text: str, choices: Sequence[str], editable: bool) -> None:
        self.field, self.choices, self.editable, self._spelt = field, choices, editable, ""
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
    def at_line_end(self) -> bool:
        return self.selection.is_empty and self.cursor_at_end_of_line

    def can_move(self, by: int) -> bool:
        """Whether up or down can move within the box."""
        if not self.editable:
            return self.scroll_y > 0 if by < 0 else self.scroll_y < self.max_scroll_y
        at_edge = self.navigator.is_first_wrapped_line if by < 0 else self.navigator.is_last_wrapped_line
        return not at_edge(self.cursor_location)

    def set_line(self, text: str) -> None:
        row = self.cursor_location[0]
        self.selection = Selection.cursor(self.replace(text, (row, 0), (row, len(self.line))).end_location)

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
        if self.choices and self.editable:  # so that spelling out "submitted" never submits
            return character is not None and (character.isalnum() or character in " _-")
        return super().check_consume_key(key, character)

    def on_key(self, event: events.Key) -> None:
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
