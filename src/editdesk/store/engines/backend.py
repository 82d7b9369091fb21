"""What SQLite and PostgreSQL each provide in their own way: connection, locks, bulk rows and the word index."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b
from typing import Any, Protocol

from sqlalchemy import ColumnElement, Connection, Engine, FromClause, Select, Table

from editdesk.store.failures import Failure

LOCK_PATIENCE = 60.0
"""Seconds that a change waits for its turn before it gives up."""

COLUMNS = (
    *("title", "subtitle", "alternate_title", "work_type", "published_date", "doi", "container", "publisher", "place"),
    *("series", "edition", "volume", "issue", "pages", "issn", "isbn", "identifier", "language", "collections"),
    *("subject", "keyword", "based_near", "related_url", "source", "rights", "resource_type", "version_name"),
    *("publication_status", "creators", "contributor", "description", "extra"),
)
"""The parts that have a place of their own in the stored index. Any other is indexed too, under its `part_code`."""

LABELLED = "extra."
"""Starts the name of a part that repeats the words of one label of `extra`, so that the label can be left out."""

LONGEST_PHRASE = 100
"""The most words in one `Phrase`."""

Document = Mapping[str, str]
"""Each part of a record, which is mostly a field, to its folded words with one or more spaces between them.

A word that starts with an underscore is a mark, which nobody can type and which is sought only within a part.
"""


@dataclass(frozen=True, slots=True)
class Phrase:
    words: tuple[str, ...]
    """One that ends in a star stands for every word that starts so."""
    parts: tuple[str, ...] = ()
    """Where to look; everywhere if empty."""


AnyOf = tuple[Phrase, ...]
ItemTest = Callable[[ColumnElement[str]], ColumnElement[bool]]


@lru_cache(maxsize=4096)
def part_code(part: str) -> str:
    return blake2b(part.encode(), digest_size=5).hexdigest()


class Backend(Protocol):
    engine: Engine
    index: FromClause
    """The word index, whose `rowid` is a version's key."""
    cautions: Sequence[str]
    """What is wrong with how the database is set up, though it can be used. Known once it has been reached."""

    def reading(self, connection: Connection) -> AbstractContextManager[None]:
        """Start a transaction that sees one moment of the desk."""

    def write_turn(self, connection: Connection, bulk: bool) -> AbstractContextManager[bool]:
        """Start a transaction that has the desk's one write lock, and yield whether it had to wait."""

    def time_limit(self, connection: Connection, seconds: float) -> AbstractContextManager[None]:
        """Within a read: a statement that runs past the limit is stopped, and raises `TimeoutError`."""

    def insert_many(
        self, connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
    ) -> None:
        """The values are in their stored form."""

    def add_documents(self, connection: Connection, documents: Mapping[int, Document]) -> None: ...

    def remove_documents(self, connection: Connection, keys: Collection[int]) -> None: ...

    def matches(self, connection: Connection, wanted: Sequence[AnyOf]) -> ColumnElement[bool]:
        """Whether a row of the word index has a phrase of each group. For a statement that starts from the index."""

    def has_words(
        self, connection: Connection, key: ColumnElement[Any], wanted: Sequence[AnyOf]
    ) -> ColumnElement[bool]:
        """The same for the version with this key, in a statement that starts from another table."""

    def sieve(self, connection: Connection, matches: ColumnElement[bool], keys: Select[Any]) -> ColumnElement[bool]:
        """An optional filter that narrows word matches to `keys` before the join. It never changes the result."""

    def lacks(self, content: ColumnElement[Any], field: str) -> ColumnElement[bool]: ...

    def bytewise(self, text: ColumnElement[Any]) -> ColumnElement[str]:
        """The text, to be compared and ordered byte by byte."""

    def json_at(self, content: ColumnElement[Any], field: str) -> ColumnElement[str]:
        """The JSON of a list that starts with the field's value, which is null if there is none."""

    def text_at(self, content: ColumnElement[Any], field: str) -> ColumnElement[str]:
        """A field's only or first value, as text that is ordered byte by byte."""

    def has_item(self, content: ColumnElement[Any], field: str, test: ItemTest) -> ColumnElement[bool]:
        """Whether any value of a field, as such text, passes."""

    def holds(self, content: ColumnElement[Any], fields: Sequence[str], text: str) -> ColumnElement[bool]:
        """Whether a text in one of these fields has exactly these characters in it."""

    def among(self, column: ColumnElement[Any], wanted: Collection[int] | Collection[str]) -> ColumnElement[bool]:
        """`IN`, for long lists of ever different lengths."""

    def spare_memory(self) -> None:
        """Keep this process's caches small, at some cost to bulk work."""

    def after_bulk_work(self, connection: Connection) -> None:
        """Tidy up for speed. No SQL has been sent on the connection yet, and the caller commits."""

    def scrub(self, connection: Connection) -> bool:
        """Erase what has been deleted from the files that we keep, and say whether that was finished.

        As for `after_bulk_work`, no SQL has been sent yet, and the caller commits.
        """

    def explain(self, error: BaseException) -> Failure:
        """Explain an error that the driver raised."""
