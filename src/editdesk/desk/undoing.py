"""Undoing a batch as a whole. Records whose values or files have changed since are left alone, and listed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select

from editdesk.desk import batches, editing, review
from editdesk.desk.batches import answers_for, apply_edit, batch_seen, plan_edit
from editdesk.desk.content import drop_copy
from editdesk.desk.deleting import delete, delete_quietly
from editdesk.desk.landing import land_revision
from editdesk.desk.rows import values_of
from editdesk.desk.seat import Seat
from editdesk.desk.viewing import seen_ids, seen_values, without_unseen_parent
from editdesk.desk.work import Work
from editdesk.model.differences import Change, changes_between
from editdesk.model.errors import NotFound, Refused
from editdesk.model.fields import Values
from editdesk.model.lifecycle import Phase, RegistryStatus
from editdesk.model.outcomes import BatchResult
from editdesk.model.permissions import Action
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.review import Progress
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import DISCARDED, RECORDS, VERSIONS

CREATING = ("import", "harvest")
_CHANGED = "It has been changed since, and is left alone."


@dataclass
class _Deed:
    """What the batch did to one record."""

    actions: list[str]
    before: Values | None
    commit: Any
    """Its event, if the batch committed the record."""


def undo(seat: Seat, name: str, preview: bool = False, on_progress: OnProgress = unwatched) -> BatchResult:
    with seat.reading() as visit:
        batch = visit.db.execute(select(BATCHES).where(BATCHES.c.name == name, batch_seen(visit))).first()
        if batch is None:
            raise NotFound(f'There is no batch "{name}"; see batch list.')
        if not answers_for(visit, batch.actor):
            raise Refused(f"Only {batch.actor}, their coordinator or an admin can undo that batch.")
        if batch.kind == "undo":
            raise Refused("An undo cannot be undone; bring a record's earlier state back from its history.")
        sight = visit.sight
        logged = EVENTS.join(sight.joined, EVENTS.c.version_key == VERSIONS.c.key)
        touched = select(RECORDS.c.id, RECORDS.c.parent).select_from(logged)
        still_there = VERSIONS.c.state != DISCARDED
        chosen = touched.where(EVENTS.c.batch_key == batch.key, sight.event, still_there).order_by(EVENTS.c.key.desc())
        record_ids = _children_first({row.id: row.parent for row in visit.db.execute(chosen)})

    def step(work: Work) -> tuple[Change, ...]:
        return _undo_record(work, _deed(work, batch.key), preview)

    in_order = record_ids[::-1] if preview else record_ids
    return batches.run(seat, "undo", f"Undo {name}", in_order, step, preview, on_progress, undoes=batch.key)


def _children_first(parents: Mapping[str, str | None]) -> list[str]:
    """A parent cannot be deleted before them, and may have come in after them."""

    def depth(record_id: str) -> int:
        line = [record_id]
        while (parent := parents[line[-1]]) in parents and parent not in line:
            line.append(parent or "")
        return len(line)

    return sorted(parents, key=depth, reverse=True)


def _deed(work: Work, batch_key: int) -> _Deed:
    rows = select(EVENTS, VERSIONS.c.state).join(VERSIONS, EVENTS.c.version_key == VERSIONS.c.key)
    events = work.visit.db.execute(rows.where(EVENTS.c.record_key == work.record.key).order_by(EVENTS.c.key)).all()
    own = [event for event in events if event.batch_key == batch_key]
    before = next((event.before["values"] for event in own if "values" in (event.before or ())), None)
    commit = next((event for event in own if event.action == Action.COMMIT), None)
    if work.unseen_copy:
        work.require(Action.REVISE)
    # What counts is the content: a commit or a claim changes none, and a discarded revision leaves none.
    last = own[-1].key
    left = next(event.after["values"] for event in reversed(events) if event.key <= last and _set_values(event, own))
    later = (event for event in events if event.key > last and event.state != DISCARDED)
    if left != values_of(work.record, work.foremost) or any(map(_changed_more_than_values, later)):
        raise Refused(_CHANGED)
    return _Deed([event.action for event in own], before, commit)


def _changed_more_than_values(event: Any) -> bool:
    """An import's own files are ingested after it."""
    return event.action == Action.WITHDRAW or (event.action != "ingest" and _changed_files(event))


def _changed_files(event: Any) -> bool:
    return any("files" in (side or ()) for side in (event.before, event.after))


def _set_values(event: Any, own: list[Any]) -> bool:
    return "values" in (event.after or ()) and event.version_key <= own[-1].version_key


def _undo_record(work: Work, deed: _Deed, preview: bool) -> tuple[Change, ...]:
    was = deed.commit.before if deed.commit else {}
    put_live = was.get("phase") == Phase.CONCEPT or was.get("registry_status") == RegistryStatus.ALIAS
    if deed.actions[0] in CREATING or (put_live and Action.SAVE not in deed.actions):
        return _remove(work, preview, keep_copy=deed.actions[0] not in CREATING)
    if deed.commit and _changed_files(deed.commit):
        # Its version would stay readable, and without any embargo that came with the files.
        raise Refused("Its commit changed its files, so it is left alone; revert it, or have that version withdrawn.")
    if deed.before is None:
        return _unsubmit(work, preview) if Action.SUBMIT in deed.actions else ()
    before = without_unseen_parent(deed.before, seen_ids(work.visit, [deed.before.get("parent")]))
    earlier = {change.field: change.before for change in changes_between(before, seen_values(work, work.foremost))}
    if preview:
        return plan_edit(work, earlier)
    was_live = work.copy is None
    changes = apply_edit(work, earlier)
    if was_live or Action.REVISE in deed.actions:
        land_revision(work, publish_now=was_live)
    return changes


def _remove(work: Work, preview: bool, keep_copy: bool) -> tuple[Change, ...]:
    if work.current and work.copy:
        raise Refused(_CHANGED)
    if work.visit.db.scalar(select(RECORDS.c.key).where(RECORDS.c.successor_key == work.record.key).limit(1)):
        raise Refused(_CHANGED)  # it now stands for a record that was merged into it
    was_live = work.current is not None
    work.require(Action.DELETE if was_live else Action.DISCARD)
    if not preview and was_live and keep_copy:
        delete.step(work)
    elif not preview and was_live:
        delete_quietly(work)  # its importer is told once, of the whole batch
        with work.logging(Action.DISCARD, work.draft):
            drop_copy(work)
    elif not preview:
        editing.discard_copy(work)
    return (Change("record", "live" if was_live else "pending", "deleted" if was_live else "discarded"),)


def _unsubmit(work: Work, preview: bool) -> tuple[Change, ...]:
    """Back to the progress that it had; a draft goes back to its author."""
    if work.copy is None:
        raise Refused("It has been committed since, and is left alone.")
    visit, copy = work.visit, work.draft
    own = (
        EVENTS.c.record_key == work.record.key,
        EVENTS.c.version_key == copy.key,
        EVENTS.c.action != Action.COMMENT.value,
    )
    last = visit.db.execute(select(EVENTS).where(*own).order_by(EVENTS.c.key.desc()).limit(1)).one()
    if last.action != Action.SUBMIT or last.batch_key is None:
        raise Refused("It has moved on since, and is left alone.")
    submitter, earlier = visit.adder(last.actor), Progress(last.before.get("progress", copy.progress))
    changes = (Change("progress", copy.progress, earlier),)
    if not preview:
        with work.logging("unsubmit", copy):
            if earlier is Progress.DRAFT:
                review.make_draft(work, submitter if submitter and submitter.active else visit.person)
            else:
                copy.progress = earlier
                copy.signoffs = {role: name for role, name in (copy.signoffs or {}).items() if name != last.actor}
    return changes
