"""Revising a record by a later export or harvest of its repository, unless it has been edited here since."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import select

from editdesk.desk.batches.actions import plan_edit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.batches.undo import CREATING, UPDATE
from editdesk.desk.core.event_log import log_event, values_in
from editdesk.desk.core.field_guards import checked_values
from editdesk.desk.core.file_guards import taken_down
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.row_values import file_states
from editdesk.desk.core.session import UserTransaction
from editdesk.desk.core.version_content import store_values
from editdesk.desk.imports import later_files
from editdesk.desk.imports.admission import Admitted
from editdesk.desk.imports.later_files import LaterFile
from editdesk.desk.workflow import edit, review
from editdesk.model.errors import Refused
from editdesk.model.files.states import FILE_DETAILS, FileState
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.fields import Values
from editdesk.model.progress import Warn
from editdesk.model.results.exchange import Incoming
from editdesk.model.workflow.lifecycle import VersionState
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import PARKED, Progress
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import DISCARDED, VERSIONS

OnRevised = Callable[[UserTransaction, int], None]
"""Is given the record's key, in the transaction that revises it."""
_EDITED = "It has been edited here since it was imported, and is left alone."
_OF_THIS_DESK = ("parent", "confidential", "authority")
"""An export does not take these away."""


class Revised(NamedTuple):
    changed: bool
    progress: str | None
    """That of its pending copy, if it has one."""


@dataclass
class _AsImported:
    """A record as the last import or harvest left it, of those that have not been undone or discarded."""

    values: Values | None = None
    files: Iterable[FileState] = ()
    note: str | None = None


@dataclass
class _Plan:
    changes: Values = field(default_factory=dict)
    files: list[LaterFile] | None = None
    """None if they stay as they are."""
    note: str | None = None
    """If the source has something new for the history."""


class LaterExports:
    def __init__(self, batch: RunningBatch, warn: Warn, dry_run: bool, lists_every_edit: bool) -> None:
        """Without `lists_every_edit`, an edited record is refused only if its source has changed too."""
        self._batch, self._session, self._warn = batch, batch.session, warn
        self._dry_run, self._lists_every_edit = dry_run, lists_every_edit

    def revise(self, record_id: str, incoming: Incoming, admitted: Admitted, on_revised: OnRevised | None) -> Revised:
        """Raises Refused, with the reason, if the record is left alone."""
        files = later_files.measured(incoming.files)
        with self._session.reading() as tx:
            loaded = load_record(tx, record_id)
            plan = _plan(loaded, admitted, files, self._lists_every_edit)
            held = {(file.name, file.sha256) for file in loaded.files(loaded.draft_or_live)}
            revised = Revised(bool(plan.changes or plan.files), loaded.copy.progress if loaded.copy else None)
            self._warn_of_what_stays(loaded, incoming, plan, held)
        if self._dry_run or not (revised.changed or plan.note):
            return revised
        newcomers = [one for one in plan.files or () if one.identity not in held]
        with later_files.examined(self._session.desk, newcomers) as ready, self._batch.writing() as tx:
            loaded = load_record(tx, record_id)
            if _plan(loaded, admitted, files, self._lists_every_edit) != plan:
                raise Refused(_EDITED)
            if revised.changed:
                was_unclaimed = loaded.copy is not None and loaded.copy.owner is None
                edit.edit.step(loaded)
                with loaded.logging(UPDATE, loaded.draft, admitted.note) as copy:
                    store_values(loaded, copy, checked_values(tx, plan.changes, loaded))
                    if plan.files:
                        later_files.replace_files(loaded, plan.files, ready)
                if was_unclaimed and copy.progress != Progress.DRAFT:
                    review.release.step(loaded)
            else:
                log_event(tx, UPDATE, loaded.draft_or_live, {}, {}, plan.note)
            if on_revised:
                on_revised(tx, loaded.record.key)
            return revised._replace(progress=loaded.copy.progress if loaded.copy else None)

    def _warn_of_what_stays(
        self, loaded: LoadedRecord, incoming: Incoming, plan: _Plan, held: set[tuple[str, str]]
    ) -> None:
        """What the source has withdrawn is not withdrawn here without a person's say."""
        record_id = loaded.record.id
        if loaded.current and incoming.not_public:
            self._warn(f"{record_id}: it stays live here, though {incoming.not_public.rstrip('.')}.")
        if not incoming.files and loaded.seen_files(loaded.draft_or_live) and self._lists_every_edit:
            self._warn(f"{record_id}: it keeps its files, though this export has none for it.")
        elif loaded.current and plan.files and {sha256 for _, sha256 in held} - {one.sha256 for one in plan.files}:
            self._warn(f"{record_id}: a file that this export no longer has stays in its earlier version.")


def planned_changes(loaded: LoadedRecord, admitted: Admitted, incoming: Incoming) -> tuple[Change, ...]:
    """For a preview. Raises Refused if the record would be left alone."""
    plan = _plan(loaded, admitted, later_files.measured(incoming.files), lists_every_edit=True)
    if not plan.files:
        return plan_edit(loaded, plan.changes)
    before = [f"{one.name}: {one.details.in_words()}" for one in loaded.file_views(loaded.draft_or_live)]
    after = [f"{file.name}: {file.details.in_words()}" for file, _ in plan.files]
    return (*plan_edit(loaded, plan.changes), Change("files", before or None, after))


def _plan(loaded: LoadedRecord, admitted: Admitted, files: list[LaterFile], lists_every_edit: bool) -> _Plan:
    if loaded.record.alias:
        raise Refused("It has been deleted here since, and is not brought back.")
    version, imported = loaded.draft_or_live, _as_imported(loaded)
    now, held = loaded.values, file_states(loaded.files(version))
    files = later_files.as_stored(loaded, files)
    wanted = [one.state for one in files]
    note = admitted.note if admitted.note != imported.note else None
    plan = _Plan(_changes(now, admitted.values), None if not files or _are_same(wanted, held) else files, note)
    if not (plan.changes or plan.files):
        return _Plan() if note and loaded.why_not(Action.EDIT) else plan
    is_edited = (
        imported.values is None
        or _changes(now, imported.values)
        or not _are_same(held, imported.files)
        or version.state == VersionState.WITHDRAWN
        or taken_down(loaded)
    )
    if is_edited and (lists_every_edit or imported.values is None or _changes(imported.values, admitted.values)):
        raise Refused(_EDITED)
    if is_edited:
        return _Plan()
    loaded.require(Action.EDIT)
    if version.progress in PARKED:
        raise Refused("Its pending copy is parked, and is left alone.")
    if plan.files:
        later_files.check_all_seen(loaded)
    checked_values(loaded.tx, plan.changes, loaded)
    return plan


def _changes(held: Values, later: Values) -> Values:
    names = (held.keys() - _OF_THIS_DESK) | (later.keys() - {"parent"})
    return {name: later.get(name) for name in sorted(names) if held.get(name) != later.get(name)}


def _are_same(files: Iterable[FileState], others: Iterable[FileState]) -> bool:
    return {one["name"]: one for one in files} == {one["name"]: one for one in others}


def _as_imported(loaded: LoadedRecord) -> _AsImported:
    steps = select(EVENTS.c.action, EVENTS.c.before, EVENTS.c.after, EVENTS.c.note).select_from(
        EVENTS.join(VERSIONS, VERSIONS.c.key == EVENTS.c.version_key).outerjoin(BATCHES)
    )
    steps = steps.where(
        EVENTS.c.record_key == loaded.record.key,
        EVENTS.c.action.in_((*CREATING, "ingest", UPDATE)),
        VERSIONS.c.state != DISCARDED,
        BATCHES.c.undone.is_not(True),
    )
    found = _AsImported()
    for action, before, after, note in loaded.tx.db.execute(steps.order_by(EVENTS.c.key)):
        if FILE_DETAILS in (before or ()) or FILE_DETAILS in (after or ()):
            found.files = (after or {}).get(FILE_DETAILS, ())
        if action != "ingest":
            found.values, found.note = values_in(after) or found.values, note
    return found
