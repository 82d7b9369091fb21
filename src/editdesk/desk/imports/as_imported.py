"""A record as an import or a harvest left it, from which its history tells whether it has been edited here since."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, select

from editdesk.desk.batches.undo import CREATING
from editdesk.desk.core.event_log import values_in
from editdesk.desk.core.file_guards import taken_down
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import file_states
from editdesk.model.files.details import PLAIN
from editdesk.model.files.states import FILE_DETAILS, FileState, checksum_in, label_of, name_in, state_of
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.redaction import REDACT
from editdesk.model.workflow.lifecycle import VersionState
from editdesk.model.workflow.permissions import UPDATE, Action
from editdesk.model.workflow.review import PARKED
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import DISCARDED, VERSIONS

_INGEST = "ingest"
_NEVER_TAKEN_AWAY = ("parent", "confidential", "authority")


@dataclass
class AsImported:
    values: Values | None = None
    files: Iterable[FileState] = ()
    note: str | None = None
    is_edited: bool = True
    is_redacted: bool = False
    """Then its source may still have what was erased, in its notes too."""
    is_stopped: bool = False
    """Whether a reviewer has parked its pending copy, or sent it back."""


def as_imported(loaded: LoadedRecord, only_by: str | None) -> AsImported:
    """`only_by` is a kind of batch. What one of another kind has changed then counts as an edit."""
    columns = (EVENTS.c.action, EVENTS.c.before, EVENTS.c.after, EVENTS.c.note, EVENTS.c.version_key)
    read = select(*columns, VERSIONS.c.state, BATCHES.c.kind, BATCHES.c.undone).select_from(
        EVENTS.join(VERSIONS, VERSIONS.c.key == EVENTS.c.version_key).outerjoin(BATCHES)
    )
    actions = (*CREATING, _INGEST, UPDATE, REDACT, Action.SEND_BACK.value)
    read = read.where(EVENTS.c.record_key == loaded.record.key, EVENTS.c.action.in_(actions))
    events = loaded.tx.db.execute(read.order_by(EVENTS.c.key)).all()
    steps = [
        one
        for one in events
        if one.state != DISCARDED and (one.action == _INGEST or (one.kind in CREATING and only_by in (None, one.kind)))
    ]
    version = loaded.draft_or_live
    held = file_states(loaded.files(version))
    # An undo may have left this record alone, and then its batch still counts.
    states = [_after([one for one in steps if not one.undone], held), _after(steps, held)]
    same = [
        one for one in states if one.values and not changes_to(loaded.values, one.values) and are_same(held, one.files)
    ]
    found = (same or states)[0]
    found.is_redacted = any(one.action == REDACT for one in events)
    found.is_edited = (
        not same or found.is_redacted or version.state == VersionState.WITHDRAWN or bool(taken_down(loaded))
    )
    is_sent_back = any(one.action == Action.SEND_BACK and one.version_key == version.key for one in events)
    found.is_stopped = loaded.copy is not None and (is_sent_back or version.progress in PARKED)
    return found


def changes_to(held: Values, later: Values) -> Values:
    """What makes the values that a record holds those of a later export."""
    names = (held.keys() - _NEVER_TAKEN_AWAY) | (later.keys() - {"parent"})
    return {name: later.get(name) for name in sorted(names) if held.get(name) != later.get(name)}


def are_same(files: Iterable[FileState], others: Iterable[FileState]) -> bool:
    return {one["name"]: one for one in files} == {one["name"]: one for one in others}


def _after(steps: Sequence[Row[*tuple[Any, ...]]], held: Sequence[FileState]) -> AsImported:
    found = AsImported()
    for step in steps:
        if FILE_DETAILS in (step.before or ()) or FILE_DETAILS in (step.after or ()):
            found.files = (step.after or {}).get(FILE_DETAILS, ())
        elif FILES_FIELD in (step.after or ()):
            found.files = _labelled(step.after[FILES_FIELD], held)
        if step.action in (*CREATING, UPDATE):
            found.values, found.note = values_in(step.after) or found.values, step.note
    return found


def _labelled(labels: Iterable[str], held: Sequence[FileState]) -> list[FileState]:
    """An event of release 1.0 has only the labels of files, with the start of each checksum. They had no details."""
    checksums = {label_of(one["name"], one["sha256"]): one["sha256"] for one in held}
    return [state_of(name_in(label), checksums.get(label, checksum_in(label)), PLAIN) for label in labels]
