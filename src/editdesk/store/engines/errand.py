"""Upkeep that the database does in the background, while bulk work prepares its next step."""

from collections.abc import Callable
from threading import Thread


class Errand:
    def __init__(self, name: str, work: Callable[[], None]) -> None:
        self._name, self._work = name, work
        self._running: Thread | None = None

    @property
    def is_running(self) -> bool:
        return self._running is not None and self._running.is_alive()

    def start(self) -> None:
        running = Thread(target=self._work, name=self._name)
        running.start()
        self._running = running

    def wait(self) -> None:
        if running := self._running:
            running.join()
