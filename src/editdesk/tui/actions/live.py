"""What can be done to live records."""

from collections.abc import Callable

from editdesk.desk.core.session import Session
from editdesk.desk.workflow import create, delete_and_archive, edit
from editdesk.model.results.views import RecordView
from editdesk.tui.actions.targets import Targets
from editdesk.tui.dialogs.form import read_day


async def revise(targets: Targets) -> None:
    await _start_copies(targets, edit.revise, "Started a revision of {}")


async def clone(targets: Targets) -> None:
    await _start_copies(targets, create.clone, "Cloned {}")


async def _start_copies(targets: Targets, start: Callable[[Session, str], RecordView], past: str) -> None:
    """One copy opens in the editor; several wait in the queue."""
    started: list[RecordView] = []
    await targets.apply(lambda session, record_id: started.append(start(session, record_id)), past)
    if targets.single:
        targets.to_open = started[0].id


async def delete(targets: Targets) -> None:
    consequence = "It leaves the catalogue. An inactive copy stays under Parked, and committing that restores it."
    if await targets.confirmed("Delete", consequence):
        await targets.apply(delete_and_archive.delete, "Deleted {}")


async def archive(targets: Targets) -> None:
    if await targets.confirmed("Archive", "Only those who may see the archive will find it. This cannot be undone."):
        await targets.apply(delete_and_archive.archive, "Archived {}")


async def approve_destruction(targets: Targets) -> None:
    await targets.apply_with_text(
        lambda session, record_id, typed: delete_and_archive.approve_destruction(session, record_id, read_day(typed)),
        "Approved {} for destruction",
        "Approve {} for destruction",
        "From which day may its files be destroyed? Until they are, the approval can be revoked.",
        value=targets.app.session.now().date().isoformat(),
    )


async def revoke_destruction(targets: Targets) -> None:
    await targets.apply(delete_and_archive.revoke_destruction, "Revoked the destruction of {}")


async def destruct(targets: Targets) -> None:
    if await targets.confirmed("Destruct", "The files of every version are destroyed for good. The metadata stays."):
        await targets.apply(delete_and_archive.destruct, "Destructed {}")
