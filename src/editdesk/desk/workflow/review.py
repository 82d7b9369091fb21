"""Passing a pending copy along the chain of review: claiming, submitting, sending back and reassigning it."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import product

from sqlalchemy import case, func, select

from editdesk.desk.core.event_log import needed_note
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_as_system
from editdesk.desk.core.notices import notify
from editdesk.desk.core.record_action import RecordAction
from editdesk.desk.core.row_values import institution_of, lists_of
from editdesk.desk.core.session import Session, UserTransaction, person_of, refuse
from editdesk.desk.reading import listing
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.fields import title_of
from editdesk.model.metadata.single_values import as_term, check_item
from editdesk.model.results.paging import Cursor, Window
from editdesk.model.results.views import RecordView
from editdesk.model.text import clean_line
from editdesk.model.workflow.accounts import Person, Right, Role
from editdesk.model.workflow.permissions import Action, why_not, why_not_receive
from editdesk.model.workflow.review import SUBMITTING_GIVES, Progress, QueueTab, Source, progress_on_submit
from editdesk.store.tables.accounts import ADDERS, Adder
from editdesk.store.tables.records import VERSIONS, Version

_NEXT_FEW = 5


@RecordAction
def claim(loaded: LoadedRecord) -> None:
    """Two people cannot both win, since writers take turns."""
    with loaded.doing(Action.CLAIM):
        set_owner(loaded, loaded.tx.name)


def claim_or_recall(loaded: LoadedRecord) -> None:
    """Claim the copy unless this person owns it or, failing that, recall their own submission."""
    if loaded.draft.owner == loaded.tx.name:
        return
    can_only_recall = loaded.why_not(Action.CLAIM) and not loaded.why_not(Action.RECALL)
    (recall if can_only_recall else claim).step(loaded)


@RecordAction
def release(loaded: LoadedRecord, force: bool = False) -> None:
    forced = force and not loaded.situation.owns_copy
    with loaded.doing(Action.FORCE_RELEASE if forced else Action.RELEASE) as copy:
        loaded.notify([copy.owner], "released", "Your claim was released.")
        set_owner(loaded, None)


@RecordAction
def take_over(loaded: LoadedRecord) -> None:
    with loaded.doing(Action.TAKE_OVER) as copy:
        loaded.notify([copy.owner], "taken-over", "Your copy was taken over.")
        set_owner(loaded, loaded.tx.name)


@RecordAction
def hand_over(loaded: LoadedRecord, name: str) -> None:
    with loaded.doing(Action.HAND_OVER) as copy:
        receiver = active_adder(loaded.tx, name)
        refuse(why_not_receive(receiver, loaded.situation))
        set_owner(loaded, name)
        if not loaded.seen_by(receiver, copy):
            raise Refused(f"{name} may not see this record, so it cannot be handed to them.")
        loaded.notify([name], "handed-over", "This copy was handed over to you.")


@RecordAction
def assign(loaded: LoadedRecord, name: str) -> None:
    with loaded.doing(Action.ASSIGN):
        refuse(why_not_assign_to(loaded, active_adder(loaded.tx, name)))
        set_owner(loaded, name)
        loaded.notify([name], "assigned", "This copy was assigned to you.")


def why_not_assign_to(loaded: LoadedRecord, receiver: Person) -> str | None:
    if not loaded.seen_by(receiver, loaded.draft):
        return f"{receiver.name} may not see this record, so it cannot be assigned to them."
    if objection := why_not(Action.CLAIM, replace(loaded.situation, person=receiver)):
        return f"{receiver.name} could not claim it. {objection}"
    return None


def active_adder(tx: UserTransaction, name: str) -> Person:
    adder = tx.adder(name)
    if adder is None or not adder.active:
        raise NotFound(f'There is no active adder "{name}"; see adders list.')
    return adder


@RecordAction
def recall(loaded: LoadedRecord) -> None:
    with loaded.doing(Action.RECALL):
        make_draft(loaded, loaded.tx.person)


@RecordAction
def submit(loaded: LoadedRecord) -> None:
    tx = loaded.tx
    with loaded.doing(Action.SUBMIT) as copy:
        progress = progress_after_submit(loaded)
        if copy.progress == Progress.DRAFT and loaded.record.depositor == tx.name:
            copy.files_kept_from_reviewer = None
        copy.signoffs = {**(copy.signoffs or {}), _role(tx.person).value: tx.name}
        _move(loaded, progress, None)
    if loaded.is_secret:
        _warn_if_only_admins_see(loaded, copy)


def submit_unsigned(loaded: LoadedRecord) -> None:
    """Put an owned draft where a deposit starts its review, whatever this person's own signature would give."""
    with loaded.doing(Action.SUBMIT) as copy:
        _move(loaded, SUBMITTING_GIVES[Role.DEPOSITOR], None)
    if loaded.is_secret:
        _warn_if_only_admins_see(loaded, copy)


def is_unsigned(copy: Version) -> bool:
    """Whether it is still as `submit_unsigned` left it. A suggestion or a deleted record's copy never was signed."""
    is_imported = copy.source in (Source.NEW_RECORD, Source.EXISTING_RECORD)
    return is_imported and copy.progress == SUBMITTING_GIVES[Role.DEPOSITOR] and not copy.signoffs


@RecordAction
def send_back(loaded: LoadedRecord, note: str) -> None:
    note = _claim_for(loaded, Action.SEND_BACK, note, "A note for the author")
    with loaded.doing(Action.SEND_BACK, note) as copy:
        author = loaded.tx.adder(copy.author)
        if author and author.active:
            make_draft(loaded, author)
            if loaded.seen_by(author, copy):
                loaded.notify([author.name], "sent-back", note)
                return
        make_draft(loaded, loaded.tx.person)


@RecordAction
def wait(loaded: LoadedRecord, until: date, note: str) -> None:
    """Leave it with its author. It returns on that day, when they comment, or when someone claims it."""
    loaded.require(Action.WAIT)
    note = needed_note(note, "A note for the author")
    if until <= loaded.tx.today:
        raise BadInput(f"{until} is not after today; name the day on which the copy should return.")
    with loaded.logging(Action.WAIT, loaded.draft, note) as copy:
        set_owner(loaded, None)
        copy.with_author_until = until.isoformat()
    if (author := loaded.tx.adder(copy.author)) and loaded.seen_by(author, copy):
        loaded.notify([author.name], "question", f"{note}\n\nPlease answer by {until}, in a comment on the record.")


@RecordAction
def hold(loaded: LoadedRecord, note: str) -> None:
    note = _claim_for(loaded, Action.HOLD, note, "A reason")
    with loaded.doing(Action.HOLD, note):
        _move(loaded, Progress.HOLD, None, parked_for=note)


@RecordAction
def future(loaded: LoadedRecord, collection: str) -> None:
    terms, field = loaded.tx.terms, loaded.tx.fields["collections"]
    collection = _claim_for(loaded, Action.FUTURE, clean_line(collection), "The name of a collection")
    collection = as_term(terms, field, collection)
    check_item(terms, field, collection)
    with loaded.doing(Action.FUTURE, f"For {collection}."):
        _move(loaded, Progress.FUTURE, None, parked_for=collection)


def progress_after_submit(loaded: LoadedRecord) -> Progress:
    """It depends on which roles are staffed in the copy's own institution."""
    tx, institution = loaded.tx, institution_of(loaded.record, loaded.draft)
    staffed = tx.staffed_in(institution or tx.person.institution)
    return progress_on_submit(_role(tx.person), loaded.draft.signoffs or {}, staffed)


def set_owner(loaded: LoadedRecord, owner: str | None) -> None:
    loaded.draft.owner, loaded.draft.claimed_at = owner, loaded.tx.now if owner else None
    if owner and (until := loaded.draft.with_author_until):
        loaded.draft.with_author_until = None
        if until > loaded.tx.viewer.today:
            asker = next(event.actor for event in reversed(loaded.history()) if event.action == Action.WAIT)
            loaded.notify([asker], "wait-ended", f"It no longer waits for its author, since {owner} has it now.")


def make_draft(loaded: LoadedRecord, owner: Person) -> None:
    loaded.draft.signoffs = None
    _move(loaded, Progress.DRAFT, owner.name)


def _role(person: Person) -> Role:
    return person.role or Role.COORDINATOR


def _move(loaded: LoadedRecord, progress: Progress, owner: str | None, parked_for: str | None = None) -> None:
    copy = loaded.draft
    copy.progress, copy.since, copy.parked_for = progress, loaded.tx.now, parked_for
    set_owner(loaded, owner)


def _claim_for(loaded: LoadedRecord, action: Action, note: str, what: str) -> str:
    loaded.require(action)
    note = needed_note(note, what)
    claim_or_recall(loaded)
    return note


def _warn_if_only_admins_see(loaded: LoadedRecord, copy: Version) -> None:
    tx = loaded.tx
    if not any(loaded.seen_by(adder, copy) for adder in _one_of_each_kind(loaded) if not adder.is_admin):
        text = "This submission can be seen only by admins, so it waits for one of them."
        recipients = [*tx.holders_of(Right.ADMIN), tx.name]
        notify(tx, recipients, "admins-only", text, title=title_of(copy.content), record_key=loaded.record.key)


def _one_of_each_kind(loaded: LoadedRecord) -> list[Person]:
    """One of each group of other adders with the same access, so that visibility is asked once a group."""
    tx, record, adder = loaded.tx, loaded.record, ADDERS.c
    parties = {*lists_of(record).everyone, record.depositor, loaded.draft.author, institution_of(record, loaded.draft)}
    named = [case((column.in_(sorted(filter(None, parties))), column)) for column in (adder.name, adder.institution)]
    others = select(adder.name, adder.role, adder.rights, *named).where(adder.active, adder.name != tx.name).subquery()
    firsts = select(func.min(others.c.name)).group_by(*list(others.c)[1:])
    rows = tx.db.scalars(select(Adder).where(adder.name.in_(firsts.correlate(None))))
    return [person_of(row, tx.settings.workflow) for row in rows]


def claim_next(
    session: Session, finished_id: str, query: str = "", tab: QueueTab = QueueTab.TO_REVIEW, after: Cursor = ()
) -> RecordView | None:
    """Claim the next copy that waits for this person, looking first in `tab` and after the cursor `after`."""
    tabs = (QueueTab.MINE, QueueTab.TO_REVIEW) if tab is QueueTab.MINE else (QueueTab.TO_REVIEW, QueueTab.MINE)
    for within, beyond in product(tabs, (after, None) if after else (None,)):
        while copies := listing.queue(session, query, within, Window(beyond, limit=_NEXT_FEW)):
            for copy in copies:
                with suppress(NotFound, Refused):  # a colleague was quicker, or it is frozen
                    if copy.id != finished_id:
                        return _claim_waiting(session, copy.id)
            beyond = copies[-1].cursor
    return None


@RecordAction
def _claim_waiting(loaded: LoadedRecord) -> None:
    """Unlike `edit`, it starts no revision of a copy that has just been committed."""
    loaded.require(Action.EDIT if loaded.copy else Action.CLAIM)
    claim_or_recall(loaded)


def reassign_copies_of(tx: UserTransaction, owner: Person) -> None:
    """Take away the copies of an owner who is disabled or may no longer see them."""
    filters = tx.by(owner).filters
    owned = (
        select(VERSIONS.c.record_key).select_from(filters.joined).where(filters.pending, VERSIONS.c.owner == owner.name)
    )
    for record_key in tx.db.scalars(owned.where(~filters.visible) if owner.active else owned).all():
        _reassign(tx, load_as_system(tx, record_key))


def reassign_if_unseen(tx: UserTransaction, record_key: int) -> None:
    loaded = load_as_system(tx, record_key)
    owner = tx.adder(loaded.copy.owner) if loaded.copy else None
    if owner and not loaded.seen_by(owner, loaded.draft):
        _reassign(tx, loaded)


def _reassign(tx: UserTransaction, loaded: LoadedRecord) -> None:
    """A claim is released. A draft passes to whoever caused this or, if they may not see it, to an admin."""
    is_draft = loaded.draft.progress == Progress.DRAFT
    with loaded.logging("hand-over" if is_draft else "release", loaded.draft) as copy:
        former = copy.owner
        if not is_draft:
            set_owner(loaded, None)
            return
        set_owner(loaded, tx.name)
        if former == tx.name or not loaded.seen_by(tx.person, copy):
            set_owner(loaded, tx.holders_of(Right.ADMIN)[0])
        if copy.owner != tx.name:
            loaded.notify(
                [copy.owner], "handed-over", f"This draft passed to you, since {former} can no longer work on it."
            )
