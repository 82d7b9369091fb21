"""Revising a record by a later export or harvest of its repository, unless it has been edited here since."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from editdesk.desk.batches.actions import keeping_its_place, plan_edit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.event_log import log_event
from editdesk.desk.core.field_guards import checked_values
from editdesk.desk.core.file_guards import tighten_guard
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.row_values import file_states
from editdesk.desk.core.session import UserTransaction
from editdesk.desk.core.version_content import store_values
from editdesk.desk.imports import later_files
from editdesk.desk.imports.admission import Admitted
from editdesk.desk.imports.as_imported import are_same, as_imported, changes_to
from editdesk.desk.imports.later_files import LaterFile
from editdesk.desk.imports.resume import IMPORT
from editdesk.desk.workflow import edit, review
from editdesk.model.errors import Refused
from editdesk.model.files.details import Guard
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.fields import Values, patched
from editdesk.model.progress import Warn
from editdesk.model.results.exchange import Incoming
from editdesk.model.results.views import FileView
from editdesk.model.text import counted
from editdesk.model.workflow.access import widenings
from editdesk.model.workflow.permissions import UPDATE, Action

OnRevised = Callable[[UserTransaction, int], None]
"""Is given the record's key, in the transaction that revises it."""
_EDITED = "It has been edited here since it was imported, and is left alone."
_OPENS_IT = "It is held back: this export would widen its visibility or shorten its embargo."


class Revised(NamedTuple):
    changed: bool
    progress: str | None
    """The progress of its pending copy, if it has one that may be submitted or published."""
    held_back: str | None


@dataclass
class _Plan:
    changes: Values = field(default_factory=dict)
    files: list[LaterFile] | None = None
    """None if they stay as they are."""
    has_new_note: bool = False
    opens_it: bool = False
    """An export that lacks an embargo or a visibility may be of a kind that has none, so a person decides."""
    is_stopped: bool = False


class LaterExports:
    def __init__(self, batch: RunningBatch, warn: Warn, dry_run: bool, publishing: bool) -> None:
        self._batch, self._session, self._warn = batch, batch.session, warn
        self._dry_run, self._publishing = dry_run, publishing
        self._emptied: Counter[str] = Counter()

    def revise(self, record_id: str, incoming: Incoming, admitted: Admitted, on_revised: OnRevised | None) -> Revised:
        """Raises Refused, with the reason, if the record is left alone."""
        files, kind = later_files.measured(incoming.files), self._batch.kind
        with self._session.reading() as tx:
            loaded = load_record(tx, record_id)
            closed = later_files.closed_since(loaded, files, admitted.values)
            if loaded.current and incoming.not_public:
                self._warn(f"{record_id}: it stays live here, though {incoming.not_public.rstrip('.')}.")
            try:
                plan = _plan(loaded, admitted, files, kind)
            except Refused:
                self._warn_of(record_id, _still_open(closed))
                raise
            if not (self._publishing and (plan.changes or plan.files)):
                self._warn_of(record_id, _still_open(closed))
            if kind == IMPORT:
                self._warn_of(record_id, later_files.kept_or_lost(loaded, files))
            held = {(file.name, file.sha256) for file in loaded.files(loaded.draft_or_live)}
            progress = loaded.copy.progress if loaded.copy and not plan.is_stopped else None
        held_back = admitted.held_back or (_OPENS_IT if plan.opens_it else None)
        revised = Revised(bool(plan.changes or plan.files), progress, held_back)
        note = "\n".join(filter(None, [_OPENS_IT if plan.opens_it else None, admitted.note])) or None
        self._emptied.update(name for name, value in plan.changes.items() if value is None)
        if self._dry_run or not (revised.changed or plan.has_new_note):
            return revised
        newcomers = [one for one in plan.files or () if one.identity not in held]
        with later_files.examined(self._session.desk, newcomers) as ready, self._batch.writing() as tx:
            loaded = load_record(tx, record_id)
            if _plan(loaded, admitted, files, kind) != plan:
                raise Refused(_EDITED)
            if revised.changed:
                with keeping_its_place(loaded):
                    edit.edit.step(loaded)
                    with loaded.logging(UPDATE, loaded.draft, note) as copy:
                        store_values(loaded, copy, checked_values(tx, plan.changes, loaded))
                        if plan.files:
                            later_files.replace_files(loaded, plan.files, ready)
                # The revision may be held back, and the earlier version may keep a file that it replaces.
                for file, guard in closed if self._publishing else ():
                    tighten_guard(loaded, file.sha256, guard)
            else:
                log_event(tx, UPDATE, loaded.draft_or_live, {}, {}, note)
            if held_back and self._publishing and loaded.copy and loaded.copy.signoffs and not plan.is_stopped:
                # It was signed before this was known, and a batch would commit it on that signature.
                with loaded.logging(Action.RECALL, loaded.copy):
                    review.make_draft(loaded, tx.person)
            if loaded.copy and not plan.is_stopped:
                revised = revised._replace(progress=loaded.copy.progress)
            if on_revised:
                on_revised(tx, loaded.record.key)
        return revised

    def sum_up(self) -> None:
        """Many emptied fields are the sign of an export of a poorer kind than the first."""
        if self._emptied:
            label = self._session.fields.label
            emptied = (f"{label(name)} in {counted(count, 'record')}" for name, count in self._emptied.most_common())
            self._warn(f"This empties what the source no longer gives: {', '.join(emptied)}.")

    def _warn_of(self, record_id: str, findings: Iterator[str]) -> None:
        for finding in findings:
            self._warn(f"{record_id}: {finding}")


def planned_changes(loaded: LoadedRecord, admitted: Admitted, incoming: Incoming) -> tuple[Change, ...]:
    """For an import's preview. Raises Refused if the record would be left alone."""
    plan = _plan(loaded, admitted, later_files.measured(incoming.files), IMPORT)
    if not plan.files:
        return plan_edit(loaded, plan.changes)
    before = [f"{one.name}: {one.details.in_words()}" for one in loaded.file_views(loaded.draft_or_live)]
    after = [f"{file.name}: {file.details.in_words()}" for file, _ in plan.files]
    return (*plan_edit(loaded, plan.changes), Change("files", before or None, after))


def _still_open(closed: list[tuple[FileView, Guard]]) -> Iterator[str]:
    for file, guard in closed:
        yield f'"{file.name}" is {guard.in_words()} at its source, but not in the version that is live here.'


def _plan(loaded: LoadedRecord, admitted: Admitted, files: list[LaterFile], kind: str) -> _Plan:
    """`kind` is the batch's. A harvest refuses an edited record only if that has changed at its source too."""
    if loaded.record.alias:
        way_back = "; commit its parked copy to restore it" if loaded.copy else ""
        raise Refused(f"It has been deleted here since, and is not brought back{way_back}.")
    imported, files = as_imported(loaded, None if kind == IMPORT else kind), later_files.as_stored(loaded, files)
    has_the_files = are_same([one.state for one in files], file_states(loaded.files(loaded.draft_or_live)))
    plan = _Plan(changes_to(loaded.values, admitted.values), None if has_the_files else files or None)
    plan.is_stopped, (reason, earlier_note) = imported.is_stopped, _parts_of(imported.note)
    widened = widenings(loaded.values, patched(loaded.values, plan.changes), loaded.tx.today)
    plan.opens_it = bool(widened or (reason and loaded.copy))
    if not (plan.changes or plan.files):
        may_add = not imported.is_redacted and not loaded.why_not(Action.EDIT)
        plan.has_new_note = may_add and admitted.note not in (None, earlier_note)
        return plan
    if imported.is_edited:
        if kind == IMPORT or imported.values is None or changes_to(imported.values, admitted.values):
            raise Refused(_EDITED)
        return _Plan(is_stopped=True)
    loaded.require(Action.EDIT)
    if imported.is_stopped:
        raise Refused("A reviewer has parked it or sent it back, so it is left alone.")
    if plan.files:
        later_files.check_all_seen(loaded)
    checked_values(loaded.tx, plan.changes, loaded)
    return plan


def _parts_of(note: str | None) -> tuple[str, str]:
    """An update's own reason for holding the record back, and what the source said."""
    reason, _, rest = (note or "").partition("\n")
    return (reason, rest) if reason == _OPENS_IT else ("", note or "")
