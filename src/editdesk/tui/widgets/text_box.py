"""A box for several lines, apart from the others because Textual's is slow to import."""

from typing import Any

from textual.widgets import TextArea


class TextBox(TextArea):
    def __init__(self, text: str = "", **options: Any) -> None:
        super().__init__(text, compact=True, highlight_cursor_line=False, **options)
        self.cursor_blink = False
