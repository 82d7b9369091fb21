"""Imports and batch edits, each of which can be undone as a whole."""

from functools import partial

from textual.app import ComposeResult

from editdesk.desk.batches import actions
from editdesk.desk.reading import history
from editdesk.desk.reading.history import HistoryFilter
from editdesk.model.record_ids import short_id
from editdesk.model.results.batches import BatchView
from editdesk.model.results.paging import Window
from editdesk.tui.actions.batch_edit import undo_batch
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.queue import show_records
from editdesk.tui.styled import BLANK, MUTED, WARNING, Piece, joined, line, moment, styled
from editdesk.tui.widgets.layout import split, toolbar
from editdesk.tui.widgets.pane import Block, Entry, Pane, section
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_EMPTY = (
    "There are no batches yet. Each import ({go.import}) is one, and so is each change to many records: "
    "mark some in the queue, the catalogue or the issues, and look for Batch among the actions."
)
_UNFINISHED = "It was stopped, or is still running. Each record that it has stored is whole, and it can be undone."
_CARRY_ON = "If {} imports the same again, it carries on."
_STEPS_READ = 40


def _standing(batch: BatchView) -> Piece:
    return ("undone", MUTED) if batch.undone else "" if batch.finished else ("! unfinished", WARNING)


def _no_batch(screen: "BatchesScreen") -> str | None:
    return needs_row(screen.rows)


def _why_not_undo(screen: "BatchesScreen") -> str | None:
    batch = screen.rows.current
    if batch and batch.kind == "undo":
        return "An undo cannot be undone; bring a record's earlier state back from its history."
    return _no_batch(screen)


class BatchesScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        columns: list[Column[BatchView]] = [
            Column("When", lambda batch: (moment(batch.at, self.app.session.now()), MUTED), 16),
            Column("Who", lambda batch: batch.actor, 12, snug=True),
            Column("Kind", lambda batch: (batch.kind, "$secondary"), 7, snug=True),
            Column("What", lambda batch: (batch.description or batch.name, MUTED if batch.undone else "")),
            Column("", _standing, 12, snug=True),
        ]
        self.rows = RowList(columns, lambda batch: batch.name, empty=_EMPTY, on_move=self._moved, on_open=self.show)
        self._pane = Pane()

    def body(self) -> ComposeResult:
        yield toolbar("Batches")
        yield split(self.rows, self._pane)

    async def load(self) -> None:
        await self.rows.load(partial(actions.batches, self.app.session))

    async def reload(self) -> None:
        await self.rows.reload()

    async def desk_changed(self) -> None:
        await self.reload()

    def _moved(self, batch: BatchView | None) -> None:
        self.app.background(self._pane, partial(self._describe, batch))

    async def _describe(self, batch: BatchView | None) -> None:
        if batch is None:
            self._pane.show([])
            return
        steps = await self.app.call(history.history, HistoryFilter(batch=batch.name), Window(limit=_STEPS_READ))
        titles = {step.record_id: step.title for step in steps if step.record_id}
        records = [Entry((short_id(record_id), MUTED), line(title), 11, 1) for record_id, title in titles.items()]
        blocks: list[Block] = [
            Entry("", line(batch.description or batch.kind.capitalize(), "bold"), 0, most_lines=3),
            joined([(batch.name, MUTED), _standing(batch)]),
        ]
        if not (batch.finished or batch.undone):
            advice = f" {_CARRY_ON.format(batch.actor)}" if batch.kind == "import" else ""
            blocks += [BLANK, styled((_UNFINISHED + advice, WARNING))]
        heading = "Its last records" if len(steps) == _STEPS_READ else "Its records"
        self._pane.show([*blocks, *section(heading, records)], subject=batch.name)

    @command("batches.undo", "Undo this batch", "u", why_not=_why_not_undo, footer="Undo")
    async def undo(self) -> None:
        if batch := self.rows.current:
            await undo_batch(self.app, batch)

    @command("batches.records", "List its records", "enter", why_not=_no_batch, footer="Records")
    async def show(self) -> None:
        if batch := self.rows.current:
            await show_records(self.app, f"batch:{batch.name}")

    @command("batches.history", "History of this batch", "H", why_not=_no_batch, footer="History")
    async def open_history(self) -> None:
        if batch := self.rows.current:
            await self.app.open("history", batch=batch.name)
