"""Putting a record live, and making a confidential one valid. Both pass the duplicate check first."""

from editdesk.desk.candidates import certain, live_candidates, remember_distinct
from editdesk.desk.finding import find_record, find_work
from editdesk.desk.journal import log_event
from editdesk.desk.publishing import check_committable, make_valid, promoted_values, publish
from editdesk.desk.referring import open_referral_of, pending_outcome, refer
from editdesk.desk.review import obtain
from editdesk.desk.seat import Seat
from editdesk.desk.work import Work
from editdesk.model.errors import DuplicateFound
from editdesk.model.fields import Values
from editdesk.model.outcomes import Outcome, Result
from editdesk.model.permissions import Action
from editdesk.model.views import Candidate


def commit(seat: Seat, record_id: str, not_duplicate: bool = False) -> Outcome:
    """A certain duplicate raises `DuplicateFound`, unless `not_duplicate` says that the two differ."""
    with seat.writing() as visit:
        return commit_copy(find_work(visit, record_id), not_duplicate)


def commit_copy(work: Work, not_duplicate: bool = False, reviewed: bool = True) -> Outcome:
    """`reviewed` is false for autopublish, which waits for no sign-offs."""
    work.require(Action.COMMIT if reviewed else Action.PUBLISH)
    values = check_committable(work)
    obtain(work)
    possible, hidden = _check_duplicates(work, values, not_duplicate)
    if hidden:
        with work.logging("refer", work.draft) as copy:
            copy.frozen = True
        return refer(work.visit, Action.COMMIT, values, hidden, work.record.key)
    publish(work, values)
    return _success(work, "is live", possible)


def promote(seat: Seat, record_id: str, not_duplicate: bool = False) -> Outcome:
    with seat.writing() as visit:
        work = find_work(visit, record_id)
        work.require(Action.PROMOTE)
        if waiting := open_referral_of(visit, work.record.key, Action.PROMOTE):
            return pending_outcome(waiting.token)
        values = promoted_values(work)
        possible, hidden = _check_duplicates(work, values, not_duplicate)
        if hidden:
            return refer(visit, Action.PROMOTE, values, hidden, work.record.key)
        make_valid(work)
        return _success(work, "is valid", possible)


def _check_duplicates(
    work: Work, values: Values, not_duplicate: bool
) -> tuple[tuple[Candidate, ...], tuple[Candidate, ...]]:
    """The possible duplicates to warn of, and the hidden candidates."""
    visit = work.visit
    visible, hidden = live_candidates(visit, values, work.record.key)
    stoppers = certain(visible)
    if stoppers and not not_duplicate:
        first = stoppers[0]
        raise DuplicateFound(
            f"It duplicates {first.id} ({', '.join(first.match.reasons)}); "
            "merge the two, or say that they differ with --not-duplicate.",
            [one.id for one in stoppers],
        )
    for one in stoppers:
        remember_distinct(visit, work.record.key, find_record(visit, one.id).key)
    if stoppers:
        log_event(visit, Action.NOT_DUPLICATE, work.foremost, {}, {})
    return tuple(one for one in visible if one not in stoppers), hidden


def _success(work: Work, what: str, possible: tuple[Candidate, ...]) -> Outcome:
    warning = f" It may duplicate {', '.join(one.id for one in possible[:3])}." if possible else ""
    return Outcome(Result.SUCCESS, f"{work.record.id} {what}.{warning}", work.record.id, candidates=possible)
