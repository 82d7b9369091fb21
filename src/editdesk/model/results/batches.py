"""What a batch changed, or would change."""

from dataclasses import dataclass, field
from datetime import datetime

from editdesk.model.metadata.differences import Change
from editdesk.model.results.paging import Cursor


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
