"""A sheet's header and rows in any file type, and the escaping of its cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

Row: TypeAlias = tuple[int, list[str]]
"""A line or row number, and the cells."""
CountKnown: TypeAlias = Callable[[Sequence[str]], int]
"""Counts the cells of a row that are known headings."""
CONTINUED = "[continued]"
"""Ends a text that is too long for a workbook's cell. The rest follows after the last column, as "field: text"."""

_EXCELS_DELIMITER = "sep="
"""Begins a first line that tells Excel the delimiter."""
_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")


class Formatted(str):
    """The text of a cell that a workbook holds as a number, a date or the like."""


class Header(NamedTuple):
    known: int
    width: int
    rows_above: int
    cells: list[str]
    has_text_above: bool


@dataclass(frozen=True)
class Table:
    header: Header
    rows: Callable[[Callable[[str, str], None]], Iterator[Row]]
    """Yields the rows under the headings, passing each broken one's place and fault to its argument."""
    unit: str
    """What the numbers of the rows count: "line" or "row"."""
    has_types: bool = False
    """Whether each cell that is not a `Formatted` was held as text."""

    @property
    def headings(self) -> list[str]:
        return self.header.cells


def find_header(top: Sequence[Sequence[str]], count_known: CountKnown) -> Header | None:
    """The row with the most known headings, since titles may stand above it; failing that, the first widest."""
    headers: list[Header] = []
    for above, row in enumerate(top):
        if (width := sum(bool(cell.strip()) for cell in row)) and not row[0].startswith(_EXCELS_DELIMITER):
            headers.append(Header(count_known(row), width, above, list(row), has_text_above=bool(headers)))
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
