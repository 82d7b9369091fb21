"""Counts of records by their values."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from editdesk.model.text import fold

NO_VALUE = "(none)"
"""How an empty field is shown."""


class Tally(NamedTuple):
    values: tuple[str | None, ...]
    """One for each field that is counted by. None stands for an empty field."""
    records: int


@dataclass(frozen=True)
class Axis:
    """A field that is counted by."""

    name: str
    label: str
    of_years: bool
    values: list[str | None]
    """Years in order, other values commonest first, and None last."""


@dataclass(frozen=True)
class Counts:
    axes: list[Axis]
    tallies: list[Tally]
    """In the order of the first axis. Under each of its values, years are in order, and others commonest first."""


def values_in_order(counts: Mapping[tuple[str | None, ...], int], place: int, of_years: bool) -> list[str | None]:
    totals: Counter[str | None] = Counter()
    for values, records in counts.items():
        totals[values[place]] += records
    return sorted(totals, key=lambda one: (one is None, 0 if of_years else -totals[one], fold(one or ""), one))


def tallied(counts: Mapping[tuple[str | None, ...], int], axes: Sequence[Axis]) -> list[Tally]:
    ranks = [{value: rank for rank, value in enumerate(axis.values)} for axis in axes]

    def place(tally: Tally) -> tuple[int, ...]:
        first, *others = [*map(dict.__getitem__, ranks, tally.values)] or [0]
        return first, 0 if not others or axes[-1].of_years else -tally.records, *others

    return sorted(map(Tally._make, counts.items()), key=place)
