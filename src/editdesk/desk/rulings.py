"""The operators' console: rulings on referred requests, holds, and the metadata authority's answer."""

from collections.abc import Collection
from dataclasses import replace

from sqlalchemy import or_, select

from editdesk.desk import review
from editdesk.desk.candidates import (
    candidate,
    candidates_for,
    certain,
    compared_values,
    live_candidates,
    remember_distinct,
)
from editdesk.desk.content import open_copy
from editdesk.desk.editing import change_copy
from editdesk.desk.family import record_with_id
from editdesk.desk.finding import find_record, find_work, unseen_work, work_of
from editdesk.desk.journal import log_desk_event, log_event, tell
from editdesk.desk.publishing import check_committable, make_valid, promoted_values, publish
from editdesk.desk.referring import REFERRALS, may_rule, tell_operators
from editdesk.desk.registry import REGISTER, outcome_of, start_registered
from editdesk.desk.seat import SYSTEM, Seat, Visit
from editdesk.desk.viewing import view_of
from editdesk.desk.work import Work
from editdesk.matching.compare import compare
from editdesk.matching.profile import profile
from editdesk.model.business_days import hold_ends
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.lifecycle import Lifecycle
from editdesk.model.outcomes import CaseView, Outcome, Result
from editdesk.model.permissions import Action
from editdesk.model.review import Source
from editdesk.model.verdicts import Match, Verdict
from editdesk.model.views import RecordView
from editdesk.store.objects import Record
from editdesk.store.tables.rulings import Referral

_NO_LONGER_ALIKE = Match(Verdict.POSSIBLE, 0.0, ("changed since the request",))
_MATCHES_KEPT = 20


def cases(seat: Seat) -> list[CaseView]:
    """What waits for this person, oldest first."""
    with seat.reading() as visit:
        visit.require_adder()
        referrals = select(Referral).order_by(REFERRALS.at, REFERRALS.token)
        waiting = visit.db.objects.scalars(referrals.where(REFERRALS.outcome == Result.PENDING.value)).all()
        return [case for referral in waiting if (case := _case(visit, referral))]


def matched_cases(seat: Seat) -> list[CaseView]:
    """The latest simple matches with confidential records, to which an operator may carry values over."""
    with seat.reading() as visit:
        visit.require_adder()
        held = or_(REFERRALS.held_until.is_not(None), REFERRALS.unanswered)
        closed = select(Referral).where(REFERRALS.outcome == Result.DUPLICATE.value, held).order_by(REFERRALS.at.desc())
        found = (_case(visit, referral) for referral in visit.db.objects.scalars(closed))
        return [case for case in found if case and case.matched][:_MATCHES_KEPT]


def rule(seat: Seat, token: str, ruling: str, candidate_id: str | None = None) -> Outcome:
    """`distinct` or `match`; a match is with the likeliest candidate, unless one is named."""
    if ruling not in ("distinct", "match"):
        raise BadInput(f'There is no ruling "{ruling}"; choose distinct or match.')
    with seat.writing() as visit:
        referral, case = _find(visit, token)
        if not case.may_rule:
            held = (
                case.held_until and f"It is on hold until {case.held_until:%Y-%m-%d %H:%M}, for the authority's answer."
            )
            raise Refused(held or "It has been ruled on already.")
        log_desk_event(visit, "rule", after={"token": referral.token, "ruling": ruling})
        if ruling == "distinct":
            return _go_ahead(visit, referral)
        chosen = (
            find_record(visit, candidate_id).id if candidate_id else next((one.id for one in case.candidates), None)
        )
        matched = record_with_id(visit, chosen)
        if matched is None or all(one.id != chosen for one in case.candidates):
            raise Refused("That is not one of the case's live candidates; name another, or rule it distinct.")
        if matched.confidential and not (referral.unanswered and referral.result_id == matched.id):
            return _hold(visit, referral, matched)
        return _close(visit, referral, Result.DUPLICATE, matched.id)


def answer(seat: Seat, token: str, reply: str) -> Outcome:
    """The metadata authority's: `match` keeps the record confidential, and `promote` makes it valid."""
    if reply not in ("match", "promote"):
        raise BadInput(f'There is no answer "{reply}"; choose match or promote.')
    with seat.writing() as visit:
        referral, case = _find(visit, token)
        if not case.may_answer:
            raise Refused("Only the metadata authority answers, and only while the case is on hold.")
        work = find_work(visit, referral.result_id or "")
        if reply == "promote" and work.record.confidential:
            work.require(Action.PROMOTE)
            visible, hidden = live_candidates(visit, promoted_values(work), work.record.key)
            if same := certain(visible):
                raise Refused(f"It duplicates {same[0].id}; merge the two or say that they differ, and answer again.")
            if hidden:
                raise Refused("Its promotion needs a ruling of its own; promote the record, and then answer again.")
            make_valid(work)
        log_desk_event(visit, "answer", after={"token": referral.token, "answer": reply})
        tell_operators(visit, referral.candidates, referral.content, f"The authority answered {reply}.", referral.token)
        return _close(visit, referral, Result.DUPLICATE, work.record.id)


def carry_over(seat: Seat, token: str, field_names: Collection[str]) -> RecordView:
    """After a simple match: the request's values for these fields, as a revision of the confidential record."""
    with seat.writing() as visit:
        referral, case = _find(visit, token)
        if not case.matched:
            raise Refused("Values are carried over only after a match with a confidential record.")
        if unknown := sorted(set(field_names) - case.values.keys()) or ([] if field_names else ["any field"]):
            raise BadInput(f"The request gives no value for {unknown[0]}; choose from {', '.join(case.values)}.")
        work = find_work(visit, referral.result_id or "")
        if work.copy or work.unseen_copy or work.record.lifecycle != Lifecycle.PUBLISHED:
            raise Refused("The record has an open revision, or cannot be revised now; try again later.")
        before = work.state(work.live)
        copy = open_copy(work, work.live, Source.EXISTING_RECORD)
        copy.institution = work.record.institution  # its own people review it
        log_event(visit, Action.REVISE, copy, before, work.state(copy))
        change_copy(work, {name: case.values[name] for name in field_names})
        review.submit.step(work)
        work.tell([work.record.depositor], "registry", "An operator has proposed corrected values for it.")
        return view_of(work, copy)


def expire_holds(visit: Visit) -> int:
    """Silence never promotes: the case goes back to the operators."""
    overdue = select(Referral).where(REFERRALS.outcome == Result.PENDING.value, REFERRALS.held_until <= visit.now)
    expired = visit.db.objects.scalars(overdue).all()
    for referral in expired:
        referral.held_until, referral.unanswered = None, True
        log_desk_event(visit, "expire-hold", after={"token": referral.token})
        text = "The metadata authority did not answer in time; you may rule it a simple match."
        tell_operators(visit, referral.candidates, referral.content, text, referral.token)
    return len(expired)


def _find(visit: Visit, token: str) -> tuple[Referral, CaseView]:
    visit.require_adder()
    referral = visit.db.objects.get(Referral, token.strip().lower().replace("\0", ""))
    case = _case(visit, referral) if referral else None
    if referral is None or case is None:
        raise NotFound("No case with that token is before you; see review list.")
    return referral, case


def _case(visit: Visit, referral: Referral) -> CaseView | None:
    is_open, matched = referral.outcome == Result.PENDING, record_with_id(visit, referral.result_id)
    on_hold = is_open and referral.held_until is not None
    operator = may_rule(visit, visit.person, referral.candidates, referral.content)
    authority = (
        on_hold and matched is not None and (visit.person.is_admin or visit.person.is_among([matched.authority]))
    )
    if not (operator or authority):
        return None
    secret = referral.content.get("confidential") or referral.content.get("visibility") == "restricted"
    own, candidates = profile(referral.content), []
    for record_id in referral.candidates if operator else [referral.result_id]:
        record = record_with_id(visit, record_id)
        current = record and work_of(visit, record.key).current
        if record and current:
            found = compare(own, profile(current.content)) if operator or not secret else None
            candidates.append(candidate(record.id, current.content, current.slot, found or _NO_LONGER_ALIKE))
    if not operator and not candidates:
        return None
    return CaseView(
        token=referral.token,
        kind=referral.kind,
        at=referral.at,
        submitter=referral.submitter if operator else None,
        values=compared_values(referral.content) if operator or not secret else {},
        candidates=tuple(candidates),
        held_until=referral.held_until.astimezone(visit.desk.zone) if on_hold and referral.held_until else None,
        unanswered=referral.unanswered,
        matched=operator and referral.outcome == Result.DUPLICATE and matched is not None and matched.confidential,
        may_rule=operator and is_open and not on_hold,
        may_answer=authority,
    )


def _hold(visit: Visit, referral: Referral, matched: Record) -> Outcome:
    referral.held_until, referral.result_id = hold_ends(visit.now, visit.settings), matched.id
    members = (adder.name for adder in visit.adders() if adder.active and adder.is_among([matched.authority]))
    text = f"Someone has tried to register this work. Answer match or promote by {referral.held_until:%Y-%m-%d %H:%M}."
    title = unseen_work(visit, matched.key).live.content.get("title", "")
    tell(visit, members, "registry", text, title=title, record_key=matched.key, token=referral.token)
    return Outcome(Result.PENDING, f"It is on hold until {referral.held_until:%Y-%m-%d %H:%M}.", token=referral.token)


def _go_ahead(visit: Visit, referral: Referral) -> Outcome:
    everything = visit.by(SYSTEM)
    found = candidates_for(everything, referral.content, referral.record_key, everything.sight.current)
    if newcomers := [one.id for one in certain(found) if one.id not in referral.candidates]:
        referral.candidates = [*newcomers, *referral.candidates]
        tell_operators(visit, referral.candidates, referral.content, "The case has a new candidate.", referral.token)
        return Outcome(
            Result.PENDING, "A duplicate has gone live meanwhile, so it needs a new ruling.", token=referral.token
        )
    try:
        with visit.db.savepoint():
            record = _carry_out(_as_submitter(visit, referral), referral).record
    except Refused:
        return _close(visit, referral, Result.INVALID, None)
    for other in filter(None, (record_with_id(visit, record_id) for record_id in referral.candidates)):
        remember_distinct(visit, record.key, other.key)
    return _close(visit, referral, Result.SUCCESS, record.id)


def _carry_out(visit: Visit, referral: Referral) -> Work:
    if referral.kind == REGISTER or referral.record_key is None:
        return start_registered(visit, referral.content)
    work = replace(unseen_work(visit, referral.record_key), visit=visit)
    if referral.kind == Action.COMMIT:
        publish(work, check_committable(work))
    elif work.record.confidential:
        promoted_values(work)
        make_valid(work)
    return work


def _as_submitter(visit: Visit, referral: Referral) -> Visit:
    """The history shows the request as its submitter's, so that it does not point to the registry."""
    return visit.by(visit.adder(referral.submitter) or SYSTEM)


def _close(visit: Visit, referral: Referral, result: Result, record_id: str | None) -> Outcome:
    referral.outcome, referral.result_id = result, record_id
    work = unseen_work(visit, referral.record_key) if referral.record_key else None
    if work and work.copy and work.copy.frozen and referral.kind == Action.COMMIT:
        with work.logging("return", work.draft) as copy:
            copy.frozen = False
    outcome = outcome_of(referral)
    title = referral.content.get("title", "")
    tell(visit, [referral.submitter], "registry", outcome.message, title=title, token=referral.token, signed=False)
    return outcome
