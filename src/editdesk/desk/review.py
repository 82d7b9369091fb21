"""Passing a pending copy along the chain of review."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import case, func, select, update

from editdesk.desk.acting import RecordAction
from editdesk.desk.journal import needed_note, tell
from editdesk.desk.rows import institution_of, lists_of
from editdesk.desk.seat import person_of, refuse
from editdesk.desk.work import Work
from editdesk.model.cleaning import clean_line
from editdesk.model.errors import NotFound, Refused
from editdesk.model.people import Person, Right, Role
from editdesk.model.permissions import Action, why_not_receive
from editdesk.model.review import Progress, progress_on_submit
from editdesk.model.views import title_of
from editdesk.store.objects import Version
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.people import ADDERS
from editdesk.store.tables.records import VERSIONS


@RecordAction
def claim(work: Work) -> None:
    visit = work.visit
    with work.doing(Action.CLAIM) as copy:
        unclaimed = update(VERSIONS).where(VERSIONS.c.key == copy.key, VERSIONS.c.owner.is_(None))
        won = visit.db.connection().execute(unclaimed.values(owner=visit.name, claimed_at=visit.now)).rowcount
        visit.db.objects.refresh(copy)
        if not won:
            raise Refused(f"It is claimed by {copy.owner}.")


def obtain(work: Work) -> None:
    """Claim a copy on the way to something else or, failing that, recall one's own."""
    if work.draft.owner == work.visit.name:
        return
    can_only_recall = work.why_not(Action.CLAIM) and not work.why_not(Action.RECALL)
    (recall if can_only_recall else claim).step(work)


@RecordAction
def release(work: Work, force: bool = False) -> None:
    forced = force and not work.situation.owns_copy
    with work.doing(Action.FORCE_RELEASE if forced else Action.RELEASE) as copy:
        work.tell([copy.owner], "released", "Your claim was released.")
        set_owner(work, None)


@RecordAction
def take_over(work: Work) -> None:
    with work.doing(Action.TAKE_OVER) as copy:
        work.tell([copy.owner], "taken-over", "Your copy was taken over.")
        set_owner(work, work.visit.name)


@RecordAction
def hand_over(work: Work, name: str) -> None:
    with work.doing(Action.HAND_OVER) as copy:
        receiver = work.visit.adder(name)
        if receiver is None or not receiver.active:
            raise NotFound(f'There is no active adder "{name}"; see adders list.')
        refuse(why_not_receive(receiver, work.situation))
        set_owner(work, name)
        if not work.seen_by(receiver, copy):
            raise Refused(f"{name} may not see this record, so it cannot be handed to them.")
        work.tell([name], "handed-over", "This copy was handed over to you.")


@RecordAction
def recall(work: Work) -> None:
    with work.doing(Action.RECALL):
        make_draft(work, work.visit.person)


@RecordAction
def submit(work: Work) -> None:
    visit = work.visit
    with work.doing(Action.SUBMIT) as copy:
        progress = progress_after_submit(work)
        copy.signoffs = {**(copy.signoffs or {}), _role(visit.person).value: visit.name}
        _move(work, progress, None)
    if copy.visibility == "restricted" or work.record.visibility == "restricted" or work.record.confidential:
        _warn_if_only_admins_see(work, copy)


@RecordAction
def send_back(work: Work, note: str) -> None:
    note = _claim_for(work, Action.SEND_BACK, note, "A note for the author")
    with work.doing(Action.SEND_BACK, note) as copy:
        author = work.visit.adder(copy.author)
        if author and author.active:
            make_draft(work, author)
            if work.seen_by(author, copy):
                work.tell([author.name], "sent-back", note)
                return
        make_draft(work, work.visit.person)


@RecordAction
def hold(work: Work, note: str) -> None:
    note = _claim_for(work, Action.HOLD, note, "A reason")
    with work.doing(Action.HOLD, note):
        _move(work, Progress.HOLD, None, parked_for=note)


@RecordAction
def future(work: Work, collection: str) -> None:
    collection = _claim_for(work, Action.FUTURE, clean_line(collection), "The name of a collection")
    with work.doing(Action.FUTURE, f"For {collection}."):
        _move(work, Progress.FUTURE, None, parked_for=collection)


@RecordAction
def comment(work: Work, note: str) -> None:
    visit, note = work.visit, needed_note(note)
    with work.doing(Action.COMMENT, note) as copy:
        earlier = select(EVENTS.c.actor).where(
            EVENTS.c.record_key == copy.record_key, EVENTS.c.version_key == copy.key, EVENTS.c.note.is_not(None)
        )
        concerned = filter(None, map(visit.adder, {copy.author, copy.owner, *visit.db.scalars(earlier)}))
        work.tell([person.name for person in concerned if work.seen_by(person, copy)], "comment", note)


def progress_after_submit(work: Work) -> Progress:
    """By the roles that the copy's own institution has."""
    visit, institution = work.visit, institution_of(work.record, work.draft)
    staffed = visit.staffed_in(institution) if institution else visit.staffed
    return progress_on_submit(_role(visit.person), work.draft.signoffs or {}, staffed)


def set_owner(work: Work, owner: str | None) -> None:
    work.draft.owner, work.draft.claimed_at = owner, work.visit.now if owner else None


def make_draft(work: Work, owner: Person) -> None:
    work.draft.signoffs = None
    _move(work, Progress.DRAFT, owner.name)


def _role(person: Person) -> Role:
    return person.role or Role.COORDINATOR


def _move(work: Work, progress: Progress, owner: str | None, parked_for: str | None = None) -> None:
    copy = work.draft
    copy.progress, copy.since, copy.parked_for = progress, work.visit.now, parked_for
    set_owner(work, owner)


def _claim_for(work: Work, action: Action, note: str, what: str) -> str:
    work.require(action)
    note = needed_note(note, what)
    obtain(work)
    return note


def _warn_if_only_admins_see(work: Work, copy: Version) -> None:
    visit = work.visit
    if not any(work.seen_by(adder, copy) for adder in _one_of_each_kind(work) if not adder.is_admin):
        text = "This submission can be seen only by admins, so it waits for one of them."
        recipients = [*visit.holders_of(Right.ADMIN), visit.name]
        tell(visit, recipients, "admins-only", text, title=title_of(copy.content), record_key=work.record.key)


def _one_of_each_kind(work: Work) -> list[Person]:
    """Of the other active adders. Those alike in role and rights see a record alike, unless it names them."""
    visit, record, adder = work.visit, work.record, ADDERS.c
    parties = {*lists_of(record).everyone, record.depositor, work.draft.author, institution_of(record, work.draft)}
    named = [case((column.in_(sorted(filter(None, parties))), column)) for column in (adder.name, adder.institution)]
    others = (
        select(adder.name, adder.role, adder.rights, *named).where(adder.active, adder.name != visit.name).subquery()
    )
    firsts = select(func.min(others.c.name)).group_by(*list(others.c)[1:])
    rows: Iterable[Any] = visit.db.execute(select(ADDERS).where(adder.name.in_(firsts.correlate(None))))
    return [person_of(row, visit.settings.workflow) for row in rows]
