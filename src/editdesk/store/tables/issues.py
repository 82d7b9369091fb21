"""The table of the issues that audits find."""

from datetime import datetime

from sqlalchemy import Index, Integer
from sqlmodel import Field

from editdesk.store.tables.base import (
    ORDERED_TEXT,
    Moment,
    Stored,
    column,
    key_column,
    optional,
    partial_index,
)


class Issue(Stored, table=True):
    """A fault that an audit found in a record."""

    __table_args__ = (
        Index("issue_order", "status", "record_key", "name"),
        Index("issue_type", "status", "type", "record_key", "name"),
        partial_index("issue_group", "group_name", "type", where="group_name IS NOT NULL"),
    )

    record_key: int = key_column(foreign_key="record.key")
    name: str = key_column(ORDERED_TEXT)  # identifies it within the record, from audit to audit
    version_key: int = Field(foreign_key="version.key")
    type: str = column(ORDERED_TEXT)
    status: str = column()
    finder: str = column()  # the rule file, or a plugin
    description: str = column()
    field: str | None = optional()
    fix: str | None = optional()
    other_key: int | None = optional(Integer, foreign_key="record.key")
    group_name: str | None = optional()
    variant: str | None = optional()
    files: str | None = optional()
    """The checksums of the files that it was found from, run together. Only those who may have them all see it."""
    audit: int  # the event of the last audit that found it
    found_at: datetime = column(Moment)
    closed_at: datetime | None = optional(Moment)
    note: str | None = optional()


ISSUES = Issue.__table__
