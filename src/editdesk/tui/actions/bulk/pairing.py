"""Merging two records that the matcher has not paired."""

from editdesk.model.errors import Refused
from editdesk.model.record_ids import short_id
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.permissions import Action
from editdesk.tui.actions.finding import existing
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.screens.base.record_screen import RecordScreen
from editdesk.tui.widgets.marked_rows import MarkedList


async def merge_with(screen: RecordScreen) -> None:
    """The two marked records; or this one, and the marked one or one that is named."""
    app, marked, current = screen.app, list(screen.marked_ids()), screen.current_id() or ""
    if len(marked) > 2:
        raise Refused("Two records are merged at a time; mark only two.")
    if not await screen.before_action(Action.MERGE):
        return
    record_ids = marked if len(marked) == 2 else list(dict.fromkeys([current, *marked]))
    pair: list[RecordView] = [await app.call(existing, record_id) for record_id in record_ids]

    async def find(typed: str) -> None:
        pair.append(await app.call(existing, typed))

    title, intro = f"Merge {short_id(current)} with", "The two are shown side by side first."
    if len(pair) == 2 or await prompt(app, title, intro, hint="The other record's ID, or its start", submit=find):
        loser, survivor = sorted(pair, key=lambda record: record.situation.live)
        await app.open("merge", loser.id, survivor.id, on_settled=lambda settled: _unmark(screen))


def _unmark(screen: RecordScreen) -> None:
    if isinstance(rows := getattr(screen, "rows", None), MarkedList):
        rows.clear_marks()
