"""Which records a batch or an export is for."""

from dataclasses import dataclass

from editdesk.model.text import counted
from editdesk.tui.screens.records import RecordScreen
from editdesk.tui.widgets.marked_rows import MarkedList


@dataclass(frozen=True)
class Scope:
    ids: list[str]
    marked: bool

    def __str__(self) -> str:
        if self.marked:
            return counted(len(self.ids), "marked record")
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
        return Scope(list(screen.marked_ids()), marked=False)
    finally:
        rows.clear_marks()
