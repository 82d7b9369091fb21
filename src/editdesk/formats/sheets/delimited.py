"""CSV and TSV: finds the delimiter, and keeps a stray quote from swallowing the rows after it."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from editdesk.formats.sheets.headings import HEADER_SEARCH_ROWS, columns_of, recognised
from editdesk.formats.sheets.table import CountKnown, Header, Row, Table, find_header
from editdesk.formats.streams.limits import MAX_RECORD
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.text import shortened

_HEAD = 500_000
_JSON_OR_XML = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:|\s*<\?xml\s')
_CODE = re.compile(r"^\s*[\[\]{}][\s,;]*$|[:=]\s*[\[{(]\s*$|^\s*</?\w[^<>]*>\s*$|^[{\[]\s*[\"'{]|^\s*<(\w+)>.*</\1>$")
"""A line of JSON, of XML or of a program."""
_MID_SENTENCE = re.compile("[a-z]+ ")
_NAMING_FIELDS = ("title", "doi", "isbn", "issn", "identifier", "related_url")
"""Those that make a list of works by themselves."""
_MOST_WORDS_IN_A_HEADING = 3


class Layout(NamedTuple):
    header: Header
    delimiter: str
    lines_above: int
    """Including the header's own lines."""
    is_regular: bool
    """Whether there are rows under the header, all as wide as it is."""
    below: list[list[str]]
    """The first few rows under the header that are not empty."""


def find_layout(head: str, count_known: CountKnown) -> Layout | None:
    """The delimiter is the one that gives the most known headings."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD))
    layouts = []
    for delimiter in ",\t;|":
        lines = (line[0] for line in re.finditer(r".*\n|.+", head))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        top = [(row, reader.line_num) for row in islice(reader, HEADER_SEARCH_ROWS)]
        if header := find_header([row for row, _ in top], count_known):
            below = [row for row, _ in top[header.rows_above + 1 :]]
            is_regular = {len(row) for row in below[:5] if row} == {len(header.cells)}
            layouts.append(Layout(header, delimiter, top[header.rows_above][1], is_regular, [*filter(None, below)]))
    return max(layouts, key=lambda one: (one.header.known, one.is_regular, len(one.header.cells)), default=None)


def is_a_sheet(layout: Layout, source: Source) -> bool:
    """A word such as "title" also stands alone, or among commas, in prose, settings and programs."""
    cells, below = [cell.strip() for cell in layout.header.cells], layout.below
    known = [cell for cell in cells if recognised([cell], source)]
    if any(map(_CODE.search, known)) or sum(bool(_CODE.search(",".join(row))) for row in below) * 2 > len(below):
        return False
    if sum(cell.count("(") != cell.count(")") for cell in cells) > 1:  # a list in brackets, as in SQL
        return False
    if layout.header.width == 1 and not source.options.columns:
        if layout.header.rows_above and below and cells[0].islower() and _MID_SENTENCE.match(below[0][0]):
            return False
        # Labels and their values on lines in turn are no column.
        has_labels = sum(recognised(row[:1], source) for row in below if row != layout.header.cells) > 1
        return not has_labels and not re.search(r"^[#*]|[:=]$", cells[0]) and _names_works(cells, source)
    if layout.is_regular or not below:
        return True
    if layout.header.rows_above:
        return sum(len(row) > 1 for row in below) * 2 >= len(below)
    return len(known) > 1 or all(len(cell.split()) <= _MOST_WORDS_IN_A_HEADING for cell in cells)


def _names_works(headings: list[str], source: Source) -> bool:
    return any(column.field in _NAMING_FIELDS for column in columns_of(headings, {}, source.fields))


def first_line(text: str) -> str:
    return shortened(text.lstrip()[:100].partition("\n")[0])


def open_table(source: Source) -> Table:
    head = source.read(_HEAD)
    if _JSON_OR_XML.match(head):
        raise BadInput(f'The file is not a sheet (it begins "{first_line(head)}"); leave out --format.')
    return table_of(source, partial(recognised, source=source), allow_stray_quotes=True)


def table_of(source: Source, count_known: CountKnown, *, allow_stray_quotes: bool) -> Table:
    layout = find_layout(source.read(_HEAD), count_known)
    if not layout:
        raise BadInput("The sheet is empty; it needs a row of headings, and rows below it.")
    return Table(layout.header, partial(_rows, source, layout, allow_stray_quotes), "line")


def _rows(source: Source, layout: Layout, allow_stray_quotes: bool, skip: Callable[[str, str], None]) -> Iterator[Row]:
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
            if allow_stray_quotes and len(cells) == width:
                yield number, cells
            else:
                skip(f"line {number}", "the quotation marks do not pair up")
            number += 1
            again.extendleft(reversed(taken[1:]))
            taken.clear()


def _split_leniently(line: str, delimiter: str) -> list[str]:
    """Splits one line, taking a quotation mark that encloses no cell as text."""
    mark = re.escape(delimiter)
    cell = rf'{mark}(?: *"((?:(?!{mark}").)*?)" *(?={mark}|$)|([^{mark}]*))'
    cells = re.findall(cell, delimiter + line.rstrip("\n"))
    return [quoted.replace('""', '"') or bare for quoted, bare in cells]
