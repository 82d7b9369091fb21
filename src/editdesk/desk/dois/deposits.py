"""What DataCite is to hold for a DOI. It is read as a guest, whoever has asked."""

import io
from dataclasses import replace

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_by_key
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.site.exports import outgoing, stamped_terms
from editdesk.formats.remote.datacite_api import Deposit
from editdesk.model.metadata.fields import items_in
from editdesk.model.results.dois import NOT_PUBLIC, why_no_second, why_unfit
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.offers import Registration
from editdesk.model.workflow.lifecycle import Area
from editdesk.store.queries.records import holds_for, visible_versions
from editdesk.store.queries.site.catalogue import in_catalogue
from editdesk.store.tables.dois import MintedDoi
from editdesk.store.tables.records import Record, Version


def why_not_register(tx: UserTransaction, record_key: int, number: int, doi: str) -> str | None:
    if not (found := _public(tx.as_guest(), record_key, number)):
        return NOT_PUBLIC
    loaded, version = found
    objection = why_unfit(view_of(loaded, loaded.live)) or why_unfit(view_of(loaded, version))
    return objection or (None if number else why_no_second(loaded.record.doi, doi))


def deposit_for(tx: UserTransaction, row: MintedDoi) -> Deposit:
    """A record that has left the public catalogue has its metadata blanked, so that a redaction leaves none behind."""
    from editdesk.formats.writing import write  # 29 ms, which maintain is spared when nothing is due

    guest, out = tx.as_guest(), io.BytesIO()
    record_id = tx.db.get_one(Record, row.record_key).id
    found = _public(guest, row.record_key, row.number)
    blank = Outgoing(record_id, "", {}, Area.RETIRED.value, registration=Registration(row.doi))
    write("datacite", [_described(*found, row) if found else blank], out, stamped_terms(guest.terms))
    address = tx.settings.site.addresses.record(record_id, row.number or None)
    return Deposit(row.doi, address, out.getvalue(), findable=found is not None)


def _public(guest: UserTransaction, record_key: int, number: int) -> tuple[LoadedRecord, Version] | None:
    loaded = load_by_key(guest, record_key)
    if not (loaded.current and holds_for(guest.db, guest.filters, loaded.current, in_catalogue(guest.filters))):
        return None
    if not number:
        return loaded, loaded.current
    return next(((loaded, one) for one, _ in visible_versions(guest.db, guest.filters, loaded.record, number)), None)


def _described(loaded: LoadedRecord, version: Version, row: MintedDoi) -> Outgoing:
    guest, record, number = loaded.tx, loaded.record, row.number or None
    year = (record.promoted_at or record.published_at or guest.now).astimezone(guest.desk.zone).year
    if number:
        registration = Registration(row.doi, number, version_of=record.doi, year=year)
    else:
        versions = [one.minted_doi for one, _ in visible_versions(guest.db, guest.filters, record) if one.minted_doi]
        registration = Registration(row.doi, has_versions=versions[::-1], year=year)
    view = view_of(loaded, version)
    if view.notice:
        view = replace(view, values=view.values | {"note": [view.notice, *items_in(view.values.get("note"))]})
    return replace(outgoing(Session(guest.desk, None), view, number), registration=registration)
