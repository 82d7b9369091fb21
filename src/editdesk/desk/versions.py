"""What an admin may do to a version after it is published."""

from collections.abc import Mapping

from editdesk.desk.content import drop_files, impose, store_values
from editdesk.desk.finding import files_of, find_work, version_of
from editdesk.desk.journal import needed_note
from editdesk.desk.rehoming import rehome_if_unseen
from editdesk.desk.rows import values_of
from editdesk.desk.seat import Seat
from editdesk.desk.vetting import vetted
from editdesk.desk.viewing import errors_in, view_of
from editdesk.desk.work import Work
from editdesk.model.entry import parse_entries
from editdesk.model.errors import Refused
from editdesk.model.fields import RECORD_LEVEL
from editdesk.model.lifecycle import VersionState
from editdesk.model.permissions import Action
from editdesk.model.validation import in_a_sentence
from editdesk.model.views import RecordView
from editdesk.store.objects import Version


def withdraw(seat: Seat, record_id: str, note: str, number: int | None = None) -> RecordView:
    """The current version, unless one is named."""
    return _set_state(seat, record_id, Action.WITHDRAW, VersionState.WITHDRAWN, note, number)


def reinstate(seat: Seat, record_id: str, note: str, number: int | None = None) -> RecordView:
    return _set_state(seat, record_id, Action.REINSTATE, VersionState.PUBLISHED, note, number)


def correct(seat: Seat, record_id: str, entries: Mapping[str, str], note: str, number: int | None = None) -> RecordView:
    """A change in place, which makes no new version."""
    changes = parse_entries(entries)
    with seat.writing() as visit:
        work = find_work(visit, record_id)
        version = _committed(work, Action.CORRECT, number)
        before = values_of(work.record, version)
        values = vetted(visit, changes, work, before)
        if values == before:
            raise Refused("That correction would change nothing.")
        if errors := errors_in(visit, values):
            raise Refused(f"A published version must stay valid: {in_a_sentence(errors)}.")
        with work.logging(Action.CORRECT, version, needed_note(note, "A reason")):
            if shared := {name: values.get(name) for name in RECORD_LEVEL if values.get(name) != before.get(name)}:
                impose(work, shared)
            store_values(work, version, values)
        rehome_if_unseen(visit, work.record.key)
        return view_of(work, version)


def _set_state(
    seat: Seat, record_id: str, action: Action, state: VersionState, note: str, number: int | None
) -> RecordView:
    with seat.writing() as visit:
        work = find_work(visit, record_id)
        version = _committed(work, action, number)
        if version.state == state:
            raise Refused(f"Version {version.number} is {state} already.")
        with work.logging(action, version, needed_note(note, "A reason")):
            version.state = state
        if state is VersionState.WITHDRAWN and version is work.current and work.copy:
            _take_from_revision(work)
        return view_of(work, version)


def _take_from_revision(work: Work) -> None:
    """It took the files over while they were open. Had it started now, it would have none of them."""
    withdrawn = {file.sha256 for file in files_of(work, work.live)}
    if carried := [file for file in files_of(work, work.draft) if file.sha256 in withdrawn]:
        with work.logging(Action.DETACH, work.draft, "The version that they came from was withdrawn.") as copy:
            drop_files(work.visit, carried)
        work.tell([copy.owner or copy.author], "withdrawn", "It was withdrawn, so its files have left your revision.")


def _committed(work: Work, action: Action, number: int | None) -> Version:
    work.require(action)
    version = work.live if number is None else version_of(work, number)
    if version.state == VersionState.DRAFT:
        raise Refused(f"Version {number} is still a draft; name a published one.")
    return version
