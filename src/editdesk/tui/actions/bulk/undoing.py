"""Undoing a batch, after a look at what that would change."""

from functools import partial
from typing import TYPE_CHECKING

from editdesk.desk.batches import actions
from editdesk.desk.batches import undo as undoing
from editdesk.desk.core.session import Session
from editdesk.model.errors import NotFound
from editdesk.model.results.batches import BatchView
from editdesk.model.results.paging import every
from editdesk.tui.actions.bulk.preview import run_previewed
from editdesk.tui.screens.base.desk_screen import DeskScreen

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp

_LONGEST_DESCRIPTION = 40


async def undo(app: "DeskApp", batch: BatchView) -> None:
    about = batch.description[:_LONGEST_DESCRIPTION] or batch.name
    what = f"Undo the {batch.kind} of {about}" if batch.kind in undoing.CREATING else f'Undo "{about}"'
    await run_previewed(app, what, partial(undoing.undo, app.session, batch.name), "Undid the batch for {}")


async def undo_last(screen: DeskScreen) -> None:
    await undo(screen.app, await screen.app.call(_last_own))


def _last_own(session: Session) -> BatchView:
    for batch in every(partial(actions.batches, session), page_size=50):
        if batch.actor == session.name and batch.kind != "undo" and not batch.undone:
            return batch
    raise NotFound("You have no batch to undo.")
