"""The tables that go with the word index. Like it, they can be rebuilt from the records."""

from typing import Any

from sqlalchemy import Index

from editdesk.store.tables.base import ORDERED_TEXT, Json, Stored, column, key_column


class SortKey(Stored, table=True):
    """The folded start of each field of an indexed version."""

    __tablename__ = "sort_key"
    __table_args__ = (Index("sort_key_title", "title", "version_key"),)

    version_key: int = key_column()
    title: str = column(ORDERED_TEXT)
    others: dict[str, Any] = column(Json)


class IndexedPart(Stored, table=True):
    """A field, or a label of `extra`, that has been indexed. A guest's search uses them to leave hidden ones out."""

    __tablename__ = "indexed_part"

    name: str = key_column(ORDERED_TEXT)


SORT_KEYS, INDEXED_PARTS = SortKey.__table__, IndexedPart.__table__
