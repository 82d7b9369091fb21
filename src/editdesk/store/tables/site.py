"""The tables of the public site. They never decide who sees a record: `VisibilityFilters` does."""

from datetime import datetime

from sqlalchemy import BigInteger, Index

from editdesk.store.tables.base import ORDERED_TEXT, Json, Moment, Stored, column, key_column, optional, text_list

ALREADY, NEVER = "", "never"
"""In place of a day. They sort before and after every real one."""


class PublicState(Stored, table=True):
    """How a record stands in the public catalogue over a span of days. One that was never there has no row.

    The end of each embargo begins a row of its own, written ahead, so no job has to run on that day.
    """

    __tablename__ = "public_state"
    __table_args__ = (
        Index("public_state_stamp", "stamp", "record_id"),
        Index("public_state_listed", "listed_at", "record_key"),
    )

    record_key: int = key_column(foreign_key="record.key")
    starts_on: str = key_column(ORDERED_TEXT)
    ends_on: str = column(ORDERED_TEXT)
    record_id: str = column(ORDERED_TEXT)
    stamp: datetime = column(Moment)
    listed_at: datetime | None = optional(Moment)  # None once it has left the catalogue
    fingerprint: int = column(BigInteger)  # of all that a guest sees of it
    basis: int = column(BigInteger)  # a hash of the settings under which that was taken
    shows_parent: bool = False
    headings: dict[str, list[str]] = column(Json)
    sets: list[str] = text_list()


class PublicSet(Stored, table=True):
    """The rows of `PublicState` in each set, in the order of a harvest."""

    __tablename__ = "public_set"
    __table_args__ = ({"sqlite_with_rowid": False},)

    spec: str = key_column(ORDERED_TEXT)
    stamp: datetime = key_column(Moment)
    record_id: str = key_column(ORDERED_TEXT)
    starts_on: str = key_column(ORDERED_TEXT)
    record_key: int


class PublicHeading(Stored, table=True):
    """How many records have a value of a facet, and are in the public catalogue from a day on."""

    __tablename__ = "public_heading"
    __table_args__ = ({"sqlite_with_rowid": False},)

    facet: str = key_column(ORDERED_TEXT)
    place: str = key_column(ORDERED_TEXT)  # the value's first words, folded
    hash: int = key_column(BigInteger)  # of the value, which can be too long for an index
    starts_on: str = key_column(ORDERED_TEXT)
    value: str = column()
    records: int


class Download(Stored, table=True):
    """How often a record's files were downloaded from the site on a day."""

    __table_args__ = ({"sqlite_with_rowid": False},)

    day: str = key_column(ORDERED_TEXT)
    record_key: int = key_column(foreign_key="record.key")
    downloads: int


STATES, SETS, HEADINGS = PublicState.__table__, PublicSet.__table__, PublicHeading.__table__
DOWNLOADS = Download.__table__
