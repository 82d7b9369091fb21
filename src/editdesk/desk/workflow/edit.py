"""Changing a pending copy, starting one from a live record, and dropping one."""

from collections.abc import Iterable, Mapping

from editdesk.desk.core.event_log import log_event
from editdesk.desk.core.field_guards import check_disclosable, checked_values
from editdesk.desk.core.file_details import change_details, restored_details
from editdesk.desk.core.file_guards import standing_guard
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import seen_values, view_of
from editdesk.desk.core.record_action import RecordAction
from editdesk.desk.core.row_values import details_of, set_access
from editdesk.desk.core.session import Session
from editdesk.desk.core.version_content import (
    add_files,
    carried_files,
    drop_copy,
    drop_files,
    is_unchanged,
    open_copy,
    store_values,
)
from editdesk.desk.workflow import unsaved_text
from editdesk.desk.workflow.review import claim_or_recall
from editdesk.model.errors import NotFound, Refused, StaleSave
from editdesk.model.files.details import Guard
from editdesk.model.files.states import FILE_DETAILS, FileState
from editdesk.model.metadata.differences import revision_of
from editdesk.model.metadata.field_text import parse_entries
from editdesk.model.metadata.fields import Values, descriptive
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Progress, Source

_KEPT = "Your text has been kept."
_HIDING = ("visibility", "confidential", "authority")
"""The fields that have a say in who sees a pending copy."""
_SAME_FILES = dict.fromkeys(("files", FILE_DETAILS))


def save(session: Session, record_id: str, entries: Mapping[str, str], revision: str | None = None) -> RecordView:
    """`entries` maps the changed fields to typed text. `revision` is that of the values from which typing began."""
    changes = parse_entries(session.fields, entries)
    try:
        with session.writing() as tx:
            try:
                loaded = load_record(tx, record_id)
                loaded.require(Action.SAVE)
            except (NotFound, Refused) as refusal:
                raise (refusal if revision is None else StaleSave(f"{refusal} {_KEPT}")) from None
            if revision is not None and revision != revision_of(seen_values(loaded, loaded.draft)):
                record_id = loaded.record.id
                raise StaleSave(f"The copy has changed since you opened it, so this was not saved. {_KEPT}")
            change_copy(loaded, tx.terms.resolved(changes))
            return view_of(loaded, loaded.draft)
    except StaleSave:
        unsaved_text.keep(session, record_id, entries)
        raise


def change_copy(loaded: LoadedRecord, changes: Values, action: str = Action.SAVE) -> None:
    loaded.require(Action.SAVE)
    if "parent" in changes and not changes["parent"] and "parent" not in seen_values(loaded, loaded.draft):
        changes = {name: value for name, value in changes.items() if name != "parent"}  # it looked empty already
    values = checked_values(loaded.tx, changes, loaded)
    if values == loaded.draft.content:
        return
    was, now = (one.get("embargo_until", "none") for one in (loaded.draft.content, values))
    may_hide = any(values.get(name) != loaded.draft.content.get(name) for name in _HIDING)
    with loaded.logging(action, loaded.draft) as copy:
        store_values(loaded, copy, values)
    if was != now and loaded.checks_deposit:
        loaded.notify([loaded.record.depositor], "embargo", f"Its reviewer changed its embargo from {was} to {now}.")
    if may_hide and not loaded.seen_by(loaded.tx.person, copy):
        raise Refused("You could no longer see the record after that; ask its depositor to make the change.")


def restore_file_details(loaded: LoadedRecord, earlier: Iterable[FileState], action: str, opening: bool = True) -> None:
    loaded.require(Action.SET_FILE)
    if restored := restored_details(loaded, earlier, opening):
        with loaded.logging(action, loaded.draft):
            change_details(loaded, restored)


def descriptive_changes(copy: Values, wanted: Values) -> Values:
    """The changes that make a copy's descriptive fields those of `wanted`."""
    return dict.fromkeys(descriptive(copy)) | descriptive(wanted)


@RecordAction
def revise(loaded: LoadedRecord) -> None:
    loaded.require(Action.REVISE)
    before = loaded.state(loaded.live) | _SAME_FILES
    copy = open_copy(loaded, loaded.live, Source.EXISTING_RECORD)
    log_event(loaded.tx, Action.REVISE, copy, before, loaded.state(copy) | _SAME_FILES)


@RecordAction
def edit(loaded: LoadedRecord) -> None:
    """Make this person the owner of a pending copy: claim it, recall it, or start a revision."""
    loaded.require(Action.EDIT)
    if loaded.copy:
        claim_or_recall(loaded)
    else:
        revise.step(loaded)


@RecordAction
def revert(loaded: LoadedRecord, number: int) -> None:
    """Make a draft with the metadata and the files of an earlier version. A file that is closed now stays so."""
    loaded.require(Action.REVERT)
    earlier = loaded.version(number)
    if earlier is loaded.copy:
        raise Refused(f"Version {number} is the draft itself; name a published one.")
    if number < (loaded.record.promoted_version or 0):
        check_disclosable(loaded)
    edit.step(loaded)
    with loaded.logging(Action.REVERT, loaded.draft, f"Back to version {number}.") as copy:
        store_values(
            loaded, copy, checked_values(loaded.tx, descriptive_changes(copy.content, earlier.content), loaded)
        )
        proposed = {file.sha256: details_of(file).guard for file in loaded.files(copy)}
        drop_files(loaded, copy, loaded.files(copy))
        add_files(loaded, copy, carried_files(loaded, earlier))
        for file in loaded.files(copy):
            now = proposed.get(file.sha256) or standing_guard(loaded, file.sha256) or Guard()
            set_access(file, now.tightened_by(details_of(file).guard, loaded.tx.today))


def discard(session: Session, record_id: str) -> str:
    """Returns the record's whole ID."""
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        discard_copy(loaded)
    return loaded.record.id


def discard_copy(loaded: LoadedRecord) -> None:
    loaded.require(Action.DISCARD)
    claim_or_recall(loaded)
    loaded.notify([loaded.draft.author], "discarded", "Your pending copy was discarded; its history keeps the text.")
    with loaded.doing(Action.DISCARD):
        drop_copy(loaded)


def drop_if_unchanged(session: Session, record_id: str) -> bool:
    """Discard one's own revision if it changes nothing. The editor calls this as it closes."""
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        copy = loaded.copy
        if not copy or not (copy.author == copy.owner == session.name and copy.progress == Progress.DRAFT):
            return False
        if dropped := is_unchanged(loaded) and not copy.frozen:
            discard_copy(loaded)
        return dropped
