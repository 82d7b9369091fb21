"""A depositor's own records, with where each stands."""

from functools import partial

from textual.app import ComposeResult

from editdesk.desk.reading import deposits
from editdesk.model.metadata.citations import year
from editdesk.model.record_ids import short_id
from editdesk.model.results.views import RecordView
from editdesk.tui.framework.commands import Offer
from editdesk.tui.screens.base.record_list import RecordListScreen
from editdesk.tui.styled import MUTED
from editdesk.tui.text import records
from editdesk.tui.widgets.layout import split, toolbar
from editdesk.tui.widgets.rows import Column

_COLUMNS: tuple[Column[RecordView], ...] = (
    Column("ID", lambda record: (short_id(record.id), MUTED), 9),
    Column("Title", records.title_cell),
    Column("Year", lambda record: (year(record.values), MUTED), 4, needs=90),
    Column("State", records.deposit_state, 28, snug=True),
)
_EMPTY = "You have deposited nothing yet. Press {record.new} to start a record, attach its file, and submit it."
_NO_MATCH = "None of your deposits matches. Press {filter.clear} to clear the filter."
_IN_FOOTER = ("record.new", "record.submit", "record.edit", "record.comment", "record.open", "record.read_file")


class DepositsScreen(RecordListScreen):
    def __init__(self) -> None:
        super().__init__(_COLUMNS, "/ filter")

    def body(self) -> ComposeResult:
        yield toolbar("My deposits", self.filter)
        yield split(self.rows, self.pane)

    def footer_rank(self, offer: Offer) -> int | None:
        name = offer.command.id
        return _IN_FOOTER.index(name) if name in _IN_FOOTER else None if name == "mark.one" else len(_IN_FOOTER)

    async def load(self) -> None:
        await self.show_matching("")

    async def show_matching(self, query: str) -> None:
        self.rows.empty = _NO_MATCH if query.strip() else _EMPTY
        await self.rows.load(partial(deposits.deposits, self.app.session, query))

    async def reload(self, keep_current: bool = False) -> None:
        """A new deposit comes in at the top, and the cursor goes to it."""
        newest = self.rows.window.rows[:1]
        await super().reload(keep_current)
        if not keep_current and [one.id for one in self.rows.window.rows[:1]] != [one.id for one in newest]:
            await self.rows.first()
