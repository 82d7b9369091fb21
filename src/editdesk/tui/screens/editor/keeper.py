"""Keeping unsaved text on disk, where it outlives a dropped connection or a kill."""

import threading
import time

from editdesk.desk import unsaved
from editdesk.desk.seat import Seat
from editdesk.tui.screens.editor.open_record import OpenRecord


class Keeper:
    def __init__(self, seat: Seat, opened: OpenRecord) -> None:
        self._seat, self._opened = seat, opened
        self.new_name = f"{unsaved.NEW}-{time.time_ns()}"
        """What it is kept under until the record has an ID."""
        self.shelved: dict[str, str] = {}
        """Text from an earlier sitting, which has been neither restored nor dropped."""
        self._on_disk: tuple[str, dict[str, str]] | None = None
        self._writing = threading.Lock()

    def adopt(self, name: str, texts: dict[str, str]) -> None:
        """Take charge of what an earlier sitting kept."""
        self.shelved, self._on_disk = texts, (name, texts)
        if name.startswith(unsaved.NEW):
            self.new_name = name

    def write(self) -> None:
        """Blocking, and safe from any thread: whichever call comes last leaves the newest text."""
        with self._writing:
            name, texts = self._opened.id or self.new_name, self.shelved | self._opened.typed
            if self._on_disk == (name, texts):
                return
            if texts:
                unsaved.keep(self._seat, name, texts)
            if self._on_disk and (not texts or self._on_disk[0] != name):
                unsaved.forget(self._seat, self._on_disk[0])
            self._on_disk = (name, texts) if texts else None
