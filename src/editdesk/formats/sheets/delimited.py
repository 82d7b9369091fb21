"""CSV and TSV: finds the delimiter, and keeps a stray quote from swallowing the rows after it."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from editdesk.formats.sheets.headings import HEADER_SEARCH_ROWS
from editdesk.formats.sheets.table import Header, Row, Table, find_header
from editdesk.formats.streams.limits import MAX_RECORD
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput

_HEAD = 500_000


class Layout(NamedTuple):
    header: Header
    delimiter: str
    lines_above: int
    """Including the header's own lines."""
    is_regular: bool
    """Whether there are rows under the header, all as wide as it is."""


def find_layout(head: str, source: Source) -> Layout | None:
    """The delimiter is the one that gives the most known headings."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD))
    layouts = []
    for delimiter in ",\t;|":
        reader = csv.reader(re.findall(r".*\n|.+", head), delimiter=delimiter, skipinitialspace=True)
        top = [(row, reader.line_num) for row in islice(reader, HEADER_SEARCH_ROWS)]
        if header := find_header([row for row, _ in top], source):
            widths = {len(row) for row, _ in top[header.rows_above + 1 :][:5] if row}
            layouts.append(Layout(header, delimiter, top[header.rows_above][1], widths == {len(header.cells)}))
    return max(layouts, key=lambda one: (one.header.known, one.is_regular, len(one.header.cells)), default=None)


def open_table(source: Source) -> Table:
    layout = find_layout(source.read(_HEAD), source)
    if not layout:
        raise BadInput("The sheet is empty; it needs a row of headings and a row for each record.")
    return Table(layout.header.cells, lambda skip: _rows(source, layout, skip), "line")


def _rows(source: Source, layout: Layout, skip: Callable[[str, str], None]) -> Iterator[Row]:
    lines = islice(source.lines(), layout.lines_above, None)
    number, width = layout.lines_above + 1, len(layout.header.cells)
    taken: list[str] = []
    again: deque[str] = deque()

    def feed() -> Iterator[str]:
        size = 0
        while line := again.popleft() if again else next(lines, ""):
            size = size + len(line) if taken else len(line)
            taken.append(line)
            if size > MAX_RECORD:
                return
            yield line

    while True:
        try:
            for cells in csv.reader(feed(), delimiter=layout.delimiter, strict=True, skipinitialspace=True):
                # With one column, a comma is part of the text.
                yield number, [taken[0]] if width == 1 == len(taken) and len(cells) > 1 else cells
                number += len(taken)
                taken.clear()
            return
        except csv.Error:
            cells = _split_leniently(taken[0], layout.delimiter)
            if len(cells) == width:
                yield number, cells
            else:
                skip(f"line {number}", "its quotation marks do not pair up")
            number += 1
            again.extendleft(reversed(taken[1:]))
            taken.clear()


def _split_leniently(line: str, delimiter: str) -> list[str]:
    """Splits one line, taking a quotation mark that encloses no cell as text."""
    mark = re.escape(delimiter)
    cell = rf'{mark}(?: *"((?:(?!{mark}").)*?)" *(?={mark}|$)|([^{mark}]*))'
    cells = re.findall(cell, delimiter + line.rstrip("\n"))
    return [quoted.replace('""', '"') or bare for quoted, bare in cells]
