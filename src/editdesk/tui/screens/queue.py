"""The queue: every pending copy that this person may see, by what it waits for."""

from dataclasses import replace
from functools import partial

from textual.app import ComposeResult

from editdesk.desk.reading import listing
from editdesk.model.record_ids import short_id
from editdesk.model.results.paging import Window
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.review import QueueTab
from editdesk.tui.actions.targets import Search
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.screens.base.record_list import TabbedListScreen, draft_or_live
from editdesk.tui.styled import ERROR, MUTED, WARNING, Piece, age
from editdesk.tui.text import records
from editdesk.tui.widgets.layout import split, toolbar
from editdesk.tui.widgets.rows import Column

_EMPTY = {
    QueueTab.MINE: "You have claimed nothing. Press {record.new} for a new record, {go.import} to import a file, "
    "or {tabs.next} for what waits for review.",
    QueueTab.TO_REVIEW: "Nothing waits for your review. Press {tabs.next} to see what waits for others.",
    QueueTab.WAITING: "Nothing waits for anyone else. What you submit shows here until it is committed.",
    QueueTab.PARKED: "Nothing is parked. Records that are with their authors, on hold, kept for a future collection "
    "or deleted show here.",
    QueueTab.ALL: "The queue is empty. Press {record.new} for a new record, or {go.import} to import a file.",
}
_AS_QUERY = {QueueTab.ALL: "", QueueTab.MINE: "owner:me"}
_EMPTY_LIST = "No pending copy is in this list now. Press {tabs.next} for the next."
_NO_MATCH = "Nothing in this tab matches. Press {tabs.next} for the next tab, or {filter.clear} to clear the filter."


def _owner(record: RecordView) -> Piece:
    owner = record.pending.owner if record.pending else None
    return ("you", "bold $primary") if record.situation.owns_copy else owner or ""


def _flags(record: RecordView) -> Piece:
    if record.errors:
        return f"✗{record.flags}", ERROR
    return str(record.flags or ""), WARNING


def _age(record: RecordView) -> Piece:
    return age(record.pending.since, record.situation.now) if record.pending else "", MUTED


_COLUMNS: tuple[Column[RecordView], ...] = (
    Column("ID", lambda record: (short_id(record.id), MUTED), 9),
    Column("Title", records.title_cell),
    Column("Creators", lambda record: (records.family_names(record.values), MUTED), 20, needs=110),
    Column(
        "Progress",
        lambda record: records.progress(record.pending) if record.pending else "",
        16,
        snug=True,
        only_if_varied=True,
    ),
    Column("Owner", _owner, 12, snug=True, only_if_varied=True),
    Column("!", _flags, 3, snug=True, right=True),
    Column("Age", _age, 4, snug=True, right=True),
)


class QueueScreen(TabbedListScreen):
    PENDING = True

    def __init__(self) -> None:
        super().__init__(_COLUMNS, "/ filter", {tab: _AS_QUERY.get(tab, "") for tab in QueueTab})

    @property
    def tab(self) -> QueueTab:
        """A saved list is of the whole queue."""
        return QueueTab.ALL if self.tabs.saved else QueueTab(self.tabs.active)

    def body(self) -> ComposeResult:
        yield toolbar(self.tabs, self.filter)
        yield split(self.rows, self.pane)

    async def load(self) -> None:
        self.tabs.show(active=await self.app.call(listing.first_tab_with_work))
        await super().load()

    async def show_matching(self, query: str) -> None:
        self.rows.empty = _NO_MATCH if query.strip() else _EMPTY_LIST if self.tabs.saved else _EMPTY[self.tab]
        self.show_saved_query()
        session, tab, query = self.app.session, self.tab, self.tabs.narrowed(query)
        await self.rows.load(
            partial(listing.queue, session, query, tab), partial(listing.queue_ids, session, query, tab)
        )
        self.count_later()

    async def reload(self, keep_current: bool = False) -> None:
        """A copy that one has just claimed stays under the cursor, so that the next key is for it."""
        row = self.rows.current
        if row and self.tab is not QueueTab.MINE and not keep_current:
            fresh = await self.app.call(draft_or_live, row.id)
            if keep_current := bool(fresh and fresh.situation.owns_copy):
                self.rows.window.rows[self.rows.window.index] = replace(
                    fresh or row, cursor=row.cursor, flags=row.flags
                )
        await super().reload(keep_current)

    async def as_search(self) -> Search | None:
        terms = _AS_QUERY.get(self.tab)
        # The queue lists its embargoed copies like any other.
        return None if terms is None else Search(f"{terms} {self.tabs.listed_query}".strip(), True, with_embargoed=True)

    async def count(self) -> None:
        counts = await self.app.call(listing.queue_counts, self.filter.value)
        await self.tabs.count({tab.value: count for tab, count in counts.items()})
        await self.explain_if_empty(listing.Reach.PENDING)

    def counted_tab(self) -> tuple[QueueTab | None, bool]:
        return self.tab, True


async def show_records(app: DeskShell, query: str) -> None:
    """List what a query finds: in the queue if any of it is pending, or else in the catalogue."""
    pending = await app.call(listing.queue, query, QueueTab.ALL, Window(limit=1))
    await app.open("queue" if pending else "catalogue")
    screen = app.desk_screen
    if isinstance(screen, TabbedListScreen):
        screen.tabs.show(active=QueueTab.MINE if pending and pending[0].situation.owns_copy else QueueTab.ALL)
        await screen.filter.set_text(query)
        await screen.show_matching(query)
