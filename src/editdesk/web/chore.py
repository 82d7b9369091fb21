"""Work that the site does beside its requests."""

import logging
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Lock, Thread

from editdesk.model.errors import DeskError

_LONGEST_PAUSE = 60.0
_log = logging.getLogger(__name__)


class Chore:
    """Runs in a thread when asked, and again after a failure. While there is nothing to do, there is no thread."""

    def __init__(self, name: str, work: Callable[[], None], delay: float = 0.0) -> None:
        self._name, self._work, self._delay = name, work, delay
        self._lock, self._asked = Lock(), False
        self._thread: Thread | None = None
        self._settled = Event()
        self._settled.set()
        self.stopping = Event()

    def ask(self) -> None:
        with self._lock:
            self._asked = True
            if self._thread is None and not self.stopping.is_set():
                thread = Thread(target=self._run, name=self._name, daemon=True)
                with suppress(RuntimeError):  # no thread can be had just now, and the next to ask tries again
                    thread.start()
                    self._thread = thread
                    self._settled.clear()

    def wait(self, seconds: float) -> None:
        """Until the work is done, or has failed once."""
        self._settled.wait(seconds)

    def stop(self) -> None:
        self.stopping.set()
        if thread := self._thread:
            thread.join()

    def _run(self) -> None:
        failures = 0
        while self._take_turn():
            if self.stopping.wait(min(2.0 ** min(failures - 1, 10), _LONGEST_PAUSE) if failures else self._delay):
                continue
            try:
                self._asked = False
                self._work()
                failures = 0
            except Exception as error:
                if not failures and not self.stopping.is_set():
                    unforeseen = not isinstance(error, DeskError)
                    _log.warning("%s failed, and will be tried again: %s", self._name, error, exc_info=unforeseen)
                self._asked, failures = True, failures + 1
                self._settled.set()

    def _take_turn(self) -> bool:
        with self._lock:
            if self._asked and not self.stopping.is_set():
                return True
            self._thread = None
            self._settled.set()
            return False
