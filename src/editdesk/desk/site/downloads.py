"""Counting downloads in memory, and storing the counts when the database has time for them."""

from collections import Counter
from datetime import date
from itertools import islice
from threading import Lock

from editdesk.desk.core.session import OpenDesk, Session
from editdesk.model.errors import OutcomeUnknown
from editdesk.store.queries.site.downloads import add_downloads

_AT_ONCE = 200


class DownloadTally:
    def __init__(self) -> None:
        self._waiting = Counter[tuple[str, str]]()
        self._lock = Lock()

    def add(self, record_id: str, day: date) -> None:
        with self._lock:
            self._waiting[day.isoformat(), record_id] += 1

    def store(self, desk: OpenDesk) -> None:
        """If it raises, what is not stored is kept for the next try."""
        while step := self._take():
            try:
                with Session(desk, None).writing(bulk=True) as tx:
                    add_downloads(tx.db, step)
            except OutcomeUnknown:  # better to miss a few than to count them twice
                raise
            except Exception:
                with self._lock:
                    self._waiting.update(step)
                raise

    def _take(self) -> dict[tuple[str, str], int]:
        with self._lock:
            return {key: self._waiting.pop(key) for key in list(islice(self._waiting, _AT_ONCE))}
