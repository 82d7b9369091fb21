"""The operators' console: rulings on referred requests, holds, and the metadata authority's answer."""

from collections.abc import Collection
from dataclasses import replace

from sqlalchemy import or_, select

from editdesk.desk.core.duplicate_check import (
    candidate,
    candidates_for,
    certain,
    compared_values,
    live_candidates,
    remember_distinct,
)
from editdesk.desk.core.event_log import log_desk_event, log_event
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import find_record, load_as_system, load_by_key, load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.notices import notify
from editdesk.desk.core.session import SYSTEM, Session, UserTransaction
from editdesk.desk.core.version_content import open_copy
from editdesk.desk.registry.requests import REGISTER, outcome_of, referral_with, start_registered
from editdesk.desk.workflow import review
from editdesk.desk.workflow.commit import check_committable, make_valid, promoted_values, publish
from editdesk.desk.workflow.edit import change_copy
from editdesk.desk.workflow.referrals import may_rule, notify_operators
from editdesk.matching.judging.compare import compare
from editdesk.matching.judging.profile import profile
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.files.details import is_secret
from editdesk.model.results.matches import Match, Verdict
from editdesk.model.results.registry import CaseView, Outcome, Result
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.business_days import hold_ends
from editdesk.model.workflow.lifecycle import Lifecycle
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Source
from editdesk.store.queries.duplicates import CandidateRow
from editdesk.store.queries.records import record_with_id
from editdesk.store.tables.duplicates import REFERRALS, Referral
from editdesk.store.tables.records import CURRENT, Record

_NO_LONGER_ALIKE = Match(Verdict.POSSIBLE, 0.0, ("changed since the request",))
_MATCHES_KEPT = 20


def cases(session: Session) -> list[CaseView]:
    """The cases that wait for this person, oldest first."""
    with session.reading() as tx:
        tx.require_staff()
        referrals = select(Referral).order_by(REFERRALS.c.at, REFERRALS.c.token)
        waiting = tx.db.scalars(referrals.where(REFERRALS.c.outcome == Result.PENDING.value)).all()
        return [case for referral in waiting if (case := _case(tx, referral))]


def matched_cases(session: Session) -> list[CaseView]:
    """The latest simple matches with confidential records, to which an operator may carry values over."""
    with session.reading() as tx:
        tx.require_staff()
        held = or_(REFERRALS.c.held_until.is_not(None), REFERRALS.c.unanswered)
        closed = (
            select(Referral).where(REFERRALS.c.outcome == Result.DUPLICATE.value, held).order_by(REFERRALS.c.at.desc())
        )
        found = (_case(tx, referral) for referral in tx.db.scalars(closed))
        return [case for case in found if case and case.matched][:_MATCHES_KEPT]


def rule(session: Session, token: str, ruling: str, candidate_id: str | None = None) -> Outcome:
    """Rule a case `distinct` or `match`. A match is with the likeliest candidate, unless one is named."""
    if ruling not in ("distinct", "match"):
        raise BadInput(f'There is no ruling "{ruling}"; choose distinct or match.')
    with session.writing() as tx:
        referral, case = _find(tx, token)
        if not case.may_rule:
            held = (
                case.held_until and f"It is on hold until {case.held_until:%Y-%m-%d %H:%M}, for the authority's answer."
            )
            raise Refused(held or "It has been ruled on already.")
        log_desk_event(tx, "rule", after={"token": referral.token, "ruling": ruling})
        if ruling == "distinct":
            return _go_ahead(tx, referral)
        chosen = find_record(tx, candidate_id).id if candidate_id else next((one.id for one in case.candidates), None)
        matched = record_with_id(tx.db, chosen)
        if matched is None or all(one.id != chosen for one in case.candidates):
            raise Refused("That is not one of the case's live candidates; name another, or rule it distinct.")
        if matched.confidential and not (referral.unanswered and referral.result_id == matched.id):
            return _hold(tx, referral, matched)
        return _close(tx, referral, Result.DUPLICATE, matched.id)


def answer(session: Session, token: str, reply: str) -> Outcome:
    """The metadata authority's answer: `match` keeps the record confidential, and `promote` makes it valid."""
    if reply not in ("match", "promote"):
        raise BadInput(f'There is no answer "{reply}"; choose match or promote.')
    with session.writing() as tx:
        referral, case = _find(tx, token)
        if not case.may_answer:
            raise Refused("Only the metadata authority answers, and only while the case is on hold.")
        loaded = load_record(tx, referral.result_id or "")
        if reply == "promote" and loaded.record.confidential:
            loaded.require(Action.PROMOTE)
            visible, hidden = live_candidates(tx, promoted_values(loaded), loaded.record.key)
            if same := certain(visible):
                raise Refused(f"It duplicates {same[0].id}; merge the two or say that they differ, and answer again.")
            if hidden:
                raise Refused("Its promotion needs a ruling of its own; promote the record, and then answer again.")
            make_valid(loaded)
        log_desk_event(tx, "answer", after={"token": referral.token, "answer": reply})
        notify_operators(tx, referral.candidates, referral.content, f"The authority answered {reply}.", referral.token)
        return _close(tx, referral, Result.DUPLICATE, loaded.record.id)


def carry_over(session: Session, token: str, field_names: Collection[str]) -> RecordView:
    """After a simple match, propose the request's values for these fields as a revision of the confidential record."""
    with session.writing() as tx:
        referral, case = _find(tx, token)
        if not case.matched:
            raise Refused("Values are carried over only after a match with a confidential record.")
        if unknown := sorted(set(field_names) - case.values.keys()) or ([] if field_names else ["any field"]):
            raise BadInput(f"The request gives no value for {unknown[0]}; choose from {', '.join(case.values)}.")
        loaded = load_record(tx, referral.result_id or "")
        if loaded.copy or loaded.unseen_copy or loaded.record.lifecycle != Lifecycle.PUBLISHED:
            raise Refused("The record has an open revision, or cannot be revised now; try again later.")
        before = loaded.state(loaded.live)
        copy = open_copy(loaded, loaded.live, Source.EXISTING_RECORD)
        copy.institution = loaded.record.institution  # its own people review it
        log_event(tx, Action.REVISE, copy, before, loaded.state(copy))
        change_copy(loaded, {name: case.values[name] for name in field_names})
        review.submit.step(loaded)
        loaded.notify([loaded.record.depositor], "registry", "An operator has proposed corrected values for it.")
        return view_of(loaded, copy)


def expire_holds(tx: UserTransaction) -> int:
    """Send unanswered cases back to the operators. A missing answer never promotes a record."""
    overdue = select(Referral).where(REFERRALS.c.outcome == Result.PENDING.value, REFERRALS.c.held_until <= tx.now)
    expired = tx.db.scalars(overdue).all()
    for referral in expired:
        referral.held_until, referral.unanswered = None, True
        log_desk_event(tx, "expire-hold", after={"token": referral.token})
        text = "The metadata authority did not answer in time; you may rule it a simple match."
        notify_operators(tx, referral.candidates, referral.content, text, referral.token)
    return len(expired)


def _find(tx: UserTransaction, token: str) -> tuple[Referral, CaseView]:
    tx.require_staff()
    referral = referral_with(tx, token)
    case = _case(tx, referral) if referral else None
    if referral is None or case is None:
        raise NotFound("No case with that token is before you; see review list.")
    return referral, case


def _case(tx: UserTransaction, referral: Referral) -> CaseView | None:
    is_open, matched = referral.outcome == Result.PENDING, record_with_id(tx.db, referral.result_id)
    on_hold = is_open and referral.held_until is not None
    operator = may_rule(tx, tx.person, referral.candidates, referral.content)
    authority = on_hold and matched is not None and (tx.person.is_admin or tx.person.is_among([matched.authority]))
    if not (operator or authority):
        return None
    secret = is_secret(referral.content)
    own, candidates = profile(referral.content), []
    for record_id in referral.candidates if operator else [referral.result_id]:
        record = record_with_id(tx.db, record_id)
        current = record and load_by_key(tx, record.key).current
        if record and current:
            found = compare(own, profile(current.content)) if operator or not secret else None
            row = CandidateRow(record.key, record.id, CURRENT, current.content)
            candidates.append(candidate(row, found or _NO_LONGER_ALIKE))
    if not operator and not candidates:
        return None
    return CaseView(
        token=referral.token,
        kind=referral.kind,
        at=referral.at,
        submitter=referral.submitter if operator else None,
        values=compared_values(referral.content) if operator or not secret else {},
        candidates=tuple(candidates),
        held_until=referral.held_until.astimezone(tx.desk.zone) if on_hold and referral.held_until else None,
        unanswered=referral.unanswered,
        matched=operator and referral.outcome == Result.DUPLICATE and matched is not None and matched.confidential,
        may_rule=operator and is_open and not on_hold,
        may_answer=authority,
    )


def _hold(tx: UserTransaction, referral: Referral, matched: Record) -> Outcome:
    referral.held_until, referral.result_id = hold_ends(tx.now, tx.settings), matched.id
    members = (one.name for one in tx.adders() if one.active and one.is_staff and one.is_among([matched.authority]))
    text = f"Someone has tried to register this work. Answer match or promote by {referral.held_until:%Y-%m-%d %H:%M}."
    title = load_as_system(tx, matched.key).live.content.get("title", "")
    notify(tx, members, "registry", text, title=title, record_key=matched.key, token=referral.token)
    return Outcome(Result.PENDING, f"It is on hold until {referral.held_until:%Y-%m-%d %H:%M}.", token=referral.token)


def _go_ahead(tx: UserTransaction, referral: Referral) -> Outcome:
    everything = tx.by(SYSTEM)
    found = candidates_for(everything, referral.content, referral.record_key, everything.filters.current)
    if newcomers := [one.id for one in certain(found) if one.id not in referral.candidates]:
        referral.candidates = [*newcomers, *referral.candidates]
        notify_operators(tx, referral.candidates, referral.content, "The case has a new candidate.", referral.token)
        return Outcome(
            Result.PENDING, "A duplicate has gone live meanwhile, so it needs a new ruling.", token=referral.token
        )
    try:
        with tx.db.savepoint():
            record = _carry_out(_as_submitter(tx, referral), referral).record
    except Refused:
        return _close(tx, referral, Result.INVALID, None)
    for other in filter(None, (record_with_id(tx.db, record_id) for record_id in referral.candidates)):
        remember_distinct(tx, record.key, other.key)
    return _close(tx, referral, Result.SUCCESS, record.id)


def _carry_out(tx: UserTransaction, referral: Referral) -> LoadedRecord:
    if referral.kind == REGISTER or referral.record_key is None:
        return start_registered(tx, referral.content)
    loaded = replace(load_as_system(tx, referral.record_key), tx=tx)
    if referral.kind == Action.COMMIT:
        publish(loaded, check_committable(loaded))
    elif loaded.record.confidential:
        promoted_values(loaded)
        make_valid(loaded)
    return loaded


def _as_submitter(tx: UserTransaction, referral: Referral) -> UserTransaction:
    """The history shows the request as its submitter's, so that it does not point to the registry."""
    return tx.by(tx.adder(referral.submitter) or SYSTEM)


def _close(tx: UserTransaction, referral: Referral, result: Result, record_id: str | None) -> Outcome:
    referral.outcome, referral.result_id = result, record_id
    loaded = load_as_system(tx, referral.record_key) if referral.record_key else None
    if loaded and loaded.copy and loaded.copy.frozen and referral.kind == Action.COMMIT:
        with loaded.logging("return", loaded.draft) as copy:
            copy.frozen = False
    outcome = outcome_of(referral)
    title = referral.content.get("title", "")
    notify(tx, [referral.submitter], "registry", outcome.message, title=title, token=referral.token, signed=False)
    return outcome
