"""One database transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import FromClause, Table, func, insert, select
from sqlalchemy.orm import Session

from editdesk.store.engines.backend import Backend


class Transaction(Session):
    """An ORM session on one connection. `execute` first writes changes made to objects; `connection()` does not."""

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self._own_connection = backend.engine.connect()
        super().__init__(self._own_connection, expire_on_commit=False)

    def next_key(self, table: Table) -> int:
        return (self.scalar(select(func.max(table.c.key))) or 0) + 1

    def append(self, table: Table, **values: Any) -> int:
        """Insert a row under the next key, and return that key."""
        key = self.next_key(table)
        self.execute(insert(table), {"key": key, **values})
        return key

    def row_count(self, rows: FromClause) -> int:
        return self.scalar(select(func.count()).select_from(rows)) or 0

    @contextmanager
    def savepoint(self) -> Iterator[None]:
        """An error inside rolls back only what was done inside, in the tables and in the objects."""
        with self.begin_nested():
            self.connection()  # otherwise the savepoint is set only before the session's next statement
            yield

    def close(self) -> None:
        try:
            super().close()
        finally:
            self._own_connection.close()
