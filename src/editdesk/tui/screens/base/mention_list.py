"""A list whose rows only mention a record, as steps of the history and notices do."""

from functools import partial

from editdesk.desk.core.session import Session
from editdesk.desk.reading import records
from editdesk.model.errors import NotFound
from editdesk.model.results.views import RecordView
from editdesk.tui.screens.base.record_screen import RecordScreen


def _draft_or_live(session: Session, record_id: str) -> RecordView | None:
    for pending in (True, False):
        try:
            found = records.show(session, record_id, pending=pending)
        except NotFound:
            continue
        return found if isinstance(found, RecordView) else None
    return None


class MentionsScreen(RecordScreen):
    _mentioned: RecordView | None = None

    def current_record(self) -> RecordView | None:
        return self._mentioned

    def mention(self, record_id: str | None) -> None:
        """Make this the record that actions apply to. Keys wait until it has been read."""
        self.app.start(partial(self._read_mentioned, record_id))

    async def _read_mentioned(self, record_id: str | None) -> None:
        found = None
        try:
            found = await self.app.call(_draft_or_live, record_id) if record_id else None
        finally:
            self._mentioned = found
