"""Undoing a batch, after a look at what that would change."""

from functools import partial
from typing import TYPE_CHECKING

from editdesk.desk import batches, undoing
from editdesk.desk.seat import Seat
from editdesk.model.errors import NotFound
from editdesk.model.outcomes import BatchView
from editdesk.model.paging import every
from editdesk.tui.screens.base import DeskScreen
from editdesk.tui.screens.bulk.preview import run_previewed

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp

_LONGEST_DESCRIPTION = 40


async def undo(app: "DeskApp", batch: BatchView) -> None:
    about = batch.description[:_LONGEST_DESCRIPTION] or batch.name
    what = f"Undo the {batch.kind} of {about}" if batch.kind in undoing.CREATING else f'Undo "{about}"'
    await run_previewed(app, what, partial(undoing.undo, app.seat, batch.name), "Undid the batch for {}")


async def undo_last(screen: DeskScreen) -> None:
    await undo(screen.app, await screen.app.call(_last_own))


def _last_own(seat: Seat) -> BatchView:
    for batch in every(partial(batches.batches, seat), page_size=50):
        if batch.actor == seat.name and batch.kind != "undo" and not batch.undone:
            return batch
    raise NotFound("You have no batch to undo.")
