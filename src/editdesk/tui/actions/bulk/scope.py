"""Which records a batch or an export is for."""

from dataclasses import dataclass

from editdesk.desk.reading import listing
from editdesk.model.errors import Cancelled
from editdesk.model.text import agreeing, counted
from editdesk.tui.dialogs.choice import choose
from editdesk.tui.screens.base.record_screen import RecordScreen
from editdesk.tui.screens.catalogue import CatalogueScreen
from editdesk.tui.widgets.marked_rows import MarkedList


@dataclass(frozen=True)
class Scope:
    ids: list[str]
    marked: bool
    unlisted: int = 0
    """How many of them are under embargo, and not in the list."""

    def __str__(self) -> str:
        if self.marked:
            return counted(len(self.ids), "marked record")
        if self.unlisted:
            return f"all {len(self.ids):,} records, {self.unlisted:,} under embargo"
        return f"all {len(self.ids):,} records in this list" if len(self.ids) > 1 else "this record"


async def scope_of(screen: RecordScreen) -> Scope:
    """The marked records, or else all that the list holds under its filter."""
    if marked := screen.marked_ids():
        return Scope(list(marked), marked=True)
    rows = getattr(screen, "rows", None)
    if not isinstance(rows, MarkedList):
        return Scope([screen.current_id() or ""], marked=False)
    try:
        await rows.mark_all()
        listed = list(screen.marked_ids())
    finally:
        rows.clear_marks()
    if isinstance(screen, CatalogueScreen) and await takes_embargoed(screen):
        ids = await screen.app.call(listing.search_ids, screen.filter.value, True)
        return Scope(ids, marked=False, unlisted=len(set(ids) - set(listed)))
    return Scope(listed, marked=False)


async def takes_embargoed(screen: CatalogueScreen) -> bool:
    """For work on the whole list. It asks if the filter leaves embargoed matches out."""
    query = screen.filter.value
    if listing.takes_embargoed(query, screen.with_embargoed):
        return True
    more = await screen.app.call(listing.embargoed_count, query)
    if not more.number:
        return False
    them = agreeing(more.number, "it", "them")
    answer = await choose(
        screen.app,
        "Embargoed records",
        f"{more} more {agreeing(more.number, 'record matches', 'records match')} under embargo.",
        {"y": f"Take {them} in", "l": f"Leave {them} out"},
    )
    if answer is None:
        raise Cancelled("Nothing was done.")
    return answer == "y"
