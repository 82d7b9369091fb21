"""Where an address of the repository that a record came from leads now."""

from sqlalchemy import select

from editdesk.desk.core.lookup import follow_aliases
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.site.files import name_in_survivor
from editdesk.desk.site.visits import no_record, querying
from editdesk.model.errors import NotFound
from editdesk.model.metadata.old_addresses import EPRINT, OldAddress
from editdesk.store.queries.search.old_addresses import Holder, listed_holders, merged_holders
from editdesk.store.queries.site.catalogue import in_catalogue
from editdesk.store.tables.records import RECORDS, Record

_MOST_LOOKED_AT = 500
"""A bare number can be a word of every address, as a handle's prefix is."""


def new_place(session: Session, address: OldAddress, name: str | None = None) -> tuple[str, str | None]:
    """The ID of the record and, if a file was named, what that is called there.

    Numbers can be counted through, so a record that is in no list raises the same `NotFound` as none.
    """
    with querying(session) as tx:
        host, seen = tx.settings.site.addresses.host, in_catalogue(tx.filters)
        spellings = [address.number, *([address.ending] if address.kind == EPRINT else [])]
        holders = {
            one for words in spellings for one in listed_holders(tx.asker, [address], words, seen, _MOST_LOOKED_AT)
        }
        # A merge gives the survivor the loser's addresses, but that can be declined, or be waiting for review.
        if not any(held.is_of(host) or held.is_registered for _, held in holders):
            holders.update(merged_holders(tx.asker, address, _MOST_LOOKED_AT))
        survivors = {one: found for one in holders if (found := _listed_survivor(tx, one))}
        chosen = {one: found for one, found in survivors.items() if one[1].is_of(host)} or survivors
        if len({record.key for record in chosen.values()}) != 1:
            raise no_record()
        (_, held), record = next(iter(chosen.items()))
        return record.id, name and name_in_survivor(tx, record, name, lambda _, addresses: held in addresses)


def _listed_survivor(tx: UserTransaction, holder: Holder) -> Record | None:
    try:
        record = follow_aliases(tx, tx.db.get_one(Record, holder[0]), "")
    except NotFound:
        return None
    listed = select(RECORDS.c.key).select_from(tx.filters.joined).where(in_catalogue(tx.filters))
    return record if tx.db.scalar(listed.where(RECORDS.c.key == record.key)) else None
