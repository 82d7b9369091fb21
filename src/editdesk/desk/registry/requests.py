"""Matching works against the registry, and registering one in a single step."""

from collections.abc import Iterator

from editdesk.desk.core.duplicate_check import candidates_for, certain, live_candidates
from editdesk.desk.core.interruptions import saying_how_far, stored_by_then
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.make_views import errors_in
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.desk.imports.admission import Admission
from editdesk.desk.imports.opened_files import opened
from editdesk.desk.workflow.commit import check_committable, publish
from editdesk.desk.workflow.create import prepare, start
from editdesk.desk.workflow.referrals import notify_operators, pending_outcome, refer
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.model.errors import Cancelled, NotFound, Refused
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.validation import in_a_sentence
from editdesk.model.progress import OnProgress, Warn, unwatched
from editdesk.model.results.exchange import CarriedFile, ImportOptions, Incoming, ReadOptions
from editdesk.model.results.matches import Candidate
from editdesk.model.results.registry import Outcome, Result
from editdesk.model.text import counted
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.eligibility import why_lacking, why_not_add
from editdesk.model.workflow.review import Source
from editdesk.store.tables.duplicates import Referral

REGISTER = "register"


def match(
    session: Session, file: CarriedFile, reading: ReadOptions, warn: Warn, on_progress: OnProgress = unwatched
) -> list[tuple[Candidate, ...]]:
    """The candidates for each record of the file. Nothing is stored."""
    with session.reading() as tx:
        return [
            candidates_for(tx, one.values, None, tx.filters.comparable)
            for one in _records(session, file, reading, warn, on_progress)
        ]


def register(
    session: Session,
    file: CarriedFile,
    reading: ReadOptions,
    warn: Warn,
    options: ImportOptions,
    wait: bool = False,
    on_progress: OnProgress = unwatched,
) -> list[Outcome]:
    """With `wait`, a doubtful case goes to an operator instead of being rejected.

    If it is cancelled, it gives the outcomes so far, whose tokens would otherwise be lost.
    """
    with session.reading() as tx:
        refuse(why_not_add(tx.person) or why_lacking(tx.person, Right.COMMIT))
        admission = Admission(session, tx, options, warn)
    outcomes: list[Outcome] = []
    offered = list(reading_ahead(_records(session, file, reading, warn, on_progress), admission.terms))

    def so_far(stop: BaseException) -> str | None:
        if not any(outcome.outcome in (Result.SUCCESS, Result.PENDING) for outcome in outcomes):
            return None
        amount = stored_by_then(stop, f"{len(outcomes):,} of {counted(len(offered), 'record')}")
        return f"It had got through {amount}; history lists those that were registered, and the tokens."

    bulk = session.in_bulk()
    with saying_how_far(so_far):
        for incoming in offered:
            try:
                on_progress("Registering", len(outcomes), len(offered))
            except Cancelled:
                warn(f"Stopped after {len(outcomes):,} of {counted(len(offered), 'record')}.")
                break
            values, held_back, note = admission.admit(incoming)
            if incoming.files:
                held_back = "It carries files, which only import --publish takes."
            try:
                refuse(held_back)
                with bulk.writing() as tx:
                    outcome = _register(tx, values, note, wait)
            except Refused as refusal:
                outcome = Outcome(Result.INVALID, str(refusal))
            outcomes.append(outcome)
    bulk.end_bulk_work()
    return outcomes


def token_outcome(session: Session, token: str) -> Outcome:
    with session.reading() as tx:
        referral = referral_with(tx, token)
        if referral is None or referral.submitter != session.name:
            raise NotFound("You have no request with that token; check it.")
        return outcome_of(referral)


def referral_with(tx: UserTransaction, token: str) -> Referral | None:
    return tx.db.get(Referral, token.strip().lower().replace("\0", ""))


def outcome_of(referral: Referral) -> Outcome:
    result, record_id = Result(referral.outcome), referral.result_id
    if result is Result.PENDING:
        return pending_outcome(referral.token)
    messages = {Result.SUCCESS: f"It went ahead, as {record_id}.", Result.DUPLICATE: f"It duplicates {record_id}."}
    return Outcome(
        result, messages.get(result, "It could no longer go ahead; check it and try again."), record_id, referral.token
    )


def start_registered(tx: UserTransaction, values: Values, note: str | None = None) -> LoadedRecord:
    loaded = start(tx, prepare(tx.settings, tx.terms, values, note), Source.NEW_RECORD, REGISTER)
    publish(loaded, check_committable(loaded))
    return loaded


def _register(tx: UserTransaction, values: Values, note: str | None, wait: bool) -> Outcome:
    refuse(why_lacking(tx.person, Right.COMMIT))
    if errors := errors_in(tx.settings, tx.terms, values, has_files=False):
        raise Refused(f"It is not valid: {in_a_sentence(errors, tx.fields)}.")
    visible, hidden = live_candidates(tx, values, None)
    if same := certain(visible):
        return Outcome(Result.DUPLICATE, f"It duplicates {same[0].id}.", same[0].id, candidates=visible)
    if wait and (visible or hidden):
        return refer(tx, REGISTER, values, (*hidden, *visible))
    if visible:
        return Outcome(Result.REJECTED, "It may duplicate a record; compare them, or use --async.", candidates=visible)
    if hidden:
        ids = [one.id for one in hidden]
        notify_operators(tx, ids, values, f"A registration was rejected because it may duplicate {', '.join(ids)}.")
        return Outcome(Result.REJECTED, "It cannot be registered at once; register it with --async for a ruling.")
    record_id = start_registered(tx, values, note).record.id
    return Outcome(Result.SUCCESS, f"It is registered as {record_id}.", record_id)


def _records(
    session: Session, file: CarriedFile, options: ReadOptions, warn: Warn, on_progress: OnProgress
) -> Iterator[Incoming]:
    with opened(file, options, warn, session) as source:
        yield from source.records(on_progress)
