"""One transaction: statements on the tables and, for those who ask, a session of objects."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, CursorResult, Executable, ScalarResult, Table, func, insert, select

from editdesk.store.engines.backend import Backend

if TYPE_CHECKING:
    from sqlalchemy.orm import Session


class Transaction:
    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self._connection = backend.engine.connect()
        self._session: Session | None = None

    @property
    def objects(self) -> "Session":
        """Begun when it is first needed, since a list needs none and the ORM is slow to import."""
        if self._session is None:
            from sqlalchemy.orm import Session

            self._session = Session(self._connection, expire_on_commit=False, join_transaction_mode="rollback_only")
        return self._session

    def connection(self) -> Connection:
        """Unlike `execute`, it does not first write the changes made to objects."""
        return self._connection

    def flush(self) -> None:
        if self._session:
            self._session.flush()

    def execute(self, statement: Executable, values: Mapping[str, Any] | None = None) -> CursorResult[*tuple[Any, ...]]:
        """Gives plain rows. To select objects, use `objects`."""
        self.flush()
        return self._connection.execute(statement, values)

    def scalar(self, statement: Executable) -> Any:
        return self.execute(statement).scalar()

    def scalars(self, statement: Executable, values: Mapping[str, Any] | None = None) -> ScalarResult[Any]:
        return self.execute(statement, values).scalars()

    def next_key(self, table: Table) -> int:
        return (self.scalar(select(func.max(table.c.key))) or 0) + 1

    def append(self, table: Table, **values: Any) -> int:
        """Gives the new row's key."""
        key = self.next_key(table)
        self.execute(insert(table), {"key": key, **values})
        return key

    @contextmanager
    def savepoint(self) -> Iterator[None]:
        """An error takes back what was done inside, to the tables and to the objects."""
        with self.objects.begin_nested():
            self.objects.connection()  # the session would set it only before a statement of its own
            yield

    def commit(self) -> None:
        if self._session:
            self._session.commit()
        self._connection.commit()

    def close(self) -> None:
        try:
            if self._session:
                self._session.close()
        finally:
            self._connection.close()
