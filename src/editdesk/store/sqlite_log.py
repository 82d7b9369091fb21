"""Copying SQLite's write-ahead log into the database while bulk work prepares its next step."""

import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from threading import Thread

LONG_LOG_BYTES = 48_000_000
"""Copying should be seldom, since the steps of bulk work write the same pages of the indexes again and again."""


class LogCopier:
    def __init__(self, database: Path, connect: Callable[[], sqlite3.Connection]) -> None:
        self._log, self._connect = database.with_name(f"{database.name}-wal"), connect
        self._copying: Thread | None = None

    def start_if_long(self) -> None:
        """The file is cut to `LONG_LOG_BYTES` whenever the log starts afresh, so its size tells."""
        with suppress(OSError):
            if self._log.stat().st_size > LONG_LOG_BYTES:
                copying = Thread(target=self._copy, name="log copier")
                copying.start()
                self._copying = copying

    def wait(self) -> None:
        """The log starts afresh only if all of it has been copied when a change begins."""
        if copying := self._copying:
            copying.join()

    def _copy(self) -> None:
        # What cannot be copied now, as on a full disk, is safe in the log.
        with suppress(sqlite3.Error), closing(self._connect()) as connection:
            connection.execute("PRAGMA wal_checkpoint(PASSIVE)")
