"""Counts as plain text: a number, bars, or a cross-table."""

from collections.abc import Iterator

from editdesk.cli.layout import Figure, bar, fits, table
from editdesk.model.results.tallies import NO_VALUE, Counts
from editdesk.model.text import one_line

_NOTHING = "No record matches."
_MOST_COLUMNS = 40


def count_lines(counts: Counts) -> Iterator[str]:
    if not counts.axes:
        yield str(counts.tallies[0].records)
    elif (
        len(counts.axes) == 2 and len(counts.axes[1].values) <= _MOST_COLUMNS and fits(cross := [*_cross_table(counts)])
    ):
        yield from cross
    else:
        yield from _bars(counts)


def _bars(counts: Counts) -> Iterator[str]:
    """The numbers come first, so that a narrow terminal cuts only long values."""
    most = max((tally.records for tally in counts.tallies), default=0)
    rows = (
        (Figure(f"{records:,}"), bar(records, most, 16), *(value or NO_VALUE for value in values))
        for values, records in counts.tallies
    )
    return table(("Records", "", *(one_line(axis.label) for axis in counts.axes)), rows, _NOTHING)


def _cross_table(counts: Counts) -> Iterator[str]:
    """It has no totals, since a record with several values would be added up several times."""
    (down, across), cells = counts.axes, dict(counts.tallies)
    headings = [one_line(value or NO_VALUE) for value in across.values]
    rows = (
        (row or NO_VALUE, *(Figure(f"{cells.get((row, one), 0):,}") for one in across.values)) for row in down.values
    )
    return table((one_line(down.label), *headings), rows, _NOTHING, cut=False)
