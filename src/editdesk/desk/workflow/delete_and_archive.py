"""Deleting, archiving and destructing a live record."""

from datetime import date

from sqlalchemy import select

from editdesk.desk.core.event_log import log_event
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_as_system, load_by_key
from editdesk.desk.core.record_action import LiveAction, RecordAction
from editdesk.desk.core.session import UserTransaction
from editdesk.desk.core.version_content import delete_files, open_copy, retire_current, set_record_values
from editdesk.model.errors import Refused
from editdesk.model.text import agreeing, counted
from editdesk.model.workflow.lifecycle import RESTING_STATUS, Lifecycle, Phase
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Progress, Source
from editdesk.store.queries.records import merged_into
from editdesk.store.tables.records import FILES, VERSIONS, File, Record


@RecordAction
def delete(loaded: LoadedRecord) -> None:
    """Its ID then leads to the tombstone. An inactive pending copy keeps its content, with the same access."""
    delete_quietly(loaded)
    loaded.notify([loaded.record.depositor], "deleted", "It was deleted from the catalogue.")


def delete_quietly(loaded: LoadedRecord) -> None:
    """Delete it without a notice to its depositor."""
    loaded.require(Action.DELETE)
    tx, record, current = loaded.tx, loaded.record, loaded.live
    children = loaded.children()
    if seen := sum(load_by_key(tx, child.key).current is not None for child in children):
        advice = agreeing(seen, "delete that or change its parent", "delete them or change their parent")
        raise Refused(f"It has {counted(seen, 'live child', 'live children')}; {advice} first.")
    for child in children:
        orphan = reparent(tx, child, None)
        orphan.notify([child.depositor], "detached", "Its parent was deleted, so it no longer has one.")
    before = loaded.state(current)
    copy = open_copy(loaded, current, Source.DELETED, Progress.INACTIVE)
    retire_current(loaded, heir=copy)
    record.alias = True
    log_event(tx, Action.DELETE, current, before, loaded.state(current) | {"progress": copy.progress})


def reparent(tx: UserTransaction, child: Record, parent_id: str | None) -> LoadedRecord:
    loaded = load_as_system(tx, child.key)
    with loaded.logging("reparent" if parent_id else "detach-from-parent", loaded.current or loaded.draft):
        set_record_values(loaded, {"parent": parent_id})
        child.parent = parent_id
    return loaded


@LiveAction
def archive(loaded: LoadedRecord) -> None:
    loaded.require(Action.ARCHIVE)
    with loaded.logging(Action.ARCHIVE, loaded.live):
        if loaded.record.lifecycle == Lifecycle.DESTRUCTED:
            loaded.record.phase = Phase.ARCHIVE
        else:
            loaded.move_to(Lifecycle.ARCHIVED)


@LiveAction
def approve_destruction(loaded: LoadedRecord, on: date | None = None) -> None:
    """It is due today, unless a day is given."""
    loaded.require(Action.APPROVE_DESTRUCTION)
    if on and on < loaded.tx.today:
        raise Refused(f"{on} is in the past; name today or a later day.")
    with loaded.logging(Action.APPROVE_DESTRUCTION, loaded.live):
        loaded.move_to(Lifecycle.APPROVED_FOR_DESTRUCTION)
        loaded.record.due_on = (on or loaded.tx.today).isoformat()


@LiveAction
def revoke_destruction(loaded: LoadedRecord) -> None:
    loaded.require(Action.REVOKE_DESTRUCTION)
    with loaded.logging(Action.REVOKE_DESTRUCTION, loaded.live):
        loaded.move_to(RESTING_STATUS[Phase(loaded.record.phase)])
        loaded.record.due_on = None


@LiveAction
def destruct(loaded: LoadedRecord) -> None:
    loaded.require(Action.DESTRUCT)
    if (loaded.record.due_on or "") > loaded.tx.today.isoformat():
        raise Refused(
            f"Its destruction is approved for {loaded.record.due_on}; wait, or revoke that and approve it again."
        )
    _destruct(loaded)


def destruct_by_last_file(loaded: LoadedRecord) -> None:
    if loaded.record.lifecycle != Lifecycle.APPROVED_FOR_DESTRUCTION or not loaded.tx.person.is_admin:
        loaded.require(Action.APPROVE_DESTRUCTION)
    if len(loaded.files(loaded.live)) != 1:
        raise Refused("That is not its last file; revise the record to detach it.")
    _destruct(loaded)


def _destruct(loaded: LoadedRecord) -> None:
    """Drop its files, and those of the records that were merged into it, which hold the same ones."""
    db, before = loaded.tx.db, loaded.state(loaded.live)
    loaded.move_to(Lifecycle.DESTRUCTED)
    loaded.record.due_on = None
    versions = select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(merged_into(db, loaded.record.key)))
    delete_files(loaded.tx, db.scalars(select(File).where(FILES.c.version_key.in_(versions))).all())
    log_event(loaded.tx, Action.DESTRUCT, loaded.live, before, loaded.state(loaded.live))
