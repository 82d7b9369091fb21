"""The tables. Integer keys are internal: they never reach a reader, since gaps would betray hidden records."""

from datetime import datetime
from typing import Any, ClassVar

from sqlalchemy import BigInteger, CheckConstraint, Index, Table, Text, text
from sqlmodel import Field, SQLModel

from editdesk.store.columns import ORDERED_TEXT, Json, Moment

PENDING, CURRENT = "pending", "current"
DISCARDED = "discarded"
"""The state of a dropped pending copy. Its row stays, to say who may read its history."""


def _key() -> Any:
    # Keys are handed out under the write lock, so there are no sequences to carry through a restore.
    return Field(default=0, primary_key=True, sa_column_kwargs={"autoincrement": False})


def _column(kind: Any = Text, **options: Any) -> Any:
    return Field(sa_type=kind, **options)


def _optional(kind: Any = Text, **options: Any) -> Any:
    return Field(default=None, sa_type=kind, **options)


def _list() -> Any:
    return Field(default_factory=list, sa_type=Json)


def _partial_index(name: str, *columns: str, where: str) -> Index:
    # The migration gives PostgreSQL the same condition. Naming its dialect here would import it at every start.
    return Index(name, *columns, sqlite_where=text(where))


class Row(SQLModel):
    # Rows are never validated by pydantic, and building its validators would slow every start.
    model_config = {"defer_build": True}
    __table__: ClassVar[Table]


class Institution(Row, table=True):
    code: str = _column(ORDERED_TEXT, primary_key=True)
    name: str = _column()


class Adder(Row, table=True):
    name: str = _column(ORDERED_TEXT, primary_key=True)
    display_name: str = _column()
    institution: str = _column(ORDERED_TEXT, foreign_key="institution.code")
    role: str = _column()
    title: str | None = _optional()
    """None for the role's own."""
    rights: dict[str, bool] = _column(Json)
    """What was granted or revoked, against the role's defaults."""
    active: bool = True


class SshKey(Row, table=True):
    __tablename__ = "ssh_key"

    fingerprint: str = _column(ORDERED_TEXT, primary_key=True)
    adder: str = _column(ORDERED_TEXT, foreign_key="adder.name")
    algorithm: str = _column()
    body: str = _column()
    comment: str = _column()
    added_at: datetime = _column(Moment)


class Record(Row, table=True):
    """Until the first commit its record-level values follow the draft's."""

    __table_args__ = (
        _partial_index("record_parent", "parent", where="parent IS NOT NULL"),
        _partial_index("record_successor", "successor_key", where="successor_key IS NOT NULL"),
        _partial_index("record_embargo", "embargo_until", where="embargo_until IS NOT NULL"),
        _partial_index("record_due", "due_on", where="due_on IS NOT NULL"),
    )

    key: int = _key()
    id: str = _column(ORDERED_TEXT, unique=True)
    depositor: str | None = _optional()
    institution: str | None = _optional()
    phase: str = _column()
    lifecycle: str = _column()
    work_type: str = _column()
    visibility: str = _column()
    embargo_until: str | None = _optional(ORDERED_TEXT)
    confidential: bool = False
    alias: bool = False
    successor_key: int | None = Field(default=None, foreign_key="record.key")
    """What it was merged into. An alias without one is deleted."""
    authority: str | None = _optional()
    doi: str | None = _optional()
    parent: str | None = _optional(ORDERED_TEXT)
    collections: list[str] = _list()
    view_list: list[str] = _list()
    modify_list: list[str] = _list()
    promote_list: list[str] = _list()
    due_on: str | None = _optional(ORDERED_TEXT)
    """When an approved destruction, or the discarding of a rejected record, is due."""
    created_at: datetime = _column(Moment)
    published_at: datetime | None = _optional(Moment)
    promoted_at: datetime | None = _optional(Moment)
    promoted_event: int | None = None
    """Only `insiders`, who were on its lists while it was confidential, read the history up to this event."""
    promoted_version: int | None = None
    """And only they read the versions before this number."""
    insiders: list[str] = _list()


class Version(Row, table=True):
    __table_args__ = (
        Index("version_slot", "record_key", "slot", unique=True),
        _partial_index("version_live", "key", where="slot = 'current'"),
        _partial_index("version_queue", "key", "progress", "owner", "institution", "author", where="slot = 'pending'"),
        _partial_index("version_owner", "owner", "key", where="slot = 'pending' AND owner IS NOT NULL"),
        CheckConstraint("(state = 'draft') = (coalesce(slot, '') = 'pending')", name="the_draft_is_the_pending_copy"),
        CheckConstraint("progress <> 'draft' OR owner IS NOT NULL", name="a_draft_has_an_owner"),
    )

    key: int = _key()
    record_key: int = Field(foreign_key="record.key")
    number: int
    state: str = _column()
    slot: str | None = _optional()
    """PENDING, CURRENT, or None for the rest. A record has one of each at most, and only those are indexed."""
    author: str | None = _optional()
    owner: str | None = _optional()
    institution: str | None = _optional()
    source: str | None = _optional()
    progress: str | None = _optional()
    frozen: bool = False
    valid: bool = True
    visibility: str = _column()
    """With the next three, copied from `content` for conditions to use."""
    embargo_until: str | None = _optional(ORDERED_TEXT)
    published_date: str | None = _optional(ORDERED_TEXT)
    doi: str | None = _optional()
    signoffs: dict[str, str] | None = _optional(Json)
    parked_for: str | None = _optional()
    claimed_at: datetime | None = _optional(Moment)
    since: datetime = _column(Moment)
    """When it reached its progress or, later, was published."""
    modified_at: datetime = _column(Moment)
    content: dict[str, Any] = _column(Json)
    """Its values. The record-level ones count only in a draft, where they are the proposed ones."""


class File(Row, table=True):
    version_key: int = Field(primary_key=True, foreign_key="version.key")
    name: str = _column(ORDERED_TEXT, primary_key=True)
    sha256: str = _column(ORDERED_TEXT, index=True)
    size: int = _column(BigInteger)
    media_type: str = _column()
    fresh: bool = False
    """Added in this draft, as against carried over."""


class Upload(Row, table=True):
    """A whole file that waits for ingest."""

    staged_as: str = _column(primary_key=True)
    record_key: int = Field(foreign_key="record.key", index=True)
    name: str = _column()


class Batch(Row, table=True):
    key: int = _key()
    name: str = _column(unique=True)
    kind: str = _column()
    description: str = _column()
    actor: str = _column()
    at: datetime = _column(Moment)
    finished: bool = False
    undone: bool = False
    checksums: list[str] = _list()
    """Of the imported files."""


class Event(Row, table=True):
    __table_args__ = (
        Index("event_record", "record_key", "key"),
        _partial_index("event_batch", "batch_key", "record_key", where="batch_key IS NOT NULL"),
        Index("event_action", "action", "key"),
        Index("event_actor", "actor", "key"),
    )

    key: int = _key()
    at: datetime = _column(Moment)
    actor: str | None = _optional()
    action: str = _column()
    record_key: int | None = Field(default=None, foreign_key="record.key")
    version_key: int | None = Field(default=None, foreign_key="version.key")
    """The event is shown to those who may see this version."""
    institution: str | None = _optional()
    """For an event about people: whose coordinators are shown it."""
    batch_key: int | None = Field(default=None, foreign_key="batch.key")
    note: str | None = _optional()
    before: dict[str, Any] | None = _optional(Json)
    after: dict[str, Any] | None = _optional(Json)
    """Both hold the aspects that changed and, under `values`, all the values if any of them did."""


class Notice(Row, table=True):
    __table_args__ = (Index("notice_recipient", "recipient", "key"),)

    key: int = _key()
    recipient: str = _column()
    at: datetime = _column(Moment)
    kind: str = _column()
    sender: str | None = _optional()
    record_key: int | None = Field(default=None, foreign_key="record.key")
    title: str = _column()
    text: str = _column()
    token: str | None = _optional()
    read: bool = False


class Word(Row, table=True):
    """The longer words ever indexed, for turning a prefix into words. Only SQLite's index needs it."""

    __table_args__ = ({"sqlite_with_rowid": False},)

    word: str = _column(ORDERED_TEXT, primary_key=True)


class MatchKey(Row, table=True):
    __tablename__ = "match_key"
    __table_args__ = ({"sqlite_with_rowid": False},)

    hash: int = _column(BigInteger, primary_key=True)
    version_key: int = Field(primary_key=True, index=True)


class Unpaired(Row, table=True):
    """A version that has changed since its pairs were worked out."""

    version_key: int = _key()
    stamp: int = _column(BigInteger)


class Pair(Row, table=True):
    __table_args__ = (Index("pair_order", "rank", "a_key", "b_key"),)

    a_key: int = Field(primary_key=True)
    b_key: int = Field(primary_key=True, index=True)
    """Versions, the older first."""
    rank: int
    """0 for a duplicate, 1 for a possible one."""
    score: float
    reasons: list[str] = _list()


class Distinct(Row, table=True):
    """Two records that someone has said are not the same, stored both ways round."""

    __tablename__ = "distinct_pair"

    record_key: int = Field(primary_key=True, foreign_key="record.key")
    other_key: int = Field(primary_key=True, foreign_key="record.key")


class Merge(Row, table=True):
    """What `unmerge` needs."""

    loser_key: int = Field(primary_key=True, foreign_key="record.key")
    survivor_key: int = Field(foreign_key="record.key")
    version_key: int = Field(foreign_key="version.key")
    """The loser's version that was taken out of the catalogue or the queue."""
    revision_key: int | None = Field(default=None, foreign_key="version.key")
    """A live loser's open revision, which went with it."""
    event_key: int
    """The first event of the merge."""
    before: dict[str, Any] = _column(Json)
    after: dict[str, Any] = _column(Json)
    """The survivor's values."""
    files: list[str] = _list()
    children: list[str] = _list()


class Referral(Row, table=True):
    """A request that waits for a registry operator, or once did."""

    token: str = _column(primary_key=True)
    kind: str = _column()
    submitter: str = _column()
    at: datetime = _column(Moment)
    record_key: int | None = Field(default=None, foreign_key="record.key")
    """The record to commit or promote. A registration has none until it goes ahead."""
    content: dict[str, Any] = _column(Json)
    candidates: list[str] = _list()
    outcome: str = _column(index=True)
    result_id: str | None = _optional()
    held_until: datetime | None = _optional(Moment)
    unanswered: bool = False


class Issue(Row, table=True):
    __table_args__ = (
        Index("issue_order", "status", "record_key", "name"),
        Index("issue_type", "status", "type", "record_key", "name"),
        _partial_index("issue_group", "group_name", "type", where="group_name IS NOT NULL"),
    )

    record_key: int = Field(primary_key=True, foreign_key="record.key")
    name: str = _column(ORDERED_TEXT, primary_key=True)
    """Its identity within the record, from audit to audit."""
    version_key: int = Field(foreign_key="version.key")
    type: str = _column(ORDERED_TEXT)
    status: str = _column()
    finder: str = _column()
    """The rule file, or a plugin."""
    description: str = _column()
    field: str | None = _optional()
    fix: str | None = _optional()
    other_key: int | None = Field(default=None, foreign_key="record.key")
    group_name: str | None = _optional()
    variant: str | None = _optional()
    audit: int
    """The event of the last audit that found it."""
    found_at: datetime = _column(Moment)
    closed_at: datetime | None = _optional(Moment)
    note: str | None = _optional()


class Harvested(Row, table=True):
    repository: str = _column(primary_key=True)
    identifier: str = _column(primary_key=True)
    record_key: int = Field(foreign_key="record.key")
    batch_key: int = Field(foreign_key="batch.key")


RECORDS, VERSIONS, FILES, EVENTS = Record.__table__, Version.__table__, File.__table__, Event.__table__
