"""Changing a pending copy, starting one from a live record, and dropping one."""

from collections.abc import Mapping

from editdesk.desk import unsaved
from editdesk.desk.acting import RecordAction
from editdesk.desk.content import add_files, carried_files, drop_copy, drop_files, is_unchanged, open_copy, store_values
from editdesk.desk.finding import files_of, find_work, version_of
from editdesk.desk.journal import log_event
from editdesk.desk.review import obtain
from editdesk.desk.seat import Seat
from editdesk.desk.vetting import check_disclosable, vetted
from editdesk.desk.viewing import seen_values, view_of
from editdesk.desk.work import Work
from editdesk.model.differences import revision_of
from editdesk.model.entry import parse_entries
from editdesk.model.errors import NotFound, Refused, StaleSave
from editdesk.model.fields import DESCRIPTIVE_FIELDS, Values
from editdesk.model.permissions import Action
from editdesk.model.review import Progress, Source
from editdesk.model.views import RecordView

_KEPT = "Your text has been kept."


def save(seat: Seat, record_id: str, entries: Mapping[str, str], revision: str | None = None) -> RecordView:
    """`entries` is field name to typed text, for the changed fields. `revision` is the one that they started from."""
    changes = parse_entries(entries)
    try:
        with seat.writing() as visit:
            try:
                work = find_work(visit, record_id)
                work.require(Action.SAVE)
            except (NotFound, Refused) as refusal:
                raise (refusal if revision is None else StaleSave(f"{refusal} {_KEPT}")) from None
            if revision is not None and revision != revision_of(seen_values(work, work.draft)):
                record_id = work.record.id
                raise StaleSave(f"The copy has changed since you opened it, so this was not saved. {_KEPT}")
            change_copy(work, changes)
            return view_of(work, work.draft)
    except StaleSave:
        unsaved.keep(seat, record_id, entries)
        raise


def change_copy(work: Work, changes: Values, action: str = Action.SAVE) -> None:
    work.require(Action.SAVE)
    if "parent" in changes and not changes["parent"] and "parent" not in seen_values(work, work.draft):
        changes = {name: value for name, value in changes.items() if name != "parent"}  # it looked empty already
    values = vetted(work.visit, changes, work)
    if values == work.draft.content:
        return
    with work.logging(action, work.draft) as copy:
        store_values(work, copy, values)
    if not work.seen_by(work.visit.person, copy):
        raise Refused("You could no longer see the record after that; ask its depositor to make the change.")


def descriptive_changes(wanted: Values) -> Values:
    """The changes that make any copy's descriptive fields those of `wanted`."""
    return {field.name: wanted.get(field.name) for field in DESCRIPTIVE_FIELDS}


@RecordAction
def revise(work: Work) -> None:
    work.require(Action.REVISE)
    before = work.state(work.live) | {"files": None}
    copy = open_copy(work, work.live, Source.EXISTING_RECORD)
    log_event(work.visit, Action.REVISE, copy, before, work.state(copy) | {"files": None})


@RecordAction
def edit(work: Work) -> None:
    """Whatever it takes to own a pending copy of the record: nothing, a claim, a recall or a revision."""
    work.require(Action.EDIT)
    if work.copy:
        obtain(work)
    else:
        revise.step(work)


@RecordAction
def revert(work: Work, number: int) -> None:
    """A draft with the metadata and the files of an earlier version."""
    work.require(Action.REVERT)
    earlier = version_of(work, number)
    if earlier is work.copy:
        raise Refused(f"Version {number} is the draft itself; name a published one.")
    if number < (work.record.promoted_version or 0):
        check_disclosable(work)
    edit.step(work)
    with work.logging(Action.REVERT, work.draft, f"Back to version {number}.") as copy:
        store_values(work, copy, vetted(work.visit, descriptive_changes(earlier.content), work))
        drop_files(work.visit, files_of(work, copy))
        add_files(work, copy, carried_files(work, earlier))


def discard(seat: Seat, record_id: str) -> str:
    """Gives the record's whole ID."""
    with seat.writing() as visit:
        work = find_work(visit, record_id)
        discard_copy(work)
    return work.record.id


def discard_copy(work: Work) -> None:
    work.require(Action.DISCARD)
    obtain(work)
    work.tell([work.draft.author], "discarded", "Your pending copy was discarded; its history keeps the text.")
    with work.doing(Action.DISCARD):
        drop_copy(work)


def drop_if_unchanged(seat: Seat, record_id: str) -> bool:
    """For when the editor closes: a revision that its author has not changed is of no use to anyone."""
    with seat.writing() as visit:
        work = find_work(visit, record_id)
        copy = work.copy
        if not copy or not (copy.author == copy.owner == seat.name and copy.progress == Progress.DRAFT):
            return False
        if dropped := is_unchanged(work) and not copy.frozen:
            discard_copy(work)
        return dropped
