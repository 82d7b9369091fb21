"""Every table, declared once as a SQLModel class. A change here needs a migration.

Actions load and change the objects. Lists and bulk work use Core statements on the same tables, by the names in
capitals at the end. Integer keys are never shown to anyone, since gaps in them would reveal hidden records.
"""

from datetime import datetime
from typing import Any, ClassVar

from sqlalchemy import BigInteger, CheckConstraint, Index, Integer, MetaData, Table, Text, text
from sqlmodel import Field, SQLModel

from editdesk.store.columns import ORDERED_TEXT, Json, Moment

PENDING, CURRENT = "pending", "current"
DISCARDED = "discarded"
"""The state of a dropped pending copy. Its row stays, to decide who may read its history."""
METADATA = MetaData()


class Stored(SQLModel):
    # Pydantic never validates a table's rows, and building its validators would slow every command.
    model_config = {"defer_build": True}
    metadata = METADATA
    __table__: ClassVar[Table]


def _column(kind: Any = Text, **options: Any) -> Any:
    return Field(sa_type=kind, **options)


def _optional(kind: Any = Text, **options: Any) -> Any:
    return _column(kind, default=None, **options)


def _text_list() -> Any:
    return _column(Json, default_factory=list)


def _key(kind: Any = Integer, **options: Any) -> Any:
    # `Transaction.next_key` hands keys out under the write lock, so a restore has no sequences to reset.
    return _column(kind, primary_key=True, sa_column_kwargs={"autoincrement": False}, **options)


def _partial_index(name: str, *columns: str, where: str) -> Index:
    # The migration gives PostgreSQL the same condition. Naming its dialect here would import it at every start.
    return Index(name, *columns, sqlite_where=text(where))


class Institution(Stored, table=True):
    code: str = _key(ORDERED_TEXT)
    name: str = _column()


class Adder(Stored, table=True):
    """An account."""

    name: str = _key(ORDERED_TEXT)
    display_name: str = _column()
    institution: str = _column(ORDERED_TEXT, foreign_key="institution.code")
    role: str = _column()
    title: str | None = _optional()  # None for the role's default title
    rights: dict[str, bool] = _column(Json)  # those granted or revoked, on top of the role's defaults
    active: bool = True


class SshKey(Stored, table=True):
    __tablename__ = "ssh_key"

    fingerprint: str = _key(ORDERED_TEXT)
    adder: str = _column(ORDERED_TEXT, foreign_key="adder.name")
    algorithm: str = _column()
    body: str = _column()
    comment: str = _column()
    added_at: datetime = _column(Moment)


class Record(Stored, table=True):
    """What all versions of a record share. Until its first commit, these values follow the draft's."""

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
    alias: bool = False  # it was live, and has been merged or deleted
    successor_key: int | None = _optional(Integer, foreign_key="record.key")  # the record that it was merged into
    authority: str | None = _optional()
    doi: str | None = _optional()
    parent: str | None = _optional(ORDERED_TEXT)
    collections: list[str] = _text_list()
    view_list: list[str] = _text_list()
    modify_list: list[str] = _text_list()
    promote_list: list[str] = _text_list()
    due_on: str | None = _optional(ORDERED_TEXT)  # of an approved destruction, or of discarding a rejected record
    created_at: datetime = _column(Moment)
    published_at: datetime | None = _optional(Moment)
    promoted_at: datetime | None = _optional(Moment)
    promoted_event: int | None = None
    promoted_version: int | None = None
    insiders: list[str] = _text_list()
    """Those on its lists while it was confidential. Only they read the events and versions from before the above."""


class Version(Stored, table=True):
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
    # These four are copied from `content`, so that SQL can filter on them.
    visibility: str = _column()
    embargo_until: str | None = _optional(ORDERED_TEXT)
    published_date: str | None = _optional(ORDERED_TEXT)
    doi: str | None = _optional()
    signoffs: dict[str, str] | None = _optional(Json)
    parked_for: str | None = _optional()
    claimed_at: datetime | None = _optional(Moment)
    since: datetime = _column(Moment)  # when it reached its progress or, later, was published
    modified_at: datetime = _column(Moment)
    content: dict[str, Any] = _column(Json)
    """Its field values. The record-level ones count only in a draft, where they are proposals."""


class File(Stored, table=True):
    version_key: int = _key(foreign_key="version.key")
    name: str = _key(ORDERED_TEXT)
    sha256: str = _column(ORDERED_TEXT, index=True)
    size: int = _column(BigInteger)
    media_type: str = _column()
    fresh: bool = False  # attached to this draft, not carried over from an earlier version


class Upload(Stored, table=True):
    """A new record's file that is on disk and waits to be examined."""

    staged_as: str = _key(Text)
    record_key: int = Field(foreign_key="record.key", index=True)
    name: str = _column()


class Batch(Stored, table=True):
    key: int = _key()
    name: str = _column(unique=True)
    kind: str = _column()
    description: str = _column()
    actor: str = _column()
    at: datetime = _column(Moment)
    finished: bool = False
    undone: bool = False
    checksums: list[str] = _text_list()  # of the imported files


class Event(Stored, table=True):
    """One step of the history. It is shown to those who may see its version, or to its institution's coordinators."""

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
    record_key: int | None = _optional(Integer, foreign_key="record.key")
    version_key: int | None = _optional(Integer, foreign_key="version.key")
    institution: str | None = _optional()
    batch_key: int | None = _optional(Integer, foreign_key="batch.key")
    note: str | None = _optional()
    # Both hold the aspects that changed and, under `values`, all the field values if any of them did.
    before: dict[str, Any] | None = _optional(Json)
    after: dict[str, Any] | None = _optional(Json)


class Notice(Stored, table=True):
    __table_args__ = (Index("notice_recipient", "recipient", "key"),)

    key: int = _key()
    recipient: str = _column()
    at: datetime = _column(Moment)
    kind: str = _column()
    sender: str | None = _optional()
    record_key: int | None = _optional(Integer, foreign_key="record.key")
    title: str = _column()
    text: str = _column()
    token: str | None = _optional()
    read: bool = False


class Harvested(Stored, table=True):
    """Which record an OAI-PMH identifier became, so that the next harvest skips it."""

    repository: str = _key(Text)
    identifier: str = _key(Text)
    record_key: int = Field(foreign_key="record.key")
    batch_key: int = Field(foreign_key="batch.key")


class Issue(Stored, table=True):
    """A fault that an audit found in a record."""

    __table_args__ = (
        Index("issue_order", "status", "record_key", "name"),
        Index("issue_type", "status", "type", "record_key", "name"),
        _partial_index("issue_group", "group_name", "type", where="group_name IS NOT NULL"),
    )

    record_key: int = _key(foreign_key="record.key")
    name: str = _key(ORDERED_TEXT)  # identifies it within the record, from audit to audit
    version_key: int = Field(foreign_key="version.key")
    type: str = _column(ORDERED_TEXT)
    status: str = _column()
    finder: str = _column()  # the rule file, or a plugin
    description: str = _column()
    field: str | None = _optional()
    fix: str | None = _optional()
    other_key: int | None = _optional(Integer, foreign_key="record.key")
    group_name: str | None = _optional()
    variant: str | None = _optional()
    audit: int  # the event of the last audit that found it
    found_at: datetime = _column(Moment)
    closed_at: datetime | None = _optional(Moment)
    note: str | None = _optional()


class MatchKey(Stored, table=True):
    """Only versions that share one of these are compared for duplicates."""

    __tablename__ = "match_key"
    __table_args__ = ({"sqlite_with_rowid": False},)

    hash: int = _key(BigInteger)
    version_key: int = _key(index=True)


class Unpaired(Stored, table=True):
    """A version that has changed since it was last compared for duplicates."""

    version_key: int = _key()
    stamp: int = _column(BigInteger)


class Pair(Stored, table=True):
    """Two versions that the matcher takes for the same work."""

    __table_args__ = (Index("pair_order", "rank", "a_key", "b_key"),)

    a_key: int = _key()  # the older version
    b_key: int = _key(index=True)
    rank: int  # 0 for a duplicate, 1 for a possible one
    score: float
    reasons: list[str] = _text_list()


class DistinctPair(Stored, table=True):
    """Two records that someone has said are not duplicates, stored both ways round."""

    __tablename__ = "distinct_pair"

    record_key: int = _key(foreign_key="record.key")
    other_key: int = _key(foreign_key="record.key")


class Merge(Stored, table=True):
    """What a merge changed, so that it can be undone."""

    loser_key: int = _key(foreign_key="record.key")
    survivor_key: int = Field(foreign_key="record.key")
    version_key: int = Field(foreign_key="version.key")  # the loser's, which left the catalogue or the queue
    revision_key: int | None = _optional(Integer, foreign_key="version.key")  # a live loser's open revision
    event_key: int  # the first event of the merge
    before: dict[str, Any] = _column(Json)  # the survivor's values
    after: dict[str, Any] = _column(Json)
    files: list[str] = _text_list()
    children: list[str] = _text_list()


class Referral(Stored, table=True):
    """A request that was referred to a registry operator."""

    token: str = _key(Text)
    kind: str = _column()
    submitter: str = _column()
    at: datetime = _column(Moment)
    record_key: int | None = _optional(Integer, foreign_key="record.key")  # None for a registration
    content: dict[str, Any] = _column(Json)
    candidates: list[str] = _text_list()
    outcome: str = _column(index=True)
    result_id: str | None = _optional()
    held_until: datetime | None = _optional(Moment)
    unanswered: bool = False


INSTITUTIONS, ADDERS, SSH_KEYS = Institution.__table__, Adder.__table__, SshKey.__table__
RECORDS, VERSIONS, FILES, UPLOADS = Record.__table__, Version.__table__, File.__table__, Upload.__table__
BATCHES, EVENTS, NOTICES, ISSUES = Batch.__table__, Event.__table__, Notice.__table__, Issue.__table__
MATCH_KEYS, UNPAIRED, PAIRS = MatchKey.__table__, Unpaired.__table__, Pair.__table__
DISTINCT_PAIRS, MERGES, REFERRALS = DistinctPair.__table__, Merge.__table__, Referral.__table__
