"""A box for several lines, apart from the others because Textual's is slow to import."""

from functools import lru_cache
from typing import Any

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.content import Content
from textual.document._wrapped_document import WrappedDocument
from textual.strip import Strip
from textual.widgets import TextArea
from textual.widgets.text_area import Location, Selection

from editdesk.tui.widgets.wrapping import Wrapping, shown


class TextBox(TextArea):
    """A key costs only the rows in view. Textual would cut up the whole paragraph again for each of them."""

    def __init__(self, text: str = "", **options: Any) -> None:
        super().__init__(text, compact=True, highlight_cursor_line=False, **options)
        self.cursor_blink = False

    @property
    def wrapped_document(self) -> Wrapping:
        return self._wrapping

    @wrapped_document.setter
    def wrapped_document(self, textuals: WrappedDocument) -> None:
        self._wrapping = Wrapping(textuals.document)

    @property
    def wrap_width(self) -> int:
        """Once it has a size, it always wraps. Otherwise its scrollbar could come and go for ever."""
        return max(1, super().wrap_width) if self.outer_size.width else 0

    def load_text(self, text: str) -> None:
        self.selection = Selection()  # while the cursor is hidden, Textual would leave it where it was in the old text
        super().load_text(text)

    def find_matching_bracket(self, bracket: str, search_from: Location) -> None:
        """None is shown, and the search may go through the whole text."""

    def render_line(self, y: int) -> Strip:
        if self.placeholder and self.document.end == (0, 0) and y < self._placeholder_height:
            return super().render_line(y)
        width, style = self.scrollable_content_region.width, self._theme.base_style or self.rich_style
        if (y := y + self.scroll_offset.y) >= self.wrapped_document.height:
            return Strip.blank(width, style)
        index, start, end = self.wrapped_document.row(y)
        line, (top, bottom) = self.document[index], sorted(self.selection)
        if not top <= (index, end) or not (index, start) <= bottom:
            return _plain_row(line[start:end], width, style)
        row = self._marked_row(index, start, end)
        return Strip(row.render(self.app.console)).adjust_cell_length(width).apply_style(style)

    @property
    def _placeholder_height(self) -> int:
        width = self.content_size.width
        return len(Content.from_text(self.placeholder).wrap(width)) if width > 1 else 0

    def _marked_row(self, index: int, start: int, end: int) -> Text:
        """With the selection, the suggestion and the cursor. A line's last row has a cell for its end."""
        line, theme = self.document[index], self._theme
        row = Text(shown(line[start:end]) + " " * (end == len(line)), end="")
        first, last = (_column_in(index, start, len(row), place) for place in sorted(self.selection))
        row.stylize(theme.selection_style or "", first, last)
        cursor_index, cursor = self.cursor_location[0], self.cursor_location[1] - start
        if cursor_index == index and 0 <= cursor < len(row):
            if self.suggestion and self.has_focus:
                ghost = (self.suggestion, self.get_component_rich_style("text-area--suggestion"))
                row = Text.assemble(row[:cursor], ghost, row[cursor:], end="")
            if self._draw_cursor:
                row.stylize(theme.cursor_style or "", cursor, cursor + 1)
        return row


def _column_in(index: int, start: int, length: int, place: Location) -> int:
    """The nearest to a place in the text, of a row that starts at that column of that line."""
    return max((index, start), min(place, (index, start + length)))[1] - start


@lru_cache(maxsize=512)
def _plain_row(text: str, width: int, style: Style) -> Strip:
    return Strip([Segment(shown(text), style)]).adjust_cell_length(width, style)
