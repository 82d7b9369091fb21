"""SQLite: a file in WAL mode, with an FTS5 word index."""

import fcntl
import os
import random
import sqlite3
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, cast

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Integer,
    QueuePool,
    Select,
    Table,
    Text,
    column,
    create_engine,
    delete,
    event,
    false,
    func,
    literal_column,
    select,
    table,
    true,
    type_coerce,
)
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import ConnectionPoolEntry

from editdesk.store import failures
from editdesk.store.disk.writing import FREE_SPACE, why_unwritable
from editdesk.store.engines.backend import LOCK_PATIENCE, AnyOf, Document, ItemTest
from editdesk.store.engines.sqlite_wal import LONG_LOG_BYTES, LogCopier, ReadOnlyConnection, could_not_write
from editdesk.store.engines.sqlite_word_index import forms_of, row_of
from editdesk.store.failures import Failure
from editdesk.store.tables.base import stored_json

_MOST_PARAMETERS = 900
_FEW_MATCHES, _FEW_KEYS = 5000, 20_000
_PAGE_BYTES = 8192
"""A record with an abstract is half of the usual 4 KB, which would leave a third of each page empty."""
_EDITORS_LOG_PAGES = 2 * LONG_LOG_BYTES // _PAGE_BYTES
"""An editor who commits on a longer log must copy it into the database. That should fall to bulk work."""
_SPARING_BYTES = 12_000_000
_BULK_COURTESY = 0.25
"""Seconds that bulk work stands back for editors before it takes a turn anyway."""
_CAUSES = {
    sqlite3.SQLITE_FULL: Failure("The disk is full", FREE_SPACE, unwritable=True),
    sqlite3.SQLITE_BUSY: failures.LOCKED,
    sqlite3.SQLITE_READONLY: Failure(
        "The desk's folder or database is read-only", "use the account that owns it", unwritable=True
    ),
    sqlite3.SQLITE_CANTOPEN: Failure(
        "The database cannot be opened", "check that this account may write to the desk's folder", unwritable=True
    ),
    sqlite3.SQLITE_IOERR: Failure("The disk could not be read or written", "check that it has space", unwritable=True),
    sqlite3.SQLITE_CORRUPT: failures.DAMAGED,
    sqlite3.SQLITE_NOTADB: Failure("The database file is damaged or is not a database", "restore a backup"),
}
_TOO_MUCH = ("too large", "too many", "too big", "too deep", "too complex", "stack overflow", "at most")
_SUSPECT = ("no such table", "no such column", "has no column", "malformed", "constraint failed", "vtable constructor")
"""This and the list above are words of SQLite's messages, since most of these errors have the same code."""
_AFTER_LOGGING = (sqlite3.SQLITE_IOERR_FSYNC, sqlite3.SQLITE_IOERR_SHMSIZE, sqlite3.SQLITE_IOERR_SHMMAP)
"""Errors that come once a change is in the log, so that it may turn out to be stored."""
_OVERTAKEN = Failure("The desk became writable and was changed while it was being read", "try again")
_OPENING_TRIES = 10
_STEPS_BETWEEN_LOOKS = 10_000


class Sqlite:
    index: FromClause = table("search", column("rowid", Integer))
    cautions: Sequence[str] = ()

    def __init__(self, path: Path, create: bool = False) -> None:
        self.path = path
        self._create = create
        self.engine = create_engine("sqlite://", creator=self._connect_somehow, poolclass=QueuePool, max_overflow=-1)
        self._copier = LogCopier(path, self._connect)
        event.listen(self.engine, "engine_disposed", lambda _: self._copier.wait())
        event.listen(self.engine, "checkin", _drop_if_read_only)

    def _connect(self) -> sqlite3.Connection:
        address = f"{self.path.absolute().as_uri()}?mode={'rwc' if self._create else 'rw'}"
        return self._prepared(
            sqlite3.connect(address, uri=True, timeout=LOCK_PATIENCE, isolation_level=None, check_same_thread=False)
        )

    def _connect_somehow(self) -> sqlite3.Connection:
        if self._create:
            return self._connect()
        if not os.access(self.path, os.W_OK):  # SQLite would open it, and stay read-only for good
            return self._connect_to_read(why_unwritable(self.path.parent) or _CAUSES[sqlite3.SQLITE_READONLY])
        try:
            return self._connect()
        except sqlite3.Error as error:
            if not could_not_write(error):
                raise
            return self._connect_to_read(self.explain(error))

    def _connect_to_read(self, obstacle: Failure) -> sqlite3.Connection:
        """Open read-only and start reading, with retries, since another reader's attempt to open can be in the way."""
        for attempt in range(_OPENING_TRIES):
            time.sleep(attempt * random.uniform(0.002, 0.02))
            with suppress(sqlite3.OperationalError):
                connection = ReadOnlyConnection(self.path, obstacle, LOCK_PATIENCE)
                return self._prepared(connection, "BEGIN", "PRAGMA schema_version")
        raise obstacle.error()

    def _prepared(self, connection: sqlite3.Connection, *then: str) -> sqlite3.Connection:
        try:
            if self._create:
                connection.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
                connection.execute("PRAGMA journal_mode = WAL")
            if why_unwritable(self.path.parent):  # the system's temporary files may be on the same disk
                connection.execute("PRAGMA temp_store = MEMORY")
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute(f"PRAGMA journal_size_limit = {LONG_LOG_BYTES}")
            connection.execute("CREATE VIRTUAL TABLE temp.occurrences USING fts5vocab(main, search, instance)")
            for statement in then:
                connection.execute(statement)
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    @contextmanager
    def reading(self, connection: Connection) -> Iterator[None]:
        driver = connection.connection.driver_connection
        if not isinstance(driver, ReadOnlyConnection):
            connection.exec_driver_sql("BEGIN")
        try:
            yield
        finally:
            if isinstance(driver, ReadOnlyConnection) and driver.was_overtaken():
                raise _OVERTAKEN.error()

    @contextmanager
    def write_turn(self, connection: Connection, bulk: bool) -> Iterator[bool]:
        """SQLite's own waiting is slow to wake and unfair, so editors queue on a file that bulk work gives way to."""
        driver = cast(sqlite3.Connection, connection.connection.driver_connection)
        if isinstance(driver, ReadOnlyConnection):
            raise driver.obstacle.error(unchanged=True)
        # Bulk work ends with an ordinary change, which takes all before it to the disk.
        connection.exec_driver_sql(f"PRAGMA synchronous = {'NORMAL' if bulk else 'FULL'}")
        driver.execute(f"PRAGMA wal_autocheckpoint = {0 if bulk else _EDITORS_LOG_PAGES}")
        if bulk:
            driver.execute("PRAGMA cache_size = -48000")
            self._copier.wait()
        turnstile = os.open(self.path.with_suffix(".turn"), os.O_RDWR | os.O_CREAT, 0o666)
        try:
            if bulk:
                _give_way(turnstile)
            else:
                fcntl.flock(turnstile, fcntl.LOCK_SH)
            yield _begin_immediate(driver)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_READONLY:
                connection.invalidate()  # it may share a reader's index of the log, and would never write
            raise
        finally:
            os.close(turnstile)
        if bulk:
            self._copier.start_if_long()

    @contextmanager
    def time_limit(self, connection: Connection, seconds: float) -> Iterator[None]:
        driver, end = cast(sqlite3.Connection, connection.connection.driver_connection), time.monotonic() + seconds
        driver.set_progress_handler(lambda: time.monotonic() > end, _STEPS_BETWEEN_LOOKS)
        try:
            yield
        except DBAPIError as error:
            if getattr(error.orig, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
                raise TimeoutError from error
            raise
        finally:
            driver.set_progress_handler(None, 0)

    def insert_many(
        self, connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
    ) -> None:
        # On a failure the whole transaction goes, so FAIL spares SQLite from keeping what would undo one statement.
        _insert(
            connection, f'INSERT OR FAIL INTO "{table.name}"', dict(zip(columns, zip(*rows, strict=True), strict=False))
        )

    def add_documents(self, connection: Connection, documents: Mapping[int, Document]) -> None:
        rows = [row_of(document) for document in documents.values()]
        texts = {name: [row.get(name, "") for row in rows] for name in sorted(set().union(*rows))}
        _insert(connection, "INSERT INTO search", {"rowid": list(documents), **texts}, together=False)

    def remove_documents(self, connection: Connection, keys: Collection[int]) -> None:
        connection.execute(delete(cast(Table, self.index)).where(self.index.c.rowid.in_(keys)))

    def matches(self, connection: Connection, wanted: Sequence[AnyOf]) -> ColumnElement[bool]:
        groups = [[form for phrase in group for form in forms_of(connection, phrase)] for group in wanted]
        if not all(groups):
            return false()
        return literal_column("search").bool_op("MATCH")(" AND ".join(f"({' OR '.join(group)})" for group in groups))

    def has_words(
        self, connection: Connection, key: ColumnElement[Any], wanted: Sequence[AnyOf]
    ) -> ColumnElement[bool]:
        return key.in_(select(self.index.c.rowid).where(self.matches(connection, wanted)).correlate(None))

    def sieve(self, connection: Connection, matches: ColumnElement[bool], keys: Select[Any]) -> ColumnElement[bool]:
        rowid: ColumnElement[int] = self.index.c.rowid
        if connection.scalar(select(rowid).where(matches).limit(1).offset(_FEW_MATCHES)) is None:
            return true()
        first: int | None = connection.scalar(keys.order_by(*keys.selected_columns).limit(1))
        if first is None:
            return false()
        if connection.scalar(keys.limit(1).offset(_FEW_KEYS)) is not None:
            return rowid >= first
        # The sum keeps FTS5 from running the whole search again for each key.
        return (rowid >= first) & (rowid + 0).in_(keys.correlate(None))

    def lacks(self, content: ColumnElement[Any], field: str) -> ColumnElement[bool]:
        return func.json_type(content, f"$.{field}").is_(None)

    def bytewise(self, text: ColumnElement[Any]) -> ColumnElement[str]:
        return type_coerce(text, Text)

    def json_at(self, content: ColumnElement[Any], field: str) -> ColumnElement[str]:
        # Given two paths, json_extract leaves the values as JSON.
        return func.json_extract(content, f"$.{field}", "$[0]", type_=Text)

    def text_at(self, content: ColumnElement[Any], field: str) -> ColumnElement[str]:
        found = (func.json_extract(content, path, type_=Text) for path in (f"$.{field}[0]", f"$.{field}"))
        return func.coalesce(*found)

    def has_item(self, content: ColumnElement[Any], field: str, test: ItemTest) -> ColumnElement[bool]:
        item = func.json_each(content, f"$.{field}").table_valued("value", "type")
        return select(item.c.type).where(item.c.type == "text", test(type_coerce(item.c.value, Text))).exists()

    def holds(self, content: ColumnElement[Any], fields: Sequence[str], text: str) -> ColumnElement[bool]:
        field = func.json_each(content).table_valued("key", "fullkey")
        part = func.json_tree(content, field.c.fullkey).table_valued("type", "atom")
        found = select(part.c.type).select_from(field.join(part, true()))
        return found.where(field.c.key.in_(fields), part.c.type == "text", func.instr(part.c.atom, text) > 0).exists()

    def among(self, column: ColumnElement[Any], wanted: Collection[int] | Collection[str]) -> ColumnElement[bool]:
        """As one parameter, since the driver would keep a large compiled statement for each length."""
        return column.in_(select(func.json_each(stored_json(list(wanted))).table_valued("value").c.value))

    def spare_memory(self) -> None:
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.execute(f"PRAGMA soft_heap_limit = {_SPARING_BYTES}")  # it holds for the whole process

    def after_bulk_work(self, connection: Connection) -> None:
        pass

    def scrub(self, connection: Connection) -> bool:
        """Deleted text lingers in the word index's older segments, in free pages and in the log."""
        self._copier.wait()
        connection.exec_driver_sql("INSERT INTO search (search) VALUES ('optimize')")
        connection.exec_driver_sql("VACUUM")
        return not connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").one()[0]

    def explain(self, error: BaseException) -> Failure:
        code, detail = getattr(error, "sqlite_errorcode", 0), str(error)
        if could_not_write(error):
            failure = why_unwritable(self.path.parent) or _CAUSES[code & 0xFF]
            return replace(failure, may_have_stored=code in _AFTER_LOGGING)
        if known := _CAUSES.get(code & 0xFF):
            return known
        if any(words in detail for words in _TOO_MUCH):
            return failures.too_much(detail)
        return (failures.suspect if any(words in detail for words in _SUSPECT) else failures.unforeseen)(detail)


def _drop_if_read_only(connection: object, entry: ConnectionPoolEntry) -> None:
    if isinstance(connection, ReadOnlyConnection):
        entry.invalidate()


def _insert(connection: Connection, verb: str, columns: Mapping[str, Sequence[Any]], together: bool = True) -> None:
    """The driver is slow to bind None and to run a statement, so empty columns are left out and rows go together."""
    filled = {name: values for name, values in columns.items() if values.count(None) < len(values)}
    if not filled:
        return
    names, marks = ", ".join(f'"{name}"' for name in filled), f"({', '.join('?' * len(filled))})"
    rows = list(zip(*filled.values(), strict=True))
    size = _MOST_PARAMETERS // len(filled)
    whole = len(rows) - len(rows) % size if together else 0
    if whole:
        groups = [tuple(chain.from_iterable(rows[start : start + size])) for start in range(0, whole, size)]
        connection.exec_driver_sql(f"{verb} ({names}) VALUES {', '.join([marks] * size)}", groups)
    if rows[whole:]:
        connection.exec_driver_sql(f"{verb} ({names}) VALUES {marks}", rows[whole:])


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
