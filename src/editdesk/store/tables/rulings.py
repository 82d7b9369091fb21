"""What people have decided about duplicates, or have been asked to."""

from datetime import datetime
from typing import Any

from sqlmodel import Field

from editdesk.store.tables.columns import Json, Moment
from editdesk.store.tables.mapping import (
    Row,
    column,
    optional,
    text_list,
)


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
    before: dict[str, Any] = column(Json)
    after: dict[str, Any] = column(Json)
    """The survivor's values."""
    files: list[str] = text_list()
    children: list[str] = text_list()


class Referral(Row, table=True):
    """A request that waits for a registry operator, or once did."""

    token: str = column(primary_key=True)
    kind: str = column()
    submitter: str = column()
    at: datetime = column(Moment)
    record_key: int | None = Field(default=None, foreign_key="record.key")
    """The record to commit or promote. A registration has none until it goes ahead."""
    content: dict[str, Any] = column(Json)
    candidates: list[str] = text_list()
    outcome: str = column(index=True)
    result_id: str | None = optional()
    held_until: datetime | None = optional(Moment)
    unanswered: bool = False
