"""Keeping unsaved text on disk, where it outlives a dropped connection or a kill."""

import threading

from editdesk.desk.core.session import Session
from editdesk.desk.workflow import unsaved_text
from editdesk.model.results.views import UnsavedText
from editdesk.tui.screens.editor.open_record import OpenRecord


class Keeper:
    """Its methods block, and are safe from any thread."""

    def __init__(self, session: Session, opened: OpenRecord) -> None:
        self._session, self._opened = session, opened
        self._text = unsaved_text.OpenText(session)
        self._on_disk: tuple[str, dict[str, str]] | None = None
        self._writing = threading.Lock()

    def write(self) -> None:
        """Whichever call comes last leaves the newest text."""
        with self._writing:
            newest = self._opened.id or unsaved_text.NEW, self._opened.typed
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
        found = unsaved_text.all_kept(self._session, self._opened.id or unsaved_text.NEW)
        return [text for text in found if not self._text.is_the_home_of(text)]

    def set_aside(self, texts: dict[str, str]) -> None:
        """As a kept text of its own."""
        aside = unsaved_text.OpenText(self._session)
        aside.keep(self._opened.id or unsaved_text.NEW, texts)
        aside.close()
