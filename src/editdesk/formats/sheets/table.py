"""A sheet's header and rows in any file type, and the escaping of its cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from editdesk.formats.sheets.headings import recognised
from editdesk.formats.streams.source import Source

Row: TypeAlias = tuple[int, list[str]]
"""A line or row number, and the cells."""
CONTINUED = "[continued]"
"""Ends a text that is too long for a workbook's cell. The rest follows after the last column, as "field: text"."""

_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")


class Formatted(str):
    """The text of a cell that a workbook holds as a number, a date or the like."""


@dataclass(frozen=True)
class Table:
    headings: list[str]
    rows: Callable[[Callable[[str, str], None]], Iterator[Row]]
    """Yields the rows under the headings, passing each broken one's place and fault to its argument."""
    unit: str
    """What the numbers of the rows count: "line" or "row"."""
    has_types: bool = False
    """Whether each cell that is not a `Formatted` was held as text."""


class Header(NamedTuple):
    """The better of two headers compares greater."""

    known: int
    width: int
    rows_above: int
    cells: list[str]


def find_header(top: Sequence[Sequence[str]], source: Source) -> Header | None:
    """The row with the most known headings, since titles may stand above it; failing that, the first widest."""
    headers = [
        Header(recognised(row, source), width, above, list(row))
        for above, row in enumerate(top)
        if (width := sum(bool(cell.strip()) for cell in row))
    ]
    if any(header.known for header in headers):
        return max(headers, key=lambda header: (header.known, -header.rows_above))
    return max(headers, key=lambda header: header.width, default=None)


def guarded(text: str) -> str:
    """Puts an apostrophe before what a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA_LIKE.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_LIKE.match(text) else text


def plain_cell(text: str) -> str:
    """Also strips the ="..." with which other producers keep numbers as text."""
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].replace('""', '"')
    return unguarded(text)
