"""SQLite: a file in WAL mode, with an FTS5 word index."""

import fcntl
import os
import random
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Integer,
    QueuePool,
    Table,
    column,
    create_engine,
    false,
    func,
    literal_column,
    select,
    table,
)

from editdesk.store.backend import LOCK_PATIENCE, AnyOf, Document, Phrase
from editdesk.store.tables import Word

MOST_EXPANSIONS = 200
_BULK_COURTESY = 0.25
"""Seconds that bulk work stands back for editors before it takes a turn anyway."""
_CAUSES = {
    sqlite3.SQLITE_FULL: "The disk is full, so nothing was changed; free some space and try again.",
    sqlite3.SQLITE_BUSY: "Another program has kept the database locked, so nothing was changed; end it and try again.",
    sqlite3.SQLITE_READONLY: "The desk's folder or database is read-only; use the account that owns it.",
    sqlite3.SQLITE_CANTOPEN: "The database cannot be opened; check that this account may write to the desk's folder.",
    sqlite3.SQLITE_IOERR: "The disk could not be read or written, so nothing was changed; check that it has space.",
    sqlite3.SQLITE_CORRUPT: "The database is damaged; run verify, and restore a backup.",
    sqlite3.SQLITE_NOTADB: "The database file is damaged or is not a database; restore a backup.",
}


class Sqlite:
    index: FromClause = table("search", column("rowid", Integer))

    def __init__(self, path: Path, create: bool = False) -> None:
        self.path = path
        self._create = create
        self.engine = create_engine("sqlite://", creator=self._connect, poolclass=QueuePool, max_overflow=-1)

    def _connect(self) -> sqlite3.Connection:
        address = f"{self.path.absolute().as_uri()}?mode={'rwc' if self._create else 'rw'}"
        connection = sqlite3.connect(
            address, uri=True, timeout=LOCK_PATIENCE, isolation_level=None, check_same_thread=False
        )
        if self._create:
            connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA foreign_keys = ON")
        return connection

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    @contextmanager
    def write_turn(self, connection: Connection, bulk: bool) -> Iterator[bool]:
        """SQLite's own waiting is slow to wake and unfair, so editors queue on a file that bulk work gives way to."""
        driver = cast(sqlite3.Connection, connection.connection.driver_connection)
        # Bulk work ends with an ordinary change, which takes all before it to the disk.
        connection.exec_driver_sql(f"PRAGMA synchronous = {'NORMAL' if bulk else 'FULL'}")
        if bulk:
            driver.execute("PRAGMA cache_size = -48000")
        turnstile = os.open(self.path.with_suffix(".turn"), os.O_RDWR | os.O_CREAT, 0o666)
        try:
            if bulk:
                _give_way(turnstile)
            else:
                fcntl.flock(turnstile, fcntl.LOCK_SH)
            yield _begin_immediate(driver)
        finally:
            os.close(turnstile)

    def insert_many(
        self, connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
    ) -> None:
        _insert(connection, f'INSERT INTO "{table.name}"', columns, rows)

    def add_documents(self, connection: Connection, documents: Mapping[int, Document]) -> None:
        vocabulary: set[str] = set()
        fields: dict[str, list[str | None]] = defaultdict(lambda: [None] * len(documents))
        for place, document in enumerate(documents.values()):
            for field, words in document.items():
                vocabulary.update(words)
                fields[field][place] = " ".join(words)
        rows = list(zip(documents, *fields.values(), strict=True))
        _insert(connection, "INSERT INTO search", ("rowid", *fields), rows)
        _insert(connection, "INSERT OR IGNORE INTO word", ("word",), [(word,) for word in sorted(vocabulary)])

    def matches(self, connection: Connection, wanted: Sequence[AnyOf]) -> ColumnElement[bool]:
        groups = [[form for phrase in group for form in _forms(connection, phrase)] for group in wanted]
        if not all(groups):
            return false()
        return literal_column("search").bool_op("MATCH")(" AND ".join(f"({' OR '.join(group)})" for group in groups))

    def lacks(self, content: ColumnElement[Any], field: str) -> ColumnElement[bool]:
        return func.json_type(content, f"$.{field}").is_(None)

    def after_bulk_work(self) -> None:
        pass

    def explain(self, error: BaseException) -> str:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        return _CAUSES.get(code, f"The database failed ({error}), and nothing was changed; run verify.")


def _insert(connection: Connection, verb: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    if rows:
        names, marks = ", ".join(f'"{name}"' for name in columns), ", ".join("?" * len(columns))
        connection.exec_driver_sql(f"{verb} ({names}) VALUES ({marks})", cast(Any, rows))


def _forms(connection: Connection, phrase: Phrase) -> list[str]:
    """FTS5 reads every entry of a prefix before it gives the first, but streams whole words: so spell them out."""
    *start, last = phrase.words
    endings = [f'{last}"']
    if phrase.prefix:
        word = Word.__table__.c.word
        known = select(word).where(word >= last, word < last + "\U0010ffff").limit(MOST_EXPANSIONS + 1)
        whole = connection.scalars(known).all()
        endings = [f'{last}"*'] if len(whole) > MOST_EXPANSIONS else [f'{found}"' for found in whole]
    scope = f"{{{' '.join(phrase.fields)}}}: " if phrase.fields else ""
    return [f'{scope}"{" ".join([*start, ending])}' for ending in endings]


def _give_way(turnstile: int) -> None:
    deadline = time.monotonic() + _BULK_COURTESY
    while time.monotonic() < deadline:
        try:
            fcntl.flock(turnstile, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(0.002)
        else:
            fcntl.flock(turnstile, fcntl.LOCK_UN)
            return


def _begin_immediate(driver: sqlite3.Connection) -> bool:
    began, waited = time.monotonic(), False
    driver.execute("PRAGMA busy_timeout = 0")
    try:
        while True:
            try:
                driver.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                elapsed, waited = time.monotonic() - began, True
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or elapsed > LOCK_PATIENCE:
                    raise
                time.sleep(random.uniform(0.5, 1.5) * min(0.001 + elapsed / 20, 0.02))
            else:
                return waited
    finally:
        driver.execute(f"PRAGMA busy_timeout = {int(LOCK_PATIENCE * 1000)}")
