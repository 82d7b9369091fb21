"""Keeping unsaved text on disk, where it outlives a dropped connection or a kill."""

import threading

from editdesk.desk import unsaved
from editdesk.desk.seat import Seat
from editdesk.model.views import UnsavedText
from editdesk.tui.screens.editor.open_record import OpenRecord


class Keeper:
    """Its methods block, and are safe from any thread."""

    def __init__(self, seat: Seat, opened: OpenRecord) -> None:
        self._seat, self._opened = seat, opened
        self._text = unsaved.OpenText(seat)
        self._on_disk: tuple[str, dict[str, str]] | None = None
        self._writing = threading.Lock()

    def write(self) -> None:
        """Whichever call comes last leaves the newest text."""
        with self._writing:
            newest = self._opened.id or unsaved.NEW, self._opened.typed
            if self._on_disk != newest:
                self._text.keep(*newest)
                self._on_disk = newest

    def close(self) -> None:
        try:
            self.write()
        finally:
            with self._writing:
                self._text.close()

    def others(self) -> list[UnsavedText]:
        """What earlier sittings and other terminals have kept for this record, or for new ones if it is new."""
        found = unsaved.all_kept(self._seat, self._opened.id or unsaved.NEW)
        return [text for text in found if not self._text.is_the_home_of(text)]

    def set_aside(self, texts: dict[str, str]) -> None:
        """As a kept text of its own."""
        aside = unsaved.OpenText(self._seat)
        aside.keep(self._opened.id or unsaved.NEW, texts)
        aside.close()
