"""Referring a request to the registry operators. Its submitter learns only that it is pending."""

from collections.abc import Iterable

from sqlalchemy import func, select

from editdesk.desk.journal import FOR_OPERATORS, log_desk_event, tell
from editdesk.desk.seat import Visit
from editdesk.model import ids
from editdesk.model.fields import Values
from editdesk.model.outcomes import Outcome, Result
from editdesk.model.people import Person, Right
from editdesk.model.views import Candidate
from editdesk.store.tables.records import RECORDS
from editdesk.store.tables.rulings import Referral

REFERRALS = Referral.__table__.c


def refer(
    visit: Visit, kind: str, values: Values, candidates: Iterable[Candidate], record_key: int | None = None
) -> Outcome:
    referral = Referral(
        token=ids.random_hex(20),
        kind=kind,
        submitter=visit.name,
        at=visit.now,
        record_key=record_key,
        content=values,
        candidates=[one.id for one in candidates],
        outcome=Result.PENDING,
    )
    visit.db.objects.add(referral)
    log_desk_event(visit, "request-ruling", after={"token": referral.token})
    tell_operators(visit, referral.candidates, values, f"A request to {kind} waits for your ruling.", referral.token)
    return pending_outcome(referral.token)


def pending_outcome(token: str) -> Outcome:
    return Outcome(Result.PENDING, f"It waits for a registry operator; ask again with the token {token}.", token=token)


def open_referral_of(visit: Visit, record_key: int, kind: str) -> Referral | None:
    own = (REFERRALS.record_key == record_key, REFERRALS.kind == kind, REFERRALS.submitter == visit.name)
    return visit.db.objects.scalar(select(Referral).where(REFERRALS.outcome == Result.PENDING.value, *own))


def may_rule(visit: Visit, person: Person, candidate_ids: list[str], values: Values) -> bool:
    """An operator must be able to see both sides; where one is restricted or archived, that takes an admin."""
    if person.is_admin:
        return True
    if not person.has(Right.DEDUPE) or values.get("visibility") == "restricted":
        return False
    seen = (
        select(func.count()).select_from(RECORDS).where(RECORDS.c.id.in_(candidate_ids), visit.by(person).sight.record)
    )
    return bool(visit.db.scalar(seen) == len(candidate_ids))


def tell_operators(visit: Visit, candidate_ids: list[str], values: Values, text: str, token: str | None = None) -> None:
    able = [adder for adder in visit.adders() if adder.active and may_rule(visit, adder, candidate_ids, values)]
    operators = [adder for adder in able if Right.DEDUPE in adder.rights] or able
    tell(visit, (adder.name for adder in operators), FOR_OPERATORS, text, title=values.get("title", ""), token=token)
