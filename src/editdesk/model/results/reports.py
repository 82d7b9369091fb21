"""Summaries of the whole desk: an audit, a field's values, maintenance and the editors' report."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime

from editdesk.model.plugin_api import Fault
from editdesk.model.text import counted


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
class SendingRound:
    """Of DOIs, or of mails."""

    sent: int = 0
    failed: int = 0
    waiting: int = 0
    """Those that were not tried, since they would have failed too."""
    errors: tuple[str, ...] = ()
    """A few of them."""

    def failure(self, what: str) -> str | None:
        if not (unsent := self.failed + self.waiting):
            return None
        return (
            f"{counted(unsent, what)} could not be sent; the next run tries again, and {what.lower()} list shows them."
        )


@dataclass(frozen=True, slots=True)
class MaintenanceResult:
    ingested: int
    discarded: int
    destructed: int
    holds_expired: int
    files_removed: int
    files_read: int = 0
    dois: SendingRound = SendingRound()
    mails: SendingRound = SendingRound()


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
class Downloaded:
    record_id: str
    title: str
    downloads: int


@dataclass(frozen=True, slots=True)
class Downloads:
    """From the public site. `daily` and `most` cover the report's weeks."""

    yearly: Mapping[int, int]
    """Every year that had any, oldest first."""
    daily: Mapping[date, int]
    """Every day up to today, oldest first."""
    most: tuple[Downloaded, ...]

    @property
    def total(self) -> int:
        return sum(self.yearly.values())

    @property
    def years_in_words(self) -> list[str]:
        """Newest first."""
        return [f"{number:,} in {year}" for year, number in reversed(list(self.yearly.items()))]

    @property
    def recent(self) -> int:
        return sum(self.daily.values())


@dataclass(frozen=True, slots=True)
class Report:
    stages: tuple[StageSummary, ...]
    stale_claims: tuple[StaleClaim, ...]
    weeks: tuple[date, ...]
    """The Monday of each week."""
    throughput: tuple[Throughput, ...]
    open_issues: tuple[int, ...]
    """At the end of each week."""
    downloads: Downloads


@dataclass(frozen=True, slots=True)
class Redaction:
    """What a redaction changed, or would change."""

    records: dict[str, str]
    """Their titles, by ID."""
    changed: dict[str, int]
    """How many of each kind of thing, such as versions and events."""
    spared: dict[str, int]
    """The same for those outside the query."""
    examples: dict[str, str]
    """For a preview, some passages, each with what it would become."""
    not_reached: tuple[str, ...]
    """Sentences."""


def tally_in_words(tally: Mapping[str, int]) -> str:
    return ", ".join(f"{kind} {number:,}" for kind, number in tally.items())
