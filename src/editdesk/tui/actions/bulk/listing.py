"""Going to the records that a query finds."""

from typing import TYPE_CHECKING

from editdesk.desk.reading import listing
from editdesk.model.results.paging import Window
from editdesk.model.workflow.review import QueueTab
from editdesk.tui.screens.base.record_list import RecordListScreen
from editdesk.tui.screens.queue import QueueScreen

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp


async def show_batch_records(app: "DeskApp", batch: str) -> None:
    await show_records(app, f"batch:{batch}")


async def show_records(app: "DeskApp", query: str) -> None:
    """In the queue if any is pending, and else in the catalogue."""
    pending = await app.call(listing.queue, query, QueueTab.ALL, Window(limit=1))
    await app.open("queue" if pending else "catalogue")
    screen = app.desk_screen
    if isinstance(screen, RecordListScreen):
        await screen.filter.set_text(query)
    if isinstance(screen, QueueScreen):
        screen.tabs.show(active=QueueTab.MINE if pending[0].situation.owns_copy else QueueTab.ALL)
        await screen.show_matching(query)
