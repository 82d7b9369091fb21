"""A sheet's rows, whatever kind of file they come from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from editdesk.formats.sheets.headings import recognised

Row: TypeAlias = tuple[int, list[str]]
"""With the number of its line or row."""


class Formatted(str):
    """The text of a cell that a workbook holds as a number, a date or the like."""


@dataclass(frozen=True)
class Table:
    headings: list[str]
    rows: Callable[[Callable[[str, str], None]], Iterator[Row]]
    """Reads the rows under the headings from the start, and reports each broken one's place and fault."""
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


def find_header(top: Sequence[Sequence[str]], chosen: Mapping[str, str]) -> Header | None:
    """The row with the most known headings, since titles may stand above it; failing that, the first widest."""
    headers = [
        Header(recognised(row, chosen), width, above, list(row))
        for above, row in enumerate(top)
        if (width := sum(bool(cell.strip()) for cell in row))
    ]
    if any(header.known for header in headers):
        return max(headers, key=lambda header: (header.known, -header.rows_above))
    return max(headers, key=lambda header: header.width, default=None)
