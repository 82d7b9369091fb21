"""Finding versions by what they were called in the repository that they came from."""

from collections.abc import Collection, Iterator

from sqlalchemy import select

from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.old_addresses import OLD_ADDRESS, OldAddress, addresses_of
from editdesk.model.query import Term
from editdesk.store.queries.search.asker import Asker
from editdesk.store.queries.search.selection import selection_of_terms
from editdesk.store.queries.visibility_and_embargo import Condition
from editdesk.store.tables.duplicates import MERGES
from editdesk.store.tables.records import VERSIONS

Holder = tuple[int, OldAddress]
"""A record's key, and one of its addresses."""


def listed_holders(
    asker: Asker, addresses: Collection[OldAddress], words: str, seen: Condition, most: int | None = None
) -> Iterator[Holder]:
    """Those with what may be one of these addresses, among the first `most` that have these words in any."""
    selection = selection_of_terms(asker, Term(OLD_ADDRESS, words))
    rows = selection.select(VERSIONS.c.record_key, VERSIONS.c.content, seen=seen)
    for key, content in asker.db.execute(rows.order_by(selection.key).limit(most) if most else rows):
        yield from _fitting(key, content, addresses)


def merged_holders(asker: Asker, address: OldAddress, most: int) -> Iterator[Holder]:
    """Those that the asker could find until they were merged. They are in no index, so each is looked at."""
    filters, version = asker.filters, VERSIONS.c
    was_listed = version.key.in_(select(MERGES.c.version_key)), filters.known, ~filters.embargoed
    has_number = asker.db.backend.holds(version.content, [OLD_ADDRESS], address.number)
    rows = select(version.record_key, version.content).select_from(filters.joined).where(*was_listed, has_number)
    for key, content in asker.db.execute(rows.order_by(version.key).limit(most)):
        yield from _fitting(key, content, [address])


def _fitting(key: int, content: Values, addresses: Collection[OldAddress]) -> Iterator[Holder]:
    return ((key, held) for held in addresses_of(content) if any(one.may_be(held) for one in addresses))
