"""Archiving and destruction."""

from datetime import date

from sqlalchemy import select

from editdesk.desk.acting import LiveAction
from editdesk.desk.content import drop_files
from editdesk.desk.finding import files_of
from editdesk.desk.journal import log_event
from editdesk.desk.work import Work
from editdesk.model.errors import Refused
from editdesk.model.lifecycle import RESTING_STATUS, Lifecycle, Phase
from editdesk.model.permissions import Action
from editdesk.store.objects import File
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS


@LiveAction
def archive(work: Work) -> None:
    work.require(Action.ARCHIVE)
    with work.logging(Action.ARCHIVE, work.live):
        if work.record.lifecycle == Lifecycle.DESTRUCTED:
            work.record.phase = Phase.ARCHIVE
        else:
            work.move_to(Lifecycle.ARCHIVED)


@LiveAction
def approve_destruction(work: Work, on: date | None = None) -> None:
    """Due today, unless a day is given."""
    work.require(Action.APPROVE_DESTRUCTION)
    if on and on < work.visit.today:
        raise Refused(f"{on} is in the past; name today or a later day.")
    with work.logging(Action.APPROVE_DESTRUCTION, work.live):
        work.move_to(Lifecycle.APPROVED_FOR_DESTRUCTION)
        work.record.due_on = (on or work.visit.today).isoformat()


@LiveAction
def revoke_destruction(work: Work) -> None:
    work.require(Action.REVOKE_DESTRUCTION)
    with work.logging(Action.REVOKE_DESTRUCTION, work.live):
        work.move_to(RESTING_STATUS[Phase(work.record.phase)])
        work.record.due_on = None


@LiveAction
def destruct(work: Work) -> None:
    work.require(Action.DESTRUCT)
    if (work.record.due_on or "") > work.visit.today.isoformat():
        raise Refused(
            f"Its destruction is approved for {work.record.due_on}; wait, or revoke that and approve it again."
        )
    _destruct(work)


def destruct_by_last_file(work: Work) -> None:
    if work.record.lifecycle != Lifecycle.APPROVED_FOR_DESTRUCTION or not work.visit.person.is_admin:
        work.require(Action.APPROVE_DESTRUCTION)
    if len(files_of(work, work.live)) != 1:
        raise Refused("That is not its last file; revise the record to detach it.")
    _destruct(work)


def _destruct(work: Work) -> None:
    """The records that were merged into it gave it their files, so they let go of them too."""
    db, before = work.visit.db, work.state(work.live)
    work.move_to(Lifecycle.DESTRUCTED)
    work.record.due_on = None
    holders = [work.record.key]
    while holders:
        versions = select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(holders))
        drop_files(work.visit, db.objects.scalars(select(File).where(FILES.c.version_key.in_(versions))).all())
        holders = list(db.scalars(select(RECORDS.c.key).where(RECORDS.c.successor_key.in_(holders))))
    log_event(work.visit, Action.DESTRUCT, work.live, before, work.state(work.live))
