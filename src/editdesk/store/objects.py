"""The rows of people and records as objects, which actions load and change."""

# ruff: noqa: RUF012  (pydantic copies each default)

from datetime import datetime
from typing import Any

from editdesk.store.tables.mapping import Row
from editdesk.store.tables.people import ADDERS, INSTITUTIONS
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS


class Institution(Row, table=True):
    __table__ = INSTITUTIONS

    code: str
    name: str


class Adder(Row, table=True):
    __table__ = ADDERS

    name: str
    display_name: str
    institution: str
    role: str
    title: str | None = None
    """None for the role's own."""
    rights: dict[str, bool]
    """What was granted or revoked, against the role's defaults."""
    active: bool = True


class Record(Row, table=True):
    """Until the first commit its record-level values follow the draft's."""

    __table__ = RECORDS

    key: int = 0
    id: str
    depositor: str | None = None
    institution: str | None = None
    phase: str
    lifecycle: str
    work_type: str
    visibility: str
    embargo_until: str | None = None
    confidential: bool = False
    alias: bool = False
    successor_key: int | None = None
    """What it was merged into. An alias without one is deleted."""
    authority: str | None = None
    doi: str | None = None
    parent: str | None = None
    collections: list[str] = []
    view_list: list[str] = []
    modify_list: list[str] = []
    promote_list: list[str] = []
    due_on: str | None = None
    """When an approved destruction, or the discarding of a rejected record, is due."""
    created_at: datetime
    published_at: datetime | None = None
    promoted_at: datetime | None = None
    promoted_event: int | None = None
    """Only `insiders`, who were on its lists while it was confidential, read the history up to this event."""
    promoted_version: int | None = None
    """And only they read the versions before this number."""
    insiders: list[str] = []


class Version(Row, table=True):
    __table__ = VERSIONS

    key: int = 0
    record_key: int
    number: int
    state: str
    slot: str | None = None
    """PENDING, CURRENT, or None for the rest. A record has one of each at most, and only those are indexed."""
    author: str | None = None
    owner: str | None = None
    institution: str | None = None
    source: str | None = None
    progress: str | None = None
    frozen: bool = False
    valid: bool = True
    visibility: str
    """With the next three, copied from `content` for conditions to use."""
    embargo_until: str | None = None
    published_date: str | None = None
    doi: str | None = None
    signoffs: dict[str, str] | None = None
    parked_for: str | None = None
    claimed_at: datetime | None = None
    since: datetime
    """When it reached its progress or, later, was published."""
    modified_at: datetime
    content: dict[str, Any]
    """Its values. The record-level ones count only in a draft, where they are the proposed ones."""


class File(Row, table=True):
    __table__ = FILES

    version_key: int
    name: str
    sha256: str
    size: int
    media_type: str
    fresh: bool = False
    """Added in this draft, as against carried over."""
