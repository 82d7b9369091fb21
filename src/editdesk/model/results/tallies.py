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
    values: list[str | None]
    """Years in order, other values commonest first, and None last."""


@dataclass(frozen=True)
class Counts:
    axes: list[Axis]
    tallies: list[Tally]
    """In the order of the axes' values."""


def values_in_order(counts: Mapping[tuple[str | None, ...], int], place: int, are_years: bool) -> list[str | None]:
    totals: Counter[str | None] = Counter()
    for values, records in counts.items():
        totals[values[place]] += records
    return sorted(totals, key=lambda one: (one is None, 0 if are_years else -totals[one], fold(one or ""), one))


def tallied(counts: Mapping[tuple[str | None, ...], int], axes: Sequence[Axis]) -> list[Tally]:
    ranks = [{value: rank for rank, value in enumerate(axis.values)} for axis in axes]
    ordered = sorted(counts, key=lambda values: tuple(map(dict.__getitem__, ranks, values)))
    return [Tally(values, counts[values]) for values in ordered]
