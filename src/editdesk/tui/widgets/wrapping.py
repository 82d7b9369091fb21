"""Wrapping for a text box. Textual's own goes through a paragraph word by word, several times for each key."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from rich.cells import cell_len, get_character_cell_size
from textual.document._document import DocumentBase, Location
from textual.document._wrapped_document import WrappedDocument
from textual.geometry import Offset, clamp

from editdesk.tui.terminal.ansi import is_sure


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
    """A tab takes one cell, so that no row depends on the rows before it."""
    return text.replace("\t", " ")


def _cell_edges(line: str) -> Sequence[int]:
    """The cell at which each character starts, and the one after the last."""
    if line.isascii() or is_sure(line):
        return range(len(line) + 1)
    return list(accumulate(map(get_character_cell_size, line), initial=0))


class Wrapping(WrappedDocument):
    """A place beyond the text counts as its end, since Textual asks about the cursor in the middle of an undo."""

    def __init__(self, document: DocumentBase) -> None:
        self.document = document
        self.wrap(0)

    def wrap(self, width: int, tab_width: int | None = None) -> None:
        self._width = width
        self._wrap_offsets = [breaks_in(line, width) for line in self.document.lines]
        self._count_rows()

    def wrap_range(self, start: Location, old_end: Location, new_end: Location) -> None:
        lines = self.document.lines
        added = len(lines) - len(self._wrap_offsets)
        top = min(start[0], len(lines) - 1, len(self._wrap_offsets) - 1)
        after = min(max(new_end[0], old_end[0] + added, top) + 1, len(lines))
        old = self._wrap_offsets[top : after - added]
        new = self._wrap_offsets[top : after - added] = [breaks_in(line, self._width) for line in lines[top:after]]
        if list(map(len, old)) != list(map(len, new)):
            self._count_rows()

    def _count_rows(self) -> None:
        self._first_rows = list(accumulate((len(breaks) + 1 for breaks in self._wrap_offsets), initial=0))

    @property
    def height(self) -> int:
        return self._first_rows[-1]

    def row(self, y: int) -> tuple[int, int, int]:
        """The line that is shown there, and from which column to which."""
        index, section = self._section_at(y)
        return index, *self._span(index, section)

    def get_sections(self, line_index: int) -> list[str]:
        line = self.document[line_index]
        return [line[start:end] for start, end in pairwise((0, *self._wrap_offsets[line_index], len(line)))]

    def location_to_offset(self, location: Location) -> Offset:
        index, column = min(location, self.document.end)
        section = bisect_right(self._wrap_offsets[index], column)
        before = self.document[index][self._span(index, section)[0] : column]
        return Offset(cell_len(shown(before)), self._first_rows[index] + section)

    def offset_to_location(self, offset: Offset) -> Location:
        index, section = self._section_at(clamp(offset.y, 0, self.height - 1))
        return index, self.get_target_document_column(index, max(0, offset.x), section)

    def get_target_document_column(self, line_index: int, x_offset: int, y_offset: int) -> int:
        line = self.document[line_index]
        start, end = self._span(line_index, y_offset % (len(self._wrap_offsets[line_index]) + 1))
        column = start + bisect_right(_cell_edges(shown(line[start:end])), x_offset) - 1
        return column if end == len(line) else min(column, end - 1)

    def _section_at(self, y: int) -> tuple[int, int]:
        index = bisect_right(self._first_rows, y) - 1
        return index, y - self._first_rows[index]

    def _span(self, index: int, section: int) -> tuple[int, int]:
        breaks = self._wrap_offsets[index]
        start = breaks[section - 1] if section else 0
        return start, breaks[section] if section < len(breaks) else len(self.document[index])
