"""What the desk gives the public site. All of it is what a guest may see, and none of it holds a database key."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from editdesk.model.metadata.fields import Values, title_of
from editdesk.model.results.paging import Count
from editdesk.model.results.views import RecordView, VersionSummary
from editdesk.model.site.facets import Facet


@dataclass(frozen=True, slots=True)
class Entry:
    """A record in a list."""

    id: str
    values: Values
    is_withdrawn: bool = False

    @property
    def title(self) -> str:
        return title_of(self.values)


@dataclass(frozen=True, slots=True)
class RecordPage:
    record: RecordView
    """The version that was asked for."""
    versions: tuple[VersionSummary, ...]
    """Newest first."""
    embargo: str | None
    """The day on which its own embargo ends. Until then it is in no list, and shows no files."""
    parent: Entry | None
    parts: tuple[Entry, ...]
    """The first of its children."""
    has_more_parts: bool

    @property
    def is_current(self) -> bool:
        return any(one.current and one.number == self.record.number for one in self.versions)


@dataclass(frozen=True, slots=True)
class Moved:
    """The record is under another ID, since it was merged, or under another spelling of this one."""

    id: str


@dataclass(frozen=True, slots=True)
class Place:
    """Where a page of a list begins or ends. The texts are those of another page's `next` and `previous`."""

    after: str | None = None
    before: str | None = None


START = Place()


@dataclass(frozen=True, slots=True)
class Counted:
    """A value of a facet."""

    value: str
    records: int
    label: str = ""
    """In a tree: the term's own label, without the path that its value may have."""
    has_narrower: bool = False


@dataclass(frozen=True, slots=True)
class Found:
    entries: tuple[Entry, ...]
    count: Count
    next: str | None
    """For `Place.after`, if more follow."""
    previous: str | None
    """For `Place.before`, if any come before."""
    facets: Mapping[Facet, tuple[Counted, ...]] = field(default_factory=dict)
    """The commonest values. If `count` is capped, they are counted among that many of the newest."""


@dataclass(frozen=True, slots=True)
class ValueList:
    values: tuple[Counted, ...]
    next: str | None
    """For `after`, if more follow."""
    path: tuple[Counted, ...] = ()
    """In a tree: from the top down to the term whose narrower ones these are. They are not counted."""


@dataclass(frozen=True, slots=True)
class Arrival:
    entry: Entry
    listed_at: datetime
    changed_at: datetime


@dataclass(frozen=True, slots=True)
class Stamped:
    """A record that is in the public catalogue, or has been."""

    id: str
    stamp: datetime
    """When what a guest sees of it last changed, to the second."""
    sets: tuple[str, ...]
    is_gone: bool
    record: RecordView | None = None
    """If it is not gone, and was asked for."""
