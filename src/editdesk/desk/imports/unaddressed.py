"""The records that were imported without an old address, as by release 1.0, found by the one that they imply."""

from collections import defaultdict
from typing import NamedTuple

from sqlalchemy import Text, or_, select, type_coerce

from editdesk.desk.core.session import UserTransaction
from editdesk.desk.imports.resume import IMPORT
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.old_addresses import EPRINT_NUMBER, OLD_ADDRESS, addresses_of, implied_addresses
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import RECORDS

_SIGNS = (f'"{EPRINT_NUMBER}"', "handle", "hdl")
"""An event without any of these implies no address, and need not be read."""
_COMPARED = ("title", "creators", "doi")


class Imported(NamedTuple):
    key: int
    id: str
    values: Values
    """Those that tell which work it is, as they were imported, with the implied `old_address`."""
    actor: str
    undone: bool


def unaddressed_by_number(tx: UserTransaction) -> dict[str, list[Imported]]:
    """Those whose import this person may see."""
    written, found = type_coerce(EVENTS.c.after, Text), defaultdict(list)
    rows = (
        select(RECORDS.c.key, RECORDS.c.id, EVENTS.c.after, EVENTS.c.actor, BATCHES.c.undone)
        .select_from(tx.filters.events.join(BATCHES, BATCHES.c.key == EVENTS.c.batch_key))
        .where(EVENTS.c.action == IMPORT, tx.filters.event)
        .where(~written.contains(f'"{OLD_ADDRESS}":'), or_(*map(written.contains, _SIGNS)))
    )
    for key, record_id, after, actor, undone in tx.db.execute(rows.order_by(EVENTS.c.key)):
        read = after["values"]
        values = {name: read[name] for name in _COMPARED if name in read} | {OLD_ADDRESS: implied_addresses(read)}
        for number in {address.number for address in addresses_of(values)}:
            found[number].append(Imported(key, record_id, values, actor, undone))
    return dict(found)
