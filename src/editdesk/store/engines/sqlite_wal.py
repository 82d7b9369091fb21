"""SQLite's write-ahead log: copying it in the background during bulk work, and reading when it cannot be written."""

import os
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from editdesk.store.engines.errand import Errand
from editdesk.store.failures import Failure

LONG_LOG_BYTES = 48_000_000
"""The size at which the log is copied. It is large, since bulk work writes the same index pages again and again."""
_WITHOUT_LOG, _INDEX_IN_MEMORY, _WITHOUT_LOCKS = "immutable=1", "readonly_shm=1", "vfs=unix-none"
_CANNOT_WRITE = {sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL}


class LogCopier:
    def __init__(self, database: Path, connect: Callable[[], sqlite3.Connection]) -> None:
        self._log, self._connect = database.with_name(f"{database.name}-wal"), connect
        self._copying = Errand("log copier", self._copy)

    def start_if_long(self) -> None:
        """The file is cut to `LONG_LOG_BYTES` whenever the log restarts, so a larger one means a long log."""
        with suppress(OSError):
            if self._log.stat().st_size > LONG_LOG_BYTES:
                self._copying.start()

    def wait(self) -> None:
        """The log starts afresh only if all of it has been copied when a change begins."""
        self._copying.wait()

    def _copy(self) -> None:
        # What cannot be copied now, as on a full disk, is safe in the log.
        with suppress(sqlite3.Error), closing(self._connect()) as connection:
            connection.execute("PRAGMA wal_checkpoint(PASSIVE)")


def could_not_write(error: BaseException) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _CANNOT_WRITE


class ReadOnlyConnection(sqlite3.Connection):
    """For a full or read-only disk. It serves one transaction, so that writing works again as soon as the disk does."""

    def __init__(self, path: Path, obstacle: Failure, timeout: float) -> None:
        self.obstacle = obstacle
        """Why there is no ordinary connection, and so why nothing can be written."""
        self._path, self._stamp, self._way = path, _stamp(path), _way_to_read(path)
        address = f"{path.absolute().as_uri()}?mode=ro&{self._way}"
        super().__init__(address, uri=True, timeout=timeout, isolation_level=None, check_same_thread=False)
        if self._way == _WITHOUT_LOCKS:
            self.execute("PRAGMA locking_mode = EXCLUSIVE")  # which keeps the log's index in memory

    def rollback(self) -> None:
        """Do nothing: SQLAlchemy rolls a new connection back, and this one's transaction must last."""

    def was_overtaken(self) -> bool:
        """Whether a writer changed the database file while this connection read it without locks."""
        return self._way != _INDEX_IN_MEMORY and _stamp(self._path) != self._stamp


def _way_to_read(path: Path) -> str:
    try:
        logged = Path(f"{path}-wal").stat().st_size
    except FileNotFoundError:
        logged = 0
    if not logged:
        return _WITHOUT_LOG
    # A connection without locks takes itself for the last, and would remove the log from a folder that let it.
    return _INDEX_IN_MEMORY if Path(f"{path}-shm").exists() or os.access(path.parent, os.W_OK) else _WITHOUT_LOCKS


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size
