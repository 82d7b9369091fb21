"""The plain values in which a desk answers about commits, pairs, batches and other work on many records."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum

from editdesk.model.differences import Change
from editdesk.model.fields import Values
from editdesk.model.findings import Fault
from editdesk.model.paging import Cursor
from editdesk.model.validation import FieldError
from editdesk.model.verdicts import Match
from editdesk.model.views import Candidate


class Result(StrEnum):
    SUCCESS = "success"
    DUPLICATE = "duplicate"
    PENDING = "pending"
    REJECTED = "rejected"
    INVALID = "invalid"


@dataclass(frozen=True, slots=True)
class Outcome:
    outcome: Result
    message: str
    id: str | None = None
    token: str | None = None
    candidates: tuple[Candidate, ...] = ()


@dataclass(frozen=True, slots=True)
class CaseView:
    """A referred request, as an operator or a metadata authority sees it."""

    token: str
    kind: str
    """commit, register or promote."""
    at: datetime
    submitter: str | None
    values: Values
    """What was submitted; empty where the reader may not be told."""
    candidates: tuple[Candidate, ...]
    held_until: datetime | None
    unanswered: bool
    """Its hold ran out with no answer."""
    matched: bool
    """It is closed as a match with a confidential record, to which values may still be carried over."""
    may_rule: bool
    may_answer: bool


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


@dataclass(frozen=True, slots=True)
class Skipped:
    id: str
    reason: str


@dataclass(frozen=True, slots=True)
class PlannedChange:
    id: str
    title: str
    changes: tuple[Change, ...]


@dataclass(frozen=True, slots=True)
class BatchResult:
    batch: str | None
    """None for a preview, and when nothing was changed."""
    changed: tuple[PlannedChange, ...]
    skipped: tuple[Skipped, ...]


@dataclass(frozen=True, slots=True)
class BatchView:
    name: str
    kind: str
    description: str
    actor: str
    at: datetime
    finished: bool
    undone: bool
    cursor: Cursor = field(default=(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class ImportOptions:
    submit: bool = False
    publish: bool = False
    confidential: bool = False
    authority: str | None = None


@dataclass(frozen=True, slots=True)
class PreviewRow:
    values: Values
    errors: tuple[FieldError, ...]
    duplicates: tuple[Candidate, ...]
    updates: str | None = None
    """The record that this row of an exported sheet would update."""
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True, slots=True)
class ImportPreview:
    format: str
    columns: Mapping[str, str]
    rows: tuple[PreviewRow, ...]
    complete: bool
    """Whether the rows are all that the file holds."""
    warnings: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ImportResult:
    batch: str | None
    records: list[str]
    """IDs, in the order of the files."""
    warnings: list[str]
    read: int
    """How many records were read, which is all that a dry run gives."""
    updated: int = 0
    published: int = 0
    skipped: tuple[Skipped, ...] = ()
    added: int = 0


@dataclass(frozen=True, slots=True)
class AuditResult:
    """The counts cover what the person who ran it may see."""

    records: int
    open_issues: Mapping[str, int]
    faults: tuple[Fault, ...]


@dataclass(frozen=True, slots=True)
class RuleCatch:
    type: str
    record_id: str
    title: str
    description: str


@dataclass(frozen=True, slots=True)
class SpellingGroup:
    """Near-identical values of a field with their counts, commonest first."""

    spellings: tuple[tuple[str, int], ...]


@dataclass(frozen=True, slots=True)
class MaintenanceResult:
    ingested: int
    discarded: int
    destructed: int
    holds_expired: int
    files_removed: int


@dataclass(frozen=True, slots=True)
class StageSummary:
    progress: str
    by_age: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class StaleClaim:
    record_id: str
    title: str
    owner: str
    since: datetime


@dataclass(frozen=True, slots=True)
class Throughput:
    adder: str
    weekly: tuple[int, ...]
    """Submissions, send-backs and commits in each week, oldest first."""


@dataclass(frozen=True, slots=True)
class Report:
    stages: tuple[StageSummary, ...]
    stale_claims: tuple[StaleClaim, ...]
    weeks: tuple[date, ...]
    """The Monday of each week."""
    throughput: tuple[Throughput, ...]
    open_issues: tuple[int, ...]
    """At the end of each week."""
