"""The tables of records, their versions and their files."""

from datetime import datetime
from typing import Any

from sqlalchemy import BigInteger, CheckConstraint, Index, Integer, Text
from sqlmodel import Field

from editdesk.model.files.details import OPEN
from editdesk.store.tables.base import (
    ORDERED_TEXT,
    Json,
    Moment,
    Stored,
    column,
    key_column,
    optional,
    partial_index,
    text_list,
)

PENDING, CURRENT = "pending", "current"
DISCARDED = "discarded"
"""The state of a dropped pending copy. Its row stays, to decide who may read its history."""


class Record(Stored, table=True):
    """What all versions of a record share. Until its first commit, these values follow the draft's."""

    __table_args__ = (
        partial_index("record_parent", "parent", where="parent IS NOT NULL"),
        partial_index("record_successor", "successor_key", where="successor_key IS NOT NULL"),
        partial_index("record_embargo", "embargo_until", where="embargo_until IS NOT NULL"),
        partial_index("record_due", "due_on", where="due_on IS NOT NULL"),
    )

    key: int = key_column()
    id: str = column(ORDERED_TEXT, unique=True)
    depositor: str | None = optional()
    institution: str | None = optional()
    phase: str = column()
    lifecycle: str = column()
    work_type: str = column()
    visibility: str = column()
    embargo_until: str | None = optional(ORDERED_TEXT)
    confidential: bool = False
    alias: bool = False  # it was live, and has been merged or deleted
    successor_key: int | None = optional(Integer, foreign_key="record.key")  # the record that it was merged into
    authority: str | None = optional()
    doi: str | None = optional()
    parent: str | None = optional(ORDERED_TEXT)
    collections: list[str] = text_list()
    view_list: list[str] = text_list()
    modify_list: list[str] = text_list()
    promote_list: list[str] = text_list()
    due_on: str | None = optional(ORDERED_TEXT)  # of an approved destruction, or of discarding a rejected record
    created_at: datetime = column(Moment)
    published_at: datetime | None = optional(Moment)
    live_on: str | None = optional(ORDERED_TEXT)  # see `live_day`
    promoted_at: datetime | None = optional(Moment)
    promoted_event: int | None = None
    promoted_version: int | None = None
    insiders: list[str] = text_list()
    """Those on its lists while it was confidential. Only they read its events and versions from before promotion."""


class Version(Stored, table=True):
    __table_args__ = (
        Index("version_slot", "record_key", "slot", unique=True),
        partial_index("version_live", "key", where="slot = 'current'"),
        partial_index("version_undated", "published_date", "key", where="slot = 'current' AND published_date IS NULL"),
        partial_index(
            "version_queue",
            *("key", "progress", "owner", "institution", "author", "with_author_until"),
            where="slot = 'pending'",
        ),
        partial_index("version_owner", "owner", "key", where="slot = 'pending' AND owner IS NOT NULL"),
        CheckConstraint("(state = 'draft') = (coalesce(slot, '') = 'pending')", name="the_draft_is_the_pending_copy"),
        CheckConstraint("progress <> 'draft' OR owner IS NOT NULL", name="a_draft_has_an_owner"),
    )

    key: int = key_column()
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
    # These four are copied from `content`, so that SQL can filter on them.
    visibility: str = column()
    embargo_until: str | None = optional(ORDERED_TEXT)
    published_date: str | None = optional(ORDERED_TEXT)
    doi: str | None = optional()
    minted_doi: str | None = optional()  # of this version alone, once it is registered
    signoffs: dict[str, str] | None = optional(Json)
    parked_for: str | None = optional()
    with_author_until: str | None = optional(ORDERED_TEXT)  # it counts for nothing once that day has come
    files_kept_from_reviewer: bool | None = None
    """Set on the copies of format 1, until their depositor submits them anew. See `VisibilityFilters.checks`."""
    claimed_at: datetime | None = optional(Moment)
    since: datetime = column(Moment)  # when it reached its progress or, later, was published
    modified_at: datetime = column(Moment)
    content: dict[str, Any] = column(Json)
    """Its field values. The record-level ones count only in a draft, where they are proposals."""


class File(Stored, table=True):
    version_key: int = key_column(foreign_key="version.key")
    name: str = key_column(ORDERED_TEXT)
    sha256: str = column(ORDERED_TEXT, index=True)
    size: int = column(BigInteger)
    media_type: str = column()
    fresh: bool = False  # attached to this draft, not carried over from an earlier version
    attached_by: str | None = optional()  # for a fresh one
    access: str = column(default=OPEN)
    embargo_until: str | None = optional(ORDERED_TEXT)
    """These two are what this version said. In a draft they are proposals; for the rest, see `FileGuard`."""
    licence: str | None = optional()
    version: str | None = optional()
    description: str | None = optional()
    pages: int | None = None
    fault: str | None = optional()  # a PDF with neither this nor `pages` has yet to be read


class FileGuard(Stored, table=True):
    """Who may have some bytes, in every version of one record and under any name."""

    __tablename__ = "file_guard"

    record_key: int = key_column(foreign_key="record.key")
    sha256: str = key_column(ORDERED_TEXT)
    access: str | None = optional()
    """As last committed, or as it was when a closed file left a draft. None if there is only a takedown."""
    embargo_until: str | None = optional(ORDERED_TEXT)
    taken_down: bool = False


class Upload(Stored, table=True):
    """A new record's file that is on disk and waits to be examined."""

    staged_as: str = key_column(Text)
    record_key: int = Field(foreign_key="record.key", index=True)
    name: str = column()
    details: dict[str, str] | None = optional(Json)


RECORDS, VERSIONS, FILES, UPLOADS = Record.__table__, Version.__table__, File.__table__, Upload.__table__
FILE_GUARDS = FileGuard.__table__
