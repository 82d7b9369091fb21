"""The versions that a DOI finds: those that have it, and those into which its record was merged."""

from sqlalchemy import func, select

from editdesk.model.identifiers import as_merged, merged_dois
from editdesk.store.backend import LONGEST_PHRASE, Phrase
from editdesk.store.indexes import search_words
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.transaction import Transaction
from editdesk.store.visibility import Sight


def holders_of(transaction: Transaction, sight: Sight, doi: str) -> set[int]:
    """Their keys, whether or not the viewer may see them."""
    return _with_the_value(transaction, doi) | _survivors(transaction, sight, doi)


def _with_the_value(transaction: Transaction, doi: str) -> set[int]:
    backend = transaction.backend
    written = (("doi", doi), ("identifier", as_merged(doi)))
    phrases = tuple(Phrase(tuple(search_words(text)[:LONGEST_PHRASE]), (field,)) for field, text in written)
    source = backend.index.join(VERSIONS, VERSIONS.c.key == backend.index.c.rowid)
    worded = select(VERSIONS.c.key, VERSIONS.c.doi, VERSIONS.c.content).select_from(source)
    rows = transaction.execute(worded.where(backend.matches(transaction.connection(), [phrases])))
    return {key for key, own, content in rows if doi.lower() in (own, *merged_dois(content.get("identifier", ())))}


def _survivors(transaction: Transaction, sight: Sight, doi: str) -> set[int]:
    """Where the merge did not pass the DOI on, it leads only those who could find its own record."""
    record = RECORDS.c
    merged = select(record.successor_key).select_from(sight.joined)
    merged = merged.where(record.successor_key.is_not(None), func.lower(record.doi) == func.lower(doi))
    survivors: set[int] = set()
    found = set(transaction.scalars(merged.where(sight.known, ~sight.embargoed)))
    while found:
        survivors |= found
        further = select(record.successor_key).where(record.key.in_(found), record.successor_key.is_not(None))
        found = set(transaction.scalars(further)) - survivors
    return set(transaction.scalars(select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(survivors))))
