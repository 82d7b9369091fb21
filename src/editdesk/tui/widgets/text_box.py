"""A box for several lines of text. It is kept out of `boxes` because Textual's TextArea is slow to import.

It wraps and draws its own rows, since TextArea goes through the whole paragraph several times for each key and row.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

from rich.cells import cell_len, get_character_cell_size
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.content import Content
from textual.geometry import Offset, clamp
from textual.strip import Strip
from textual.widgets import TextArea
from textual.widgets.text_area import DocumentBase, Location, Selection, WrappedDocument

from editdesk.tui.terminal.screen_diff import is_single_width
from editdesk.tui.terminal.textual_private import theme_of


def breaks_in(line: str, width: int) -> list[int]:
    """Where each row but the first starts: after the last space that fits, or else where the row is full."""
    if not width:
        return []
    line = shown(line)
    edges, breaks, start = _cell_edges(line), [], 0
    while (end := max(start + 1, bisect_right(edges, edges[start] + width, start) - 1)) < len(line):
        start = line.rfind(" ", start, end) + 1 or end
        breaks.append(start)
    return breaks


def shown(text: str) -> str:
    """Show a tab as one space, so that no row depends on the rows before it."""
    return text.replace("\t", " ")


def _cell_edges(line: str) -> Sequence[int]:
    """The cell at which each character starts, and the one after the last."""
    if line.isascii() or is_single_width(line):
        return range(len(line) + 1)
    return list(accumulate(map(get_character_cell_size, line), initial=0))


class Wrapping(WrappedDocument):
    """The rows of a document. A place past its end counts as the end: Textual asks about one during an undo."""

    def __init__(self, document: DocumentBase) -> None:
        self.document = document
        self.wrap(0)

    def wrap(self, width: int, tab_width: int | None = None) -> None:
        self._wrap_width = width
        self._breaks = [breaks_in(line, width) for line in self.document.lines]
        self._count_rows()

    def wrap_range(self, start: Location, old_end: Location, new_end: Location) -> None:
        lines = self.document.lines
        added = len(lines) - len(self._breaks)
        top = min(start[0], len(lines) - 1, len(self._breaks) - 1)
        after = min(max(new_end[0], old_end[0] + added, top) + 1, len(lines))
        old = self._breaks[top : after - added]
        new = self._breaks[top : after - added] = [breaks_in(line, self._wrap_width) for line in lines[top:after]]
        if list(map(len, old)) != list(map(len, new)):
            self._count_rows()

    def _count_rows(self) -> None:
        self._first_rows = list(accumulate((len(breaks) + 1 for breaks in self._breaks), initial=0))

    @property
    def height(self) -> int:
        return self._first_rows[-1]

    def row(self, y: int) -> tuple[int, int, int]:
        """The line shown in row `y`, and the columns at which that row starts and ends."""
        index, section = self._section_at(y)
        return index, *self._span(index, section)

    def get_offsets(self, line_index: int) -> list[int]:
        return self._breaks[line_index]

    def get_sections(self, line_index: int) -> list[str]:
        line = self.document[line_index]
        return [line[start:end] for start, end in pairwise((0, *self._breaks[line_index], len(line)))]

    def location_to_offset(self, location: Location) -> Offset:
        index, column = min(location, self.document.end)
        section = bisect_right(self._breaks[index], column)
        before = self.document[index][self._span(index, section)[0] : column]
        return Offset(cell_len(shown(before)), self._first_rows[index] + section)

    def offset_to_location(self, offset: Offset) -> Location:
        index, section = self._section_at(clamp(offset.y, 0, self.height - 1))
        return index, self.get_target_document_column(index, max(0, offset.x), section)

    def get_target_document_column(self, line_index: int, x_offset: int, y_offset: int) -> int:
        line = self.document[line_index]
        start, end = self._span(line_index, y_offset % (len(self._breaks[line_index]) + 1))
        column = start + bisect_right(_cell_edges(shown(line[start:end])), x_offset) - 1
        return column if end == len(line) else min(column, end - 1)

    def _section_at(self, y: int) -> tuple[int, int]:
        index = bisect_right(self._first_rows, y) - 1
        return index, y - self._first_rows[index]

    def _span(self, index: int, section: int) -> tuple[int, int]:
        breaks = self._breaks[index]
        start = breaks[section - 1] if section else 0
        return start, breaks[section] if section < len(breaks) else len(self.document[index])


class TextBox(TextArea):
    def __init__(self, text: str = "", **options: Any) -> None:
        super().__init__(text, compact=True, highlight_cursor_line=False, **options)
        self.cursor_blink = False

    @property
    def wrapped_document(self) -> Wrapping:
        return self._wrapping

    @wrapped_document.setter
    def wrapped_document(self, stock: WrappedDocument) -> None:
        self._wrapping = Wrapping(stock.document)

    @property
    def wrap_width(self) -> int:
        """Never 0 (no wrapping) once the box has a size, or its scrollbar could come and go for ever."""
        return max(1, super().wrap_width) if self.outer_size.width else 0

    def load_text(self, text: str) -> None:
        self.selection = Selection()  # while the cursor is hidden, Textual would leave it where it was in the old text
        super().load_text(text)

    def find_matching_bracket(self, bracket: str, search_from: Location) -> None:
        """Skip the search, which may go through the whole text for a bracket that is never shown."""

    def render_line(self, y: int) -> Strip:
        if self.placeholder and self.document.end == (0, 0) and y < self._placeholder_height:
            return super().render_line(y)
        width, style = self.scrollable_content_region.width, theme_of(self).base_style or self.rich_style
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
        """Draw a row with the selection, suggestion and cursor. A line's last row has a cell for its end."""
        line, theme = self.document[index], theme_of(self)
        row = Text(shown(line[start:end]) + " " * (end == len(line)), end="")
        first, last = (_column_in(index, start, len(row), place) for place in sorted(self.selection))
        row.stylize(theme.selection_style or "", first, last)
        cursor_index, cursor = self.cursor_location[0], self.cursor_location[1] - start
        if cursor_index == index and 0 <= cursor < len(row):
            if self.suggestion and self.has_focus:
                ghost = (self.suggestion, self.get_component_rich_style("text-area--suggestion"))
                row = Text.assemble(row[:cursor], ghost, row[cursor:], end="")
            if self.has_focus and (self.show_cursor or not self.read_only):
                row.stylize(theme.cursor_style or "", cursor, cursor + 1)
        return row


def _column_in(index: int, start: int, length: int, place: Location) -> int:
    """The column nearest to `place` in the row that starts at column `start` of line `index`."""
    return max((index, start), min(place, (index, start + length)))[1] - start


@lru_cache(maxsize=512)
def _plain_row(text: str, width: int, style: Style) -> Strip:
    return Strip([Segment(shown(text), style)]).adjust_cell_length(width, style)
