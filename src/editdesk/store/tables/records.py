"""Records, their versions, and the files of those."""

from datetime import datetime
from typing import Any

from sqlalchemy import BigInteger, CheckConstraint, Index
from sqlmodel import Field

from editdesk.store.columns import ORDERED_TEXT, Json, Moment
from editdesk.store.tables.declaring import (
    Row,
    column,
    optional,
    own_key,
    partial_index,
    text_list,
)

PENDING, CURRENT = "pending", "current"
DISCARDED = "discarded"
"""The state of a dropped pending copy. Its row stays, to say who may read its history."""


class Record(Row, table=True):
    """Until the first commit its record-level values follow the draft's."""

    __table_args__ = (
        partial_index("record_parent", "parent", where="parent IS NOT NULL"),
        partial_index("record_successor", "successor_key", where="successor_key IS NOT NULL"),
        partial_index("record_embargo", "embargo_until", where="embargo_until IS NOT NULL"),
        partial_index("record_due", "due_on", where="due_on IS NOT NULL"),
    )

    key: int = own_key()
    id: str = column(ORDERED_TEXT, unique=True)
    depositor: str | None = optional()
    institution: str | None = optional()
    phase: str = column()
    lifecycle: str = column()
    work_type: str = column()
    visibility: str = column()
    embargo_until: str | None = optional(ORDERED_TEXT)
    confidential: bool = False
    alias: bool = False
    successor_key: int | None = Field(default=None, foreign_key="record.key")
    """What it was merged into. An alias without one is deleted."""
    authority: str | None = optional()
    doi: str | None = optional()
    parent: str | None = optional(ORDERED_TEXT)
    collections: list[str] = text_list()
    view_list: list[str] = text_list()
    modify_list: list[str] = text_list()
    promote_list: list[str] = text_list()
    due_on: str | None = optional(ORDERED_TEXT)
    """When an approved destruction, or the discarding of a rejected record, is due."""
    created_at: datetime = column(Moment)
    published_at: datetime | None = optional(Moment)
    promoted_at: datetime | None = optional(Moment)
    promoted_event: int | None = None
    """Only `insiders`, who were on its lists while it was confidential, read the history up to this event."""
    promoted_version: int | None = None
    """And only they read the versions before this number."""
    insiders: list[str] = text_list()


class Version(Row, table=True):
    __table_args__ = (
        Index("version_slot", "record_key", "slot", unique=True),
        partial_index("version_live", "key", where="slot = 'current'"),
        partial_index("version_queue", "key", "progress", "owner", "institution", "author", where="slot = 'pending'"),
        partial_index("version_owner", "owner", "key", where="slot = 'pending' AND owner IS NOT NULL"),
        CheckConstraint("(state = 'draft') = (coalesce(slot, '') = 'pending')", name="the_draft_is_the_pending_copy"),
        CheckConstraint("progress <> 'draft' OR owner IS NOT NULL", name="a_draft_has_an_owner"),
    )

    key: int = own_key()
    record_key: int = Field(foreign_key="record.key")
    number: int
    state: str = column()
    slot: str | None = optional()
    """PENDING, CURRENT, or None for the rest. A record has one of each at most, and only those are indexed."""
    author: str | None = optional()
    owner: str | None = optional()
    institution: str | None = optional()
    source: str | None = optional()
    progress: str | None = optional()
    frozen: bool = False
    valid: bool = True
    visibility: str = column()
    """With the next three, copied from `content` for conditions to use."""
    embargo_until: str | None = optional(ORDERED_TEXT)
    published_date: str | None = optional(ORDERED_TEXT)
    doi: str | None = optional()
    signoffs: dict[str, str] | None = optional(Json)
    parked_for: str | None = optional()
    claimed_at: datetime | None = optional(Moment)
    since: datetime = column(Moment)
    """When it reached its progress or, later, was published."""
    modified_at: datetime = column(Moment)
    content: dict[str, Any] = column(Json)
    """Its values. The record-level ones count only in a draft, where they are the proposed ones."""


class File(Row, table=True):
    version_key: int = Field(primary_key=True, foreign_key="version.key")
    name: str = column(ORDERED_TEXT, primary_key=True)
    sha256: str = column(ORDERED_TEXT, index=True)
    size: int = column(BigInteger)
    media_type: str = column()
    fresh: bool = False
    """Added in this draft, as against carried over."""


RECORDS, VERSIONS, FILES = Record.__table__, Version.__table__, File.__table__
