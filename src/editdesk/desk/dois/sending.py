"""Bringing what DataCite holds into step with what guests see. No transaction is open during a request."""

from dataclasses import dataclass, field

from editdesk.desk.core.event_log import log_event
from editdesk.desk.core.lookup import load_as_system
from editdesk.desk.core.session import SYSTEM, OpenDesk, Session, UserTransaction
from editdesk.desk.core.version_content import set_record_values, store_values
from editdesk.desk.dois.account import repository_of
from editdesk.desk.dois.deposits import deposit_for, why_not_register
from editdesk.desk.dois.listing import DoiKey, basis_of_deposits
from editdesk.formats.remote.datacite_api import Deposit, Repository
from editdesk.formats.remote.failures import Unreachable
from editdesk.model.errors import DeskError, Refused
from editdesk.model.hashes import short_hash
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.dois import DoiState, doi_of
from editdesk.model.results.reports import SendingRound
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.dois import due_keys, public_fingerprint
from editdesk.store.tables.dois import UNKNOWN, MintedDoi
from editdesk.store.tables.records import Record

_MOST_OUTAGES = 3
"""After so many timeouts or faults of DataCite's in a row, the rest wait for the next run."""
_MOST_TOLD = 20


@dataclass
class _Attempt:
    deposit: Deposit
    objection: str | None
    """Why a DOI that is still waiting must not be registered after all."""
    fingerprint: int
    sent_before: int | None
    turn: int
    digest: int = field(init=False)

    def __post_init__(self) -> None:
        self.digest = short_hash(repr(self.deposit).encode())

    @property
    def is_needed(self) -> bool:
        return self.sent_before is not None if self.objection else self.sent_before != self.digest


def send_due(desk: OpenDesk, on_progress: OnProgress = unwatched, record_key: int | None = None) -> SendingRound:
    first, failed = _round(desk, _due(desk, record_key), on_progress)
    if first.waiting or not first.sent:
        return first
    # A new DOI changes its record, whose other DOIs then have to name it.
    more, _ = _round(desk, [key for key in _due(desk, record_key) if key not in failed], on_progress)
    errors = (*first.errors, *more.errors)[:_MOST_TOLD]
    return SendingRound(first.sent + more.sent, first.failed + more.failed, more.waiting, errors)


def _due(desk: OpenDesk, record_key: int | None) -> list[DoiKey]:
    with Session(desk, None).reading() as tx:
        return due_keys(tx.db, tx.viewer.today, basis_of_deposits(desk.settings), record_key)


def _round(desk: OpenDesk, keys: list[DoiKey], on_progress: OnProgress) -> tuple[SendingRound, set[DoiKey]]:
    """Also returns the keys that failed. One failure stops the others only if it shows that they would fail too."""
    if not keys:
        return SendingRound(), set()
    try:
        repository = repository_of(desk)
    except DeskError as fault:
        return SendingRound(waiting=len(keys), errors=(str(fault),)), set()
    sent, outages, errors = 0, 0, {}
    for tried, key in enumerate(keys, 1):
        on_progress("Sending to DataCite", tried - 1, len(keys))
        try:
            if send_if_changed(desk, repository, key):
                sent, outages = sent + 1, 0
        except DeskError as failure:
            with desk.database.reading() as db:
                errors[key] = f"{db.get_one(MintedDoi, key).doi}: {failure}"
            outages = 0 if isinstance(failure, Refused) else outages + 1
            if outages == _MOST_OUTAGES or isinstance(failure, Unreachable):
                break
    return SendingRound(sent, len(errors), len(keys) - tried, tuple(errors.values())[:_MOST_TOLD]), set(errors)


def send_if_changed(desk: OpenDesk, repository: Repository, key: DoiKey) -> bool:
    """Returns whether anything was sent. A failure is noted with the DOI, and raised."""
    guest = Session(desk, None)
    with guest.writing(bulk=True) as tx:
        row = tx.db.get_one(MintedDoi, key)
        attempt = _begin(tx, row)
        if not attempt.is_needed:
            _settle(tx, row, attempt, exists=not attempt.objection)
            return False
        row.sent, row.fingerprint, row.tried_at = UNKNOWN, None, tx.now
    try:
        # An earlier request whose answer was lost may have registered what is now called off.
        if exists := not attempt.objection or repository.has(attempt.deposit.doi):
            repository.put(attempt.deposit)
    except DeskError as failure:
        with guest.writing(bulk=True) as tx:
            row = tx.db.get_one(MintedDoi, key)
            row.error = str(failure)
            if _end_turn(row, attempt) and isinstance(failure, Refused | Unreachable):
                row.sent = attempt.sent_before
        raise
    with guest.writing(bulk=True) as tx:
        row = tx.db.get_one(MintedDoi, key)
        if exists or row.turn == attempt.turn:
            _settle(tx, row, attempt, exists)
        _end_turn(row, attempt)
    return exists


def _begin(tx: UserTransaction, row: MintedDoi) -> _Attempt:
    objection = None
    if row.state in (DoiState.WAITING, DoiState.CALLED_OFF):
        if row.sent is None:  # the prefix may have been corrected since it was refused
            record_id = tx.db.get_one(Record, row.record_key).id
            row.doi = doi_of(tx.settings.datacite.prefix, record_id, row.number)
        objection = why_not_register(tx, row.record_key, row.number, row.doi)
    row.turn += 1
    fingerprint = public_fingerprint(tx.db, tx.viewer.today, row.record_key)
    return _Attempt(deposit_for(tx, row), objection, fingerprint, row.sent, row.turn)


def _end_turn(row: MintedDoi, attempt: _Attempt) -> bool:
    """Returns False if another request for it overlapped. It is then sent again, since either may have come last."""
    row.turn += 1
    if row.turn == attempt.turn + 1:
        return True
    row.sent, row.fingerprint = UNKNOWN, None
    return False


def _settle(tx: UserTransaction, row: MintedDoi, attempt: _Attempt, exists: bool) -> None:
    row.fingerprint, row.basis = attempt.fingerprint, basis_of_deposits(tx.settings)
    if not exists:
        row.state, row.sent, row.error = DoiState.CALLED_OFF, None, attempt.objection
        return
    row.state = DoiState.FINDABLE if attempt.deposit.findable else DoiState.HIDDEN
    row.sent, row.error = attempt.digest, None
    if attempt.deposit.findable and not row.given:
        _give(tx, row)


def _give(tx: UserTransaction, row: MintedDoi) -> None:
    """Write the DOI into its record or version, with no new version. A merged or deleted one gets it on return."""
    loaded = load_as_system(tx, row.record_key)
    if loaded.current is None:
        row.fingerprint = None
        return
    version = loaded.version(row.number) if row.number else loaded.live
    held, row.given = version.minted_doi if row.number else loaded.record.doi, True
    if held:
        return
    before, note = loaded.state(version), f"{row.doi}, for version {row.number}." if row.number else None
    if row.number:
        version.minted_doi = row.doi
    else:
        copy = loaded.copy or loaded.unseen_copy
        proposed = copy.content if copy else {}
        set_record_values(loaded, {"doi": row.doi})
        if copy and "doi" in proposed:  # typed while the mint waited, and its editor's to decide
            store_values(loaded, copy, proposed)
    log_event(tx.by(tx.adder(row.asked_by) or SYSTEM), Action.MINT_DOI, version, before, loaded.state(version), note)
