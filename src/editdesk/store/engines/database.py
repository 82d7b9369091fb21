"""A desk's database, and beginning a transaction on it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from editdesk.model.errors import Unavailable
from editdesk.store.disk.writing import disk_errors, network_file_system
from editdesk.store.engines.backend import Backend
from editdesk.store.engines.sqlite import Sqlite
from editdesk.store.engines.transaction import Transaction
from editdesk.store.failures import Failure

DATABASE_FILE = "desk.db"
CROWDING_FILE = "desk.wait"
"""Touched whenever an editor has had to wait for the write lock."""
_SPARING_STEP = 300
_CROWDED_FOR = 60.0


class Database:
    def __init__(self, folder: Path, url: str = "", create: bool = False) -> None:
        self._crowding = folder / CROWDING_FILE
        self._sparing = False
        self.backend: Backend
        if url:
            from editdesk.store.engines.postgres import Postgres  # 21 ms, which a desk on SQLite is spared

            self.backend = Postgres(url, create)
        else:
            if kind := network_file_system(folder / DATABASE_FILE):
                raise Unavailable(
                    f"{folder} is on a network file system ({kind}), where SQLite can lose data; "
                    "keep the desk on a local disk, or make it with init --database postgresql://…."
                )
            if not create and not (folder / DATABASE_FILE).exists():
                raise Unavailable(f"{folder / DATABASE_FILE} is missing; put it back, or restore a backup.")
            self.backend = Sqlite(folder / DATABASE_FILE, create)

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        with self._transaction() as transaction, self.backend.reading(transaction.connection()):
            yield transaction

    @contextmanager
    def writing(self, bulk: bool = False) -> Iterator[Transaction]:
        """Writers take turns. `bulk` is for a step of long work, which gives way to editors."""
        with (
            self._transaction(changing=True) as transaction,
            self.backend.write_turn(transaction.connection(), bulk) as waited,
        ):
            if waited and not bulk:
                with suppress(OSError):
                    self._crowding.touch()
            yield transaction
            transaction.flush()
            with self._explaining(Failure.error_in_commit):
                transaction.commit()

    def step_size(self, alone: int, crowded: int) -> int:
        """How much long work should do in one transaction: little, if an editor has lately had to wait."""
        with suppress(OSError):
            if abs(time.time() - self._crowding.stat().st_mtime) < _CROWDED_FOR:  # a wrong clock may have dated it
                return crowded
        return min(alone, _SPARING_STEP) if self._sparing else alone

    def spare_memory(self) -> None:
        """Use small caches and short steps, at some cost to long work."""
        self._sparing = True
        self.backend.spare_memory()

    def after_bulk_work(self) -> None:
        with suppress(Unavailable), self._transaction() as transaction:  # the work is stored, and this only speeds it
            self.backend.after_bulk_work(transaction.connection())
            transaction.commit()

    def scrub(self) -> bool:
        """Whether all that has been deleted is now gone from the desk's folder. Writers wait meanwhile."""
        with suppress(Unavailable), self._transaction() as transaction:
            finished = self.backend.scrub(transaction.connection())
            transaction.commit()
            return finished
        return False

    def close(self) -> None:
        self.backend.engine.dispose()

    @contextmanager
    def _explaining(self, as_error: Callable[[Failure], Unavailable]) -> Iterator[None]:
        driver_error = self.backend.engine.dialect.loaded_dbapi.Error
        try:
            yield
        except DBAPIError as error:
            raise as_error(self.backend.explain(error.orig or error)) from error
        except driver_error as error:
            raise as_error(self.backend.explain(error)) from error

    @contextmanager
    def _transaction(self, changing: bool = False) -> Iterator[Transaction]:
        with self._explaining(lambda failure: failure.error(changing)), disk_errors("use the desk's folder", changing):
            transaction = Transaction(self.backend)
            try:
                yield transaction
            finally:
                # The outcome is settled by now, and a connection that cannot be closed is thrown away.
                with suppress(DBAPIError):
                    transaction.close()
