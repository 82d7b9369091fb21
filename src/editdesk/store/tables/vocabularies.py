"""The table of terms, and three that index it. A vocabulary exists as long as it has a term."""

from sqlalchemy import BigInteger

from editdesk.store.tables.base import ORDERED_TEXT, Stored, column, key_column, text_list

TOP = 0
"""The parent, in `TermLink`, of a term that has none."""


class StoredTerm(Stored, table=True):
    __tablename__ = "term"

    vocabulary: str = key_column(ORDERED_TEXT)
    key: int = key_column()  # within the vocabulary
    label: str = column()
    code: str = column()
    uri: str = column()
    other_labels: list[str] = text_list()
    parents: list[int] = text_list()
    value: str = column()
    former_values: list[str] = text_list()


class TermLink(Stored, table=True):
    """The terms below each term, in the order in which they are shown."""

    __tablename__ = "term_link"
    __table_args__ = ({"sqlite_with_rowid": False},)

    vocabulary: str = key_column(ORDERED_TEXT)
    parent_key: int = key_column()
    place: str = key_column(ORDERED_TEXT)
    term_key: int = key_column()


class TermName(Stored, table=True):
    """A whole text that leads to a term. It is hashed, since a path can be too long for an index."""

    __tablename__ = "term_name"
    __table_args__ = ({"sqlite_with_rowid": False},)

    hash: int = key_column(BigInteger)
    vocabulary: str = key_column(ORDERED_TEXT)
    rank: int = key_column()
    term_key: int = key_column()


class TermStart(Stored, table=True):
    """A term's label from one of its words on, or its code, for completing."""

    __tablename__ = "term_start"
    __table_args__ = ({"sqlite_with_rowid": False},)

    vocabulary: str = key_column(ORDERED_TEXT)
    rank: int = key_column()
    words: str = key_column(ORDERED_TEXT)
    term_key: int = key_column()


TERMS, TERM_LINKS = StoredTerm.__table__, TermLink.__table__
TERM_NAMES, TERM_STARTS = TermName.__table__, TermStart.__table__
