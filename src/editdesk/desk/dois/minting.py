"""Asking for a DOI. The wish is stored before DataCite hears of it, so that maintain can finish what fails."""

from contextlib import suppress

from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.session import Session, refuse
from editdesk.desk.dois.account import repository_of
from editdesk.desk.dois.deposits import why_not_register
from editdesk.desk.dois.listing import doi_view
from editdesk.desk.dois.sending import send_due, send_if_changed
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.results.dois import DoiState, DoiView, doi_of, why_no_second, why_not_mint, why_unfit
from editdesk.store.tables.dois import WHOLE_RECORD, MintedDoi


def plan_mint(session: Session, record_id: str, number: int | None = None) -> tuple[str, bool]:
    """The DOI that `mint` would give, and whether it is registered already. It refuses what `mint` would."""
    with session.reading() as tx:
        doi, row = _checked(load_record(tx, record_id), number)
        return doi, row is not None and _is_registered(row)


def mint(session: Session, record_id: str, number: int | None = None) -> DoiView:
    """For the record, or for one version of it. Asking again gives the same DOI."""
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        doi, row = _checked(loaded, number)
        key = loaded.record.key, number or WHOLE_RECORD
        if row is None:
            tx.db.add(row := MintedDoi(record_key=key[0], number=key[1], state=DoiState.WAITING))
        if not _is_registered(row):
            row.doi, row.state, row.asked_by = doi, DoiState.WAITING, tx.name
        row.given, row.fingerprint = False, None  # a record whose DOI was edited away gets it back
    with saying_how_far(lambda stop: f"The next run of maintain tries {doi} again."):
        send_if_changed(session.desk, repository_of(session.desk), key)
    send_due(session.desk, record_key=key[0])  # a record's DOI and those of its versions name each other
    with session.reading() as tx:
        minted = doi_view(tx, key)
    if minted.state is DoiState.CALLED_OFF:
        raise Refused(minted.error)
    return minted


def _checked(loaded: LoadedRecord, number: int | None) -> tuple[str, MintedDoi | None]:
    tx, record = loaded.tx, loaded.record
    refuse(why_not_mint(view_of(loaded, loaded.current or loaded.draft), tx.settings))
    if number is not None:
        refuse(why_unfit(view_of(loaded, loaded.version(number))))
    row = tx.db.get(MintedDoi, (record.key, number or WHOLE_RECORD))
    # A name that DataCite has surely never taken gives way, as when the prefix was mistyped.
    doi = row.doi if row and row.sent is not None else doi_of(tx.settings.datacite.prefix, record.id, number)
    if not (row and _is_registered(row)):
        refuse(why_not_register(tx, record.key, number or WHOLE_RECORD, doi))
        if number is None and loaded.copy and why_no_second(proposed := loaded.copy.content.get("doi"), doi):
            raise Refused(f"Its open revision gives it the DOI {proposed}; commit or discard that first.")
    with suppress(Unavailable):
        repository_of(tx.desk)
    return doi, row


def _is_registered(row: MintedDoi) -> bool:
    return row.state in (DoiState.FINDABLE, DoiState.HIDDEN)
