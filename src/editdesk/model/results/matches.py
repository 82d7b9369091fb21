"""Possible duplicates, and the plan for merging two records."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from editdesk.model.metadata.fields import Values, title_of
from editdesk.model.results.paging import Cursor


class Verdict(StrEnum):
    DUPLICATE = "duplicate"
    POSSIBLE = "possible"


@dataclass(frozen=True, slots=True)
class Match:
    verdict: Verdict
    score: float
    """From 0 to 1."""
    reasons: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Candidate:
    """A record that may be the same work."""

    id: str
    values: Values
    live: bool
    match: Match

    @property
    def title(self) -> str:
        return title_of(self.values)


@dataclass(frozen=True, slots=True)
class PairView:
    a: Candidate
    b: Candidate
    cursor: Cursor = field(default=(), compare=False, repr=False)

    @property
    def match(self) -> Match:
        return self.a.match


@dataclass(frozen=True, slots=True)
class MergePlan:
    loser_id: str
    survivor_id: str
    loser: Values
    survivor: Values
    picks: Mapping[str, str]
    """For each field that differs, the proposed choice: "survivor", "loser" or "both"."""
    files: int
    objection: str | None
    """Why the merge would be refused, with the proposed choices."""
