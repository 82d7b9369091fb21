"""The base classes of the screens that list records, or rows that mention one."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

from editdesk.desk.core.session import Session
from editdesk.desk.reading import listing
from editdesk.model.errors import NotFound
from editdesk.model.results.views import Details, RecordView, Tombstone
from editdesk.model.workflow.review import QueueTab
from editdesk.tui.actions.count_list import CountedList, ask_field
from editdesk.tui.framework.commands import Offer, command
from editdesk.tui.screens.base.list_tabs import ListTabs
from editdesk.tui.screens.base.record_screen import RecordScreen
from editdesk.tui.styled import BLANK, MUTED, WARNING, line, styled
from editdesk.tui.text.records import summary
from editdesk.tui.widgets.boxes import FilterBox
from editdesk.tui.widgets.layout import set_title
from editdesk.tui.widgets.marked_rows import MarkedList
from editdesk.tui.widgets.pane import Pane
from editdesk.tui.widgets.rows import Column

_MOST_SECONDS_TO_DRAW = 0.25


class RecordListScreen(RecordScreen):
    """Records with a filter, marks and a side pane."""

    def __init__(self, columns: Sequence[Column[RecordView]], placeholder: str) -> None:
        super().__init__()
        self.rows = MarkedList(columns, lambda record: record.id, on_move=self._moved, on_open=self.open_record)
        self.pane = Pane()
        self.filter = FilterBox(self.show_matching, placeholder)
        self._fresher: tuple[RecordView, RecordView] | None = None
        """A row, and its record as the pane has since read it."""

    async def show_matching(self, query: str) -> None:
        raise NotImplementedError

    async def count(self) -> None:
        """Called once the rows are drawn."""

    def current_record(self) -> RecordView | None:
        row = self.rows.current
        return self._fresher[1] if self._fresher and self._fresher[0] is row else row

    def markable_rows(self) -> MarkedList[RecordView]:
        return self.rows

    def marked_ids(self) -> Sequence[str]:
        return list(self.rows.marks)

    def marked_records(self) -> Sequence[RecordView]:
        return [row for row in self.rows.window.rows if row.id in self.rows.marks] if self.rows.marks else ()

    async def reload(self, keep_current: bool = False) -> None:
        await self.rows.reload(keep_current=keep_current)
        self.count_later()

    async def desk_changed(self) -> None:
        await self.reload(keep_current=True)

    def count_later(self) -> None:
        self.app.background((self, "count"), self._count_once_drawn)

    async def _count_once_drawn(self) -> None:
        await self._rows_drawn()
        await self.count()

    async def _rows_drawn(self) -> None:
        """Wait for the rows to be drawn, which a read in another thread would slow down."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self.rows.wait_for_refresh(), _MOST_SECONDS_TO_DRAW)

    def _moved(self, row: RecordView | None) -> None:
        self.app.background(self.pane, partial(self._describe, row))

    async def _describe(self, row: RecordView | None) -> None:
        if row is None:
            self.pane.show([])
            return
        await self._rows_drawn()
        try:
            details = await self.app.call(_details, row.id, row.pending is not None)
        except NotFound:
            details = None
        if isinstance(details, Details):
            self._fresher = row, details.record
            blocks = summary(details, self.app.session.fields, self.app.session.now(), in_full=not row.pending)
            self.pane.show([*blocks, BLANK, line(details.record.id, MUTED)], subject=row.id)
        else:
            gone = f"It has left the {'queue' if row.pending else 'catalogue'}."
            self.pane.show([line(row.title, "bold"), styled((gone, WARNING))])


class TabbedListScreen(RecordListScreen):
    """The queue and the catalogue, which have saved lists and can be counted."""

    def __init__(self, columns: Sequence[Column[RecordView]], placeholder: str, tabs: Mapping[str, str]) -> None:
        super().__init__(columns, placeholder)
        self.tabs = ListTabs(tabs, self.PENDING, self.filter, self.show_matching)

    def counted_tab(self) -> tuple[QueueTab | None, bool]:
        """The queue's tab or None for the catalogue, and whether the list takes in embargoed matches."""
        raise NotImplementedError

    async def load(self) -> None:
        await self.tabs.read_lists()
        await self.show_matching("")

    async def reload(self, keep_current: bool = False) -> None:
        await self.tabs.read_lists()
        await super().reload(keep_current)

    def show_saved_query(self) -> None:
        set_title(self.rows, self.tabs.saved.query if self.tabs.saved else "")

    async def explain_if_empty(self, reach: listing.Reach) -> None:
        query = self.tabs.listed_query
        if self.rows.current is None and (hints := await self.app.call(listing.query_hints, query, reach)):
            self.rows.empty = " ".join(hints)
            self.rows.redraw()

    def footer_rank(self, offer: Offer) -> int | None:
        if offer.command.id == "filter.save_list":
            return 2 if self.filter.value.strip() else None
        return 2 if offer.command.id == "batch.count" else super().footer_rank(offer)

    @command("batch.count", "Count by a field", "N", footer="Count")
    async def count_by_field(self) -> None:
        if name := await ask_field(self.app, "Count by"):
            listed = CountedList(self.tabs.listed_query, *self.counted_tab(), self.filter.set_text)
            await self.app.open("counts", listed, name)


def _details(session: Session, record_id: str, pending: bool) -> Details | Tombstone:
    from editdesk.desk.reading import records  # 20 ms, which the first rows do not need

    return records.details(session, record_id, pending=pending, duplicates=pending)


def draft_or_live(session: Session, record_id: str) -> RecordView | None:
    from editdesk.desk.reading import records  # as above

    try:
        found = records.show(session, record_id, pending=None)
    except NotFound:
        return None
    return found if isinstance(found, RecordView) else None


class MentionsScreen(RecordScreen):
    """A list whose rows hold only a record's ID, such as the history and the inbox."""

    _mentioned: RecordView | None = None

    def current_record(self) -> RecordView | None:
        return self._mentioned

    def mention(self, record_id: str | None) -> None:
        """Make this the record that actions apply to. Keys wait until it has been read."""
        self.app.start(partial(self._read_mentioned, record_id))

    async def _read_mentioned(self, record_id: str | None) -> None:
        found = None
        try:
            found = await self.app.call(draft_or_live, record_id) if record_id else None
        finally:
            self._mentioned = found
