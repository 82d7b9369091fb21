"""Keeping the word index, the sort keys and the matcher's keys current, for pending copies and current versions."""

import random
from collections.abc import Callable, Collection, Iterator, Mapping, Set
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from sqlalchemy import Text, delete, select, text, type_coerce

from editdesk.model.metadata.fields import Values
from editdesk.model.progress import OnProgress
from editdesk.store.engines.backend import COLUMNS, Document
from editdesk.store.engines.transaction import Transaction
from editdesk.store.index.sort_keys import SORT_COLUMNS, sort_row
from editdesk.store.index.words import document_of
from editdesk.store.tables.base import readable_values
from editdesk.store.tables.duplicates import MATCH_KEYS, PAIRS, UNPAIRED
from editdesk.store.tables.index import INDEXED_PARTS, SORT_KEYS
from editdesk.store.tables.records import VERSIONS

Indexed = dict[int, Values]
"""Version key to values."""

KEY_COLUMNS = (SORT_KEYS.c.version_key, MATCH_KEYS.c.version_key, UNPAIRED.c.version_key, PAIRS.c.a_key, PAIRS.c.b_key)
"""Where, besides the word index, an indexed version's key stands."""


@dataclass(frozen=True, slots=True)
class IndexEntry:
    document: Document
    match_keys: Set[int]


def add_entries(db: Transaction, entries: Mapping[int, IndexEntry]) -> None:
    _add_documents(db, {key: entry.document for key, entry in entries.items()})
    _add_match_keys(db, {key: entry.match_keys for key, entry in entries.items()})


def _add_match_keys(db: Transaction, entries: Mapping[int, Set[int]]) -> None:
    """The versions then wait to be compared."""
    backend, connection = db.backend, db.connection()
    match_keys = [(match_key, key) for key, own in entries.items() for match_key in own]
    match_keys.sort(key=itemgetter(0))
    backend.insert_many(connection, MATCH_KEYS, ("hash", "version_key"), match_keys)
    stamp = random.SystemRandom().getrandbits(62)
    backend.insert_many(connection, UNPAIRED, ("version_key", "change_stamp"), [(key, stamp) for key in entries])


def remove_entries(db: Transaction, version_keys: Collection[int]) -> None:
    db.backend.remove_documents(db.connection(), version_keys)
    for column in KEY_COLUMNS:
        table: Any = column.table
        db.execute(delete(table).where(db.backend.among(column, version_keys)))


def index_all_words(db: Transaction, on_progress: OnProgress) -> None:
    """Rebuild the word index in one transaction, for a database that nobody else is using."""
    db.execute(text(f"DELETE FROM {db.backend.index.description}"))
    db.execute(delete(SORT_KEYS))
    for found in indexed_versions(db, "Indexing", on_progress):
        _add_documents(db, {key: document_of(values) for key, values in found.items()})


def renew_match_keys(db: Transaction, keys_of: Callable[[Values], Set[int]], on_progress: OnProgress) -> None:
    """Rebuild the matcher's keys in one transaction. Every version then waits to be compared anew.

    Until then the old pairs stay, since recorded issues name their other record through them.
    """
    for table in (MATCH_KEYS, UNPAIRED):
        db.execute(delete(table))
    for found in indexed_versions(db, "Indexing for duplicates", on_progress):
        _add_match_keys(db, {key: keys_of(values) for key, values in found.items()})


def unlisted_parts(db: Transaction, documents: Mapping[int, Document]) -> set[str]:
    """The parts of these documents that belong in INDEXED_PARTS, and are not there."""
    parts, name = set().union(*documents.values()).difference(COLUMNS), INDEXED_PARTS.c.name
    return parts and parts.difference(db.connection().scalars(select(name).where(db.backend.among(name, parts))))


def _add_documents(db: Transaction, documents: Mapping[int, Document]) -> None:
    backend, connection = db.backend, db.connection()
    backend.add_documents(connection, documents)
    backend.insert_many(connection, SORT_KEYS, SORT_COLUMNS, [sort_row(*entry) for entry in documents.items()])
    backend.insert_many(connection, INDEXED_PARTS, ("name",), [(part,) for part in unlisted_parts(db, documents)])


def indexed_versions(db: Transaction, stage: str, on_progress: OnProgress) -> Iterator[Indexed]:
    """The values of all pending copies and current versions, some at a time."""
    last, total = 0, db.next_key(VERSIONS)
    while True:
        on_progress(stage, last, total)
        keys, found = indexed_after(db, last, 2000)
        if not keys:
            return
        if found:
            yield found
        last = keys[-1]


def indexed_after(db: Transaction, last: int, limit: int) -> tuple[list[int], Indexed]:
    """The next keys, and the values of those that can be read. Verify reports the others."""
    chosen = select(VERSIONS.c.key, type_coerce(VERSIONS.c.content, Text))
    chosen = chosen.where(VERSIONS.c.key > last, VERSIONS.c.slot.is_not(None)).order_by(VERSIONS.c.key).limit(limit)
    rows = db.connection().execute(chosen).all()
    return [key for key, _ in rows], {key: values for key, content in rows if (values := readable_values(content))}
