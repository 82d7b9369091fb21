"""What `verify` checks inside each database: its own structures, and what the indexes hold."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Set
from typing import Any, Protocol

from sqlalchemy import FromClause, Text, exists, select, text, type_coerce
from sqlalchemy.exc import DatabaseError

from editdesk.store.engines import postgres_word_index
from editdesk.store.engines.backend import Document
from editdesk.store.engines.sqlite_word_index import STORED_COLUMNS, row_of
from editdesk.store.engines.transaction import Transaction
from editdesk.store.index.entries import KEY_COLUMNS, unlisted_parts
from editdesk.store.index.sort_keys import sort_row
from editdesk.store.tables.duplicates import MATCH_KEYS
from editdesk.store.tables.index import SORT_KEYS
from editdesk.store.tables.records import VERSIONS


class Checks(Protocol):
    def damage(self) -> list[str]:
        """What the database finds wrong with itself."""

    def wrong_words(self, documents: Mapping[int, Document]) -> set[int]:
        """The versions for which the word index holds other words than these."""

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


def wrongly_listed(db: Transaction, documents: Mapping[int, Document]) -> set[int]:
    """The versions that have other sort keys, or a part that is not listed."""
    keys = SORT_KEYS.c
    rows = select(keys.version_key, keys.title, type_coerce(keys.others, Text))
    stored = set(map(tuple, db.execute(rows.where(keys.version_key.between(min(documents), max(documents))))))
    unlisted = unlisted_parts(db, documents)
    return {key for key, one in documents.items() if sort_row(key, one) not in stored or not unlisted.isdisjoint(one)}


def stray_entries(db: Transaction) -> set[int]:
    """The version keys in any index that are of no pending copy or current version."""
    strays: set[int] = set()
    for column in (checks_for(db).indexed_keys().c.rowid, *KEY_COLUMNS):
        belongs = exists().where(VERSIONS.c.key == column, VERSIONS.c.slot.is_not(None))
        strays.update(db.scalars(select(column).where(~belongs)))
    return strays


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
            f"SELECT rowid, {', '.join(STORED_COLUMNS)} FROM search WHERE rowid BETWEEN ? AND ?",
            (min(documents), max(documents)),
        )
        stored = {key: _filled(dict(zip(STORED_COLUMNS, texts, strict=True))) for key, *texts in rows}
        return {key for key, document in documents.items() if stored.get(key) != _filled(row_of(document))}

    def indexed_keys(self) -> FromClause:
        return self._index

    def words_are_broken(self) -> bool:
        """FTS5's own check needs the write lock, which would stop every editor. So this compares sums of the words."""
        try:
            self._run("CREATE VIRTUAL TABLE IF NOT EXISTS temp.terms USING fts5vocab(main, search, row)")
            rows = self._run(f"SELECT {', '.join(STORED_COLUMNS)} FROM search")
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
        return postgres_word_index.differing_keys(self._db.connection(), documents)

    def indexed_keys(self) -> FromClause:
        return postgres_word_index.owners()

    def words_are_broken(self) -> bool:
        return False

    def mend_words(self) -> None:
        self._db.execute(text("REINDEX TABLE search"))
