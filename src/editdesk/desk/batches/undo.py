"""Undoing a batch as a whole. Records whose values or files have changed since are left alone, and listed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import select

from editdesk.desk.batches.actions import apply_edit, may_manage_batches_of, plan_edit, run
from editdesk.desk.batches.chains import run_links
from editdesk.desk.batches.pair_decisions import DISMISS, MERGE, doubting_again, unmerging
from editdesk.desk.core.event_log import values_in
from editdesk.desk.core.file_details import restored_details
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.make_views import seen_values
from editdesk.desk.core.row_values import file_states, without_unseen_parent
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.desk.core.version_content import drop_copy
from editdesk.desk.workflow import edit, review
from editdesk.desk.workflow.commit import finish_own_revision
from editdesk.desk.workflow.delete_and_archive import delete, delete_quietly
from editdesk.model.errors import NotFound, Refused
from editdesk.model.files.states import FILE_DETAILS, FileState, differing, state_of
from editdesk.model.metadata.differences import Change, changes_between
from editdesk.model.metadata.fields import Values
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.redaction import REDACT
from editdesk.model.results.batches import BatchResult
from editdesk.model.workflow.eligibility import why_not_add
from editdesk.model.workflow.lifecycle import Phase, RegistryStatus
from editdesk.model.workflow.permissions import UPDATE, Action
from editdesk.model.workflow.review import Progress
from editdesk.store.queries.records import HistoryRow, seen_ids
from editdesk.store.queries.visibility_and_embargo import batch_seen
from editdesk.store.tables.history import BATCHES, EVENTS, Batch
from editdesk.store.tables.records import DISCARDED, RECORDS, VERSIONS

CREATING = ("import", "harvest")
_OF_PAIRS = {MERGE: unmerging, DISMISS: doubting_again}
_CHANGED = "It has been changed since, and is left alone."


@dataclass
class _BatchEffect:
    """What the batch did to one record."""

    actions: list[str]
    before: Values | None
    commit: HistoryRow | None
    """Its event, if the batch committed the record."""
    updated_files: bool


def undo(session: Session, name: str, preview: bool = False, on_progress: OnProgress = unwatched) -> BatchResult:
    with session.reading() as tx:
        batch = tx.db.scalar(select(Batch).where(BATCHES.c.name == name, batch_seen(tx.filters, tx.name)))
        if batch is None:
            raise NotFound(f'There is no batch "{name}"; see batch list.')
        if not may_manage_batches_of(tx, batch.actor):
            raise Refused(f"Only {batch.actor}, their coordinator or an admin can undo that batch.")
        if batch.kind == "undo":
            raise Refused("An undo cannot be undone; bring a record's earlier state back from its history.")
        undoing_pairs = _OF_PAIRS.get(batch.kind)
        if undoing_pairs:
            refuse(why_not_add(tx.person))
            links = undoing_pairs(tx, batch.key)
        else:
            record_ids = _records_of(tx, batch.key)
    if undoing_pairs:
        return run_links(session, "undo", f"Undo {name}", links, preview, on_progress, undoes=batch.key)

    def step(loaded: LoadedRecord) -> tuple[Change, ...]:
        return _undo_record(loaded, _effect_on(loaded, batch.key), preview)

    in_order = record_ids[::-1] if preview else record_ids
    return run(session, "undo", f"Undo {name}", in_order, step, preview, on_progress, undoes=batch.key, paged=True)


def _records_of(tx: UserTransaction, batch_key: int) -> list[str]:
    filters = tx.filters
    touched = select(RECORDS.c.id, RECORDS.c.parent).select_from(filters.events)
    chosen = touched.where(EVENTS.c.batch_key == batch_key, filters.event, VERSIONS.c.state != DISCARDED)
    return _children_first({row.id: row.parent for row in tx.db.execute(chosen.order_by(EVENTS.c.key.desc()))})


def _children_first(parents: Mapping[str, str | None]) -> list[str]:
    """Order IDs so that children are deleted before their parent, which may have been imported after them."""

    def depth(record_id: str) -> int:
        line = [record_id]
        while (parent := parents[line[-1]]) in parents and parent not in line:
            line.append(parent or "")
        return len(line)

    return sorted(parents, key=depth, reverse=True)


def _effect_on(loaded: LoadedRecord, batch_key: int) -> _BatchEffect:
    rows = loaded.history()
    own = [event for event in rows if event.batch_key == batch_key]
    before = next(filter(None, (values_in(event.before) for event in own)), None)
    commit = next((event for event in own if event.action == Action.COMMIT), None)
    if loaded.unseen_copy:
        loaded.require(Action.REVISE)
    # What counts is the content: a commit or a claim changes none, and a discarded revision leaves none.
    last = own[-1]
    earlier = (one for one in reversed(rows) if one.key <= last.key and one.version_key <= last.version_key)
    left = next(filter(None, (values_in(event.after) for event in earlier)))
    later = (event for event in rows if event.key > last.key and event.version_state != DISCARDED)
    if left != loaded.values or any(map(_changed_more_than_values, later)):
        raise Refused(_CHANGED)
    updated_files = any(event.action == UPDATE and _changed(event, FILE_DETAILS) for event in own)
    return _BatchEffect([event.action for event in own], before, commit, updated_files)


def _changed_more_than_values(event: HistoryRow) -> bool:
    """Ingest does not count, since an import's own files are ingested after the batch."""
    return event.action == Action.WITHDRAW or (event.action != "ingest" and _changed(event, "files", FILE_DETAILS))


def _changed(event: HistoryRow, *aspects: str) -> bool:
    return any(aspect in (side or ()) for side in (event.before, event.after) for aspect in aspects)


def _undo_record(loaded: LoadedRecord, effect: _BatchEffect, preview: bool) -> tuple[Change, ...]:
    was = (effect.commit.before if effect.commit else None) or {}
    put_live = was.get("phase") == Phase.CONCEPT or was.get("registry_status") == RegistryStatus.ALIAS
    if effect.actions[0] in CREATING or (put_live and Action.SAVE not in effect.actions):
        return _remove(loaded, preview, keep_copy=effect.actions[0] not in CREATING)
    if effect.actions == [Action.ASSIGN]:
        return _unassign(loaded, preview)
    if effect.commit and _changed(effect.commit, "files"):
        # Its version would stay readable, and without any embargo that came with the files.
        raise Refused("Its commit changed its files, so it is left alone; revert it, or have that version withdrawn.")
    if effect.updated_files and not effect.commit:
        return _drop_revision(loaded, effect, preview)
    files = was.get(FILE_DETAILS, ())
    if effect.before is None and not files:
        return _unsubmit(loaded, preview) if Action.SUBMIT in effect.actions else ()
    values = effect.before or loaded.values
    before = without_unseen_parent(values, seen_ids(loaded.tx.db, loaded.tx.filters, [values.get("parent")]))
    earlier = {
        change.field: change.before
        for change in changes_between(before, seen_values(loaded, loaded.draft_or_live), loaded.tx.fields)
    }
    of_files = _plan_file_details(loaded, files)
    if preview:
        return (*plan_edit(loaded, earlier), *of_files)
    was_live = loaded.copy is None
    changes = (*apply_edit(loaded, earlier), *of_files)
    if of_files:
        edit.edit.step(loaded)
        edit.restore_file_details(loaded, files, Action.SET_FILE)
    if was_live or Action.REVISE in effect.actions:
        finish_own_revision(loaded, publish_now=was_live)
    return changes


def _drop_revision(loaded: LoadedRecord, effect: _BatchEffect, preview: bool) -> tuple[Change, ...]:
    """The files that an update replaced are only in the live version, if there is one."""
    if loaded.copy is None or Action.REVISE not in effect.actions:
        raise Refused("The update changed its files, so it is left alone; update it from the earlier export.")
    loaded.require(Action.DISCARD)
    if not preview:
        edit.discard_copy(loaded)
    return (Change("revision", "pending", "discarded"),)


def _plan_file_details(loaded: LoadedRecord, earlier: Sequence[FileState]) -> tuple[Change, ...]:
    if not (restored := earlier and restored_details(loaded, earlier)):
        return ()
    loaded.require(Action.EDIT)
    now = [file for file in loaded.files(loaded.draft_or_live) if file.name in restored]
    then = [state_of(file.name, file.sha256, restored[file.name]) for file in now]
    before, after = differing(file_states(now), then)
    return (Change(FILE_DETAILS, before, after),)


def _remove(loaded: LoadedRecord, preview: bool, keep_copy: bool) -> tuple[Change, ...]:
    if loaded.current and loaded.copy:
        raise Refused(_CHANGED)
    if loaded.has_absorbed_others():
        raise Refused(_CHANGED)  # it now stands for a record that was merged into it
    was_live = loaded.current is not None
    loaded.require(Action.DELETE if was_live else Action.DISCARD)
    if not preview and was_live and keep_copy:
        delete.step(loaded)
    elif not preview and was_live:
        delete_quietly(loaded)  # its importer is told once, of the whole batch
        with loaded.logging(Action.DISCARD, loaded.draft):
            drop_copy(loaded)
    elif not preview:
        edit.discard_copy(loaded)
    return (Change("record", "live" if was_live else "pending", "deleted" if was_live else "discarded"),)


def _unassign(loaded: LoadedRecord, preview: bool) -> tuple[Change, ...]:
    _last_step(loaded.history(), Action.ASSIGN)
    loaded.require(Action.FORCE_RELEASE)
    changes = (Change("owner", loaded.draft.owner, None),)
    if not preview:
        review.release.step(loaded, force=True)
    return changes


def _unsubmit(loaded: LoadedRecord, preview: bool) -> tuple[Change, ...]:
    """Put a copy back to the progress that it had. A draft goes back to whoever submitted it."""
    if loaded.copy is None:
        raise Refused("It has been committed since, and is left alone.")
    tx, copy = loaded.tx, loaded.draft
    last = _last_step([event for event in loaded.history() if event.version_key == copy.key], Action.SUBMIT)
    submitter = tx.person if last.actor == tx.name else tx.adder(last.actor)
    earlier = Progress((last.before or {}).get("progress", copy.progress or ""))
    changes = (Change("progress", copy.progress, earlier),)
    if not preview:
        with loaded.logging("unsubmit", copy):
            if earlier is Progress.DRAFT:
                review.make_draft(loaded, submitter if submitter and submitter.active else tx.person)
            else:
                copy.progress = earlier
                copy.signoffs = {role: name for role, name in (copy.signoffs or {}).items() if name != last.actor}
    return changes


def _last_step(events: Sequence[HistoryRow], action: Action) -> HistoryRow:
    """Refuse unless the last event, comments aside, is this action of a batch."""
    steps = [event for event in events if event.action not in (Action.COMMENT, REDACT)]
    if not steps or steps[-1].action != action or steps[-1].batch_key is None:
        raise Refused("It has moved on since, and is left alone.")
    return steps[-1]
