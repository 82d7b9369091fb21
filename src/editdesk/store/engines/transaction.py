"""One database transaction. Long work makes its changes `in_memory`, so that many are written together."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import TYPE_CHECKING, Any, TypeVar

from sqlalchemy import Connection, FromClause, Table, func, insert, select
from sqlalchemy.orm import Session

from editdesk.store.engines.backend import Backend

Item = TypeVar("Item")
Writer = Callable[["Transaction", Sequence[Item]], None]


class NeedsDatabase(Exception):
    """Work `in_memory` has come to something that cannot be done there."""


class Transaction(Session):
    """An ORM session on one connection. `execute` first writes changes made to objects; `connection()` does not."""

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self._own_connection = backend.engine.connect()
        self._in_memory: list[object] | None = None
        """The objects that the work in memory may change, or None outside such work."""
        self._put_off: list[tuple[Writer[Any], Any]] = []
        self._free_keys: dict[Table, int] = {}
        """For the tables in which rows that are not yet written have taken keys."""
        self.rolled_back = False
        """Whether a savepoint has been rolled back in the database, after which every object must be read again."""
        super().__init__(self._own_connection, expire_on_commit=False)

    def next_key(self, table: Table) -> int:
        return (self.scalar(select(func.max(table.c.key))) or 0) + 1

    def take_key(self, table: Table) -> int:
        """The next key, for a row that the caller adds at once."""
        if self._in_memory is None:
            return self.next_key(table)
        if (key := self._free_keys.get(table)) is None:
            with self.no_autoflush:
                key = self.next_key(table)
        self._free_keys[table] = key + 1
        return key

    def append(self, table: Table, **values: Any) -> int:
        """Insert a row under the next key, and return that key."""
        key = values["key"] = self.take_key(table)
        self.write(_inserter(table), values)
        return key

    def write(self, writer: Writer[Item], item: Item) -> None:
        """At once or, in memory, at the next flush: after the objects, and with the writer's other items."""
        if self._in_memory is None:
            writer(self, [item])
        else:
            self._put_off.append((writer, item))

    def row_count(self, rows: FromClause) -> int:
        return self.scalar(select(func.count()).select_from(rows)) or 0

    @contextmanager
    def in_memory(self, *objects: object) -> Iterator[None]:
        """Change these objects, `add` others and `write`, without a statement. An error takes all of that back.

        Any other use of the database raises `NeedsDatabase`, since it would miss what is not yet written. A read that
        does not mind can be made under `no_autoflush`.
        """
        self._in_memory = list(objects)
        try:
            with self._taken_back_on_error(self._in_memory):
                yield
        finally:
            self._in_memory = None

    @contextmanager
    def savepoint(self) -> Iterator[None]:
        """An error inside rolls back only what was done inside, in the tables and in the objects."""
        if self._in_memory is not None:
            with self._taken_back_on_error(self._in_memory):
                yield
            return
        try:
            with self.begin_nested():
                self.connection()  # otherwise the savepoint is set only before the session's next statement
                yield
        except Exception:
            self.rolled_back = True
            raise

    @contextmanager
    def _taken_back_on_error(self, objects: list[object]) -> Iterator[None]:
        states, put_off, free_keys = [vars(one).copy() for one in objects], len(self._put_off), self._free_keys.copy()
        try:
            yield
        except Exception:
            while len(objects) > len(states):
                self.expunge(objects.pop())
            for one, state in zip(objects, states, strict=True):
                for name, value in state.items():
                    if vars(one)[name] is not value:
                        setattr(one, name, value)
            del self._put_off[put_off:]
            self._free_keys = free_keys
            raise

    def flush(self, objects: Sequence[Any] | None = None) -> None:
        """Every `execute` calls this first."""
        self._require_database()
        super().flush()
        items = defaultdict(list)
        for writer, item in self._put_off:
            items[writer].append(item)
        self._put_off, self._free_keys = [], {}
        for writer, its_items in items.items():
            writer(self, its_items)

    def add(self, instance: object, *, _warn: bool = True) -> None:
        super().add(instance)
        if self._in_memory is not None:
            self._in_memory.append(instance)

    def delete(self, instance: object) -> None:
        self._require_database()
        super().delete(instance)

    if not TYPE_CHECKING:  # which keeps the library's signature

        def get(self, *args, **kwargs):
            self._require_database()  # even for an object that is at hand, since a change to it could not be taken back
            return super().get(*args, **kwargs)

    def connection(self, *args: Any, **kwargs: Any) -> Connection:
        self._require_database()
        return super().connection(*args, **kwargs)

    def close(self) -> None:
        try:
            super().close()
        finally:
            self._own_connection.close()

    def _require_database(self) -> None:
        if self._in_memory is not None:
            raise NeedsDatabase


@cache
def _inserter(table: Table) -> Writer[Mapping[str, Any]]:
    return partial(_insert_rows, table)


def _insert_rows(table: Table, db: Transaction, rows: Sequence[Mapping[str, Any]]) -> None:
    if len(rows) == 1:
        db.execute(insert(table), rows[0])
        return
    connection, columns = db.connection(), []
    for column in table.columns:
        default, as_stored = getattr(column.default, "arg", None), column.type.bind_processor(connection.dialect)
        values = [row.get(column.name, default) for row in rows]
        columns.append(map(as_stored, values) if as_stored else values)
    db.backend.insert_many(connection, table, table.columns.keys(), list(zip(*columns, strict=True)))
