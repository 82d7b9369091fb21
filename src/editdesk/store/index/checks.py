"""What `verify` checks inside each database: its own structures, and what the indexes hold."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Set
from typing import Any, Protocol

from sqlalchemy import FromClause, exists, select, text
from sqlalchemy.exc import DatabaseError

from editdesk.store.engines import postgres_word_index
from editdesk.store.engines.backend import INDEXED_FIELDS, Document
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.duplicates import MATCH_KEYS, PAIRS, UNPAIRED
from editdesk.store.tables.records import VERSIONS

_OPENING_WORDS = 16_000


class Checks(Protocol):
    def damage(self) -> list[str]:
        """What the database finds wrong with itself."""

    def wrong_words(self, documents: Mapping[int, Document]) -> set[int]:
        """The versions for which the word index holds neither these words nor their `opening`."""

    def indexed_keys(self) -> FromClause:
        """A table with the `rowid` of each version in the word index."""

    def words_are_broken(self) -> bool:
        """Whether looking a word up would disagree with the rows of the word index."""

    def mend_words(self) -> None: ...


def checks_for(db: Transaction) -> Checks:
    return (_SqliteChecks if db.backend.engine.dialect.name == "sqlite" else _PostgresChecks)(db)


def wrong_match_keys(db: Transaction, expected: Mapping[int, Set[int]]) -> set[int]:
    """The versions for which the matcher has other keys."""
    keys, stored = MATCH_KEYS.c, defaultdict(set)
    in_range = select(keys.version_key, keys.hash).where(keys.version_key.between(min(expected), max(expected)))
    for version_key, match_key in db.connection().execute(in_range):
        stored[version_key].add(match_key)
    return {key for key, wanted in expected.items() if stored[key] != wanted}


def stray_entries(db: Transaction) -> set[int]:
    """The version keys in any index that are of no pending copy or current version."""
    pairs = PAIRS.c
    columns = (MATCH_KEYS.c.version_key, UNPAIRED.c.version_key, pairs.a_key, pairs.b_key)
    strays: set[int] = set()
    for column in (checks_for(db).indexed_keys().c.rowid, *columns):
        belongs = exists().where(VERSIONS.c.key == column, VERSIONS.c.slot.is_not(None))
        strays.update(db.scalars(select(column).where(~belongs)))
    return strays


def opening(document: Document) -> Document:
    """The part of a long record that release 1.0 indexed. An entry with only that is not a fault."""
    kept, room = {}, _OPENING_WORDS
    for field, words in document.items():
        found = words.split()[:room]
        kept[field] = " ".join(found)
        room -= len(found)
    return kept


class _SqliteChecks:
    def __init__(self, db: Transaction) -> None:
        self._index = db.backend.index
        self._run = db.connection().exec_driver_sql

    def damage(self) -> list[str]:
        try:
            found = self._run("PRAGMA integrity_check(10)").scalars().all()
        except DatabaseError as error:
            return [_as_damage(error)]
        # Newer releases of SQLite look into the word index too, which has its own check and can be mended.
        return [line for line in found if line != "ok" and "fts5" not in line.lower()]

    def wrong_words(self, documents: Mapping[int, Document]) -> set[int]:
        rows = self._run(
            f"SELECT rowid, {', '.join(INDEXED_FIELDS)} FROM search WHERE rowid BETWEEN ? AND ?",
            (min(documents), max(documents)),
        )
        stored = {key: _filled(dict(zip(INDEXED_FIELDS, texts, strict=True))) for key, *texts in rows}
        differing = (key for key, document in documents.items() if stored.get(key) != _filled(document))
        return {key for key in differing if stored.get(key) != _filled(opening(documents[key]))}

    def indexed_keys(self) -> FromClause:
        return self._index

    def words_are_broken(self) -> bool:
        """FTS5's own check needs the write lock, which would stop every editor. So this compares sums of the words."""
        try:
            self._run("CREATE VIRTUAL TABLE IF NOT EXISTS temp.terms USING fts5vocab(main, search, row)")
            rows = self._run(f"SELECT {', '.join(INDEXED_FIELDS)} FROM search")
            in_rows = sum(sum(map(hash, " ".join(filter(None, row)).split())) for row in rows)
            in_index = sum(hash(term) * count for term, count in self._run("SELECT term, cnt FROM temp.terms"))
            return in_rows != in_index
        except DatabaseError as error:
            return bool(_as_damage(error))

    def mend_words(self) -> None:
        self._run("INSERT INTO search (search) VALUES ('rebuild')")


def _filled(document: Mapping[str, Any]) -> Document:
    return {field: words for field, words in document.items() if words}


def _as_damage(error: DatabaseError) -> str:
    """The message of an error that means damage. Any other error is raised again."""
    if getattr(error.orig, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_CORRUPT:
        raise error
    return str(error.orig)


class _PostgresChecks:
    """The server looks after its own pages and its GIN index; `pg_amcheck` is the tool for those."""

    def __init__(self, db: Transaction) -> None:
        self._db = db

    def damage(self) -> list[str]:
        invalid = text(
            "SELECT CAST(CAST(indexrelid AS regclass) AS text) FROM pg_index "
            "WHERE NOT indisvalid AND pg_table_is_visible(indrelid)"
        )
        return [f"the index {name} is invalid" for name in self._db.scalars(invalid)]

    def wrong_words(self, documents: Mapping[int, Document]) -> set[int]:
        connection = self._db.connection()
        differing = postgres_word_index.differing_keys(connection, documents)
        long = (key for key in differing if postgres_word_index.is_long(documents[key]))
        return differing - {
            key for key in long if postgres_word_index.has_just(connection, key, opening(documents[key]))
        }

    def indexed_keys(self) -> FromClause:
        return postgres_word_index.owners()

    def words_are_broken(self) -> bool:
        return False

    def mend_words(self) -> None:
        self._db.execute(text("REINDEX TABLE search"))
