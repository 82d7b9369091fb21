"""The record's history, with its notes and comments."""

from functools import partial

from textual.app import ComposeResult

from editdesk.desk.reading import history
from editdesk.desk.reading.history import HistoryFilter
from editdesk.model.results.views import EventView
from editdesk.tui.actions.bring_back import offer_to_bring_back, why_not_restorable
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.tabs.base import NOT_SAVED, Tab
from editdesk.tui.text.events import event_blocks, event_columns, event_key
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.pane import Pane
from editdesk.tui.widgets.rows import RowList, needs_row


def _why_not_bring_back(tab: "HistoryTab") -> str | None:
    return needs_row(tab.rows) or why_not_restorable(tab.rows.current) or tab.editor.why_not_change()


class HistoryTab(Tab):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        columns = event_columns(editor.app.session.now, of_one_record=True)
        self.rows = RowList(columns, event_key, empty=NOT_SAVED, on_move=self._moved)
        self._pane = Pane()

    def compose(self) -> ComposeResult:
        yield boxed(self.rows)
        yield boxed(self._pane)

    async def read(self) -> None:
        if self.opened.id is None:
            self.rows.show([])
        elif self.rows.at_start:
            await self.rows.load(partial(history.history, self.editor.app.session, HistoryFilter(self.opened.id)))
        else:
            await self.rows.reload()

    def _moved(self, event: EventView | None) -> None:
        blocks = event_blocks(event, self.editor.app.session.now(), naming_record=False) if event else []
        self._pane.show(blocks, subject=event and event.cursor)

    @command("history.bring_back", "Bring this state back", "B", why_not=_why_not_bring_back, footer="Bring back")
    async def bring_back(self) -> None:
        if event := self.rows.current:
            await self.editor.saved_id()
            await offer_to_bring_back(self.editor.app, event)
