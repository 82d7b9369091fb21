"""Withdrawing, reinstating and correcting a published version, which only an admin may do."""

from collections.abc import Mapping

from editdesk.desk.core.event_log import needed_note
from editdesk.desk.core.field_guards import checked_values
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import errors_of, view_of
from editdesk.desk.core.row_values import values_of
from editdesk.desk.core.session import Session
from editdesk.desk.core.version_content import drop_files, set_record_values, store_values
from editdesk.desk.workflow.review import reassign_if_unseen
from editdesk.model.errors import Refused
from editdesk.model.metadata.field_text import parse_entries
from editdesk.model.metadata.fields import RECORD_LEVEL
from editdesk.model.metadata.validation import in_a_sentence
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.lifecycle import VersionState
from editdesk.model.workflow.permissions import Action
from editdesk.store.tables.records import Version


def withdraw(session: Session, record_id: str, note: str, number: int | None = None) -> RecordView:
    """Withdraw the current version, unless another is named."""
    return _set_state(session, record_id, Action.WITHDRAW, VersionState.WITHDRAWN, note, number)


def reinstate(session: Session, record_id: str, note: str, number: int | None = None) -> RecordView:
    return _set_state(session, record_id, Action.REINSTATE, VersionState.PUBLISHED, note, number)


def correct(
    session: Session, record_id: str, entries: Mapping[str, str], note: str, number: int | None = None
) -> RecordView:
    """Change a version in place, without making a new one."""
    changes = parse_entries(session.fields, entries)
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        version = _committed(loaded, Action.CORRECT, number)
        before = values_of(loaded.record, version)
        values = checked_values(tx, tx.terms.resolved(changes), loaded, before)
        if values == before:
            raise Refused("That correction would change nothing.")
        # Settings and vocabularies change, and a fault that came of that must not bar an urgent correction.
        earlier = errors_of(loaded, version, before, suggest=True)
        if errors := [error for error in errors_of(loaded, version, values, suggest=True) if error not in earlier]:
            raise Refused(f"A published version must stay valid: {in_a_sentence(errors, tx.fields)}.")
        with loaded.logging(Action.CORRECT, version, needed_note(note, "A reason")):
            if shared := {name: values.get(name) for name in RECORD_LEVEL if values.get(name) != before.get(name)}:
                set_record_values(loaded, shared)
            store_values(loaded, version, values)
        reassign_if_unseen(tx, loaded.record.key)
        return view_of(loaded, version)


def _set_state(
    session: Session, record_id: str, action: Action, state: VersionState, note: str, number: int | None
) -> RecordView:
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        version = _committed(loaded, action, number)
        if version.state == state:
            raise Refused(f"Version {version.number} is {state} already.")
        with loaded.logging(action, version, needed_note(note, "A reason")):
            version.state = state
        if state is VersionState.WITHDRAWN and version is loaded.current and loaded.copy:
            _take_from_revision(loaded)
        return view_of(loaded, version)


def _take_from_revision(loaded: LoadedRecord) -> None:
    """Remove from an open revision the files that it carried over from the version now withdrawn."""
    withdrawn = {file.sha256 for file in loaded.files(loaded.live)}
    if carried := [file for file in loaded.files(loaded.draft) if file.sha256 in withdrawn]:
        with loaded.logging(Action.DETACH, loaded.draft, "The version that they came from was withdrawn.") as copy:
            drop_files(loaded, copy, carried)
        loaded.notify(
            [copy.owner or copy.author], "withdrawn", "It was withdrawn, so its files have left your revision."
        )


def _committed(loaded: LoadedRecord, action: Action, number: int | None) -> Version:
    loaded.require(action)
    version = loaded.live if number is None else loaded.version(number)
    if version.state == VersionState.DRAFT:
        raise Refused(f"Version {number} is still a draft; name a published one.")
    return version
