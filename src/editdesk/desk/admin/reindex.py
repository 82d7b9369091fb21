"""Making the indexes again from the records, and comparing them with the records."""

from collections.abc import Iterator
from contextlib import suppress

import orjson
from sqlalchemy import Text, select, text, type_coerce

from editdesk.desk.core.event_log import log_desk_event
from editdesk.desk.core.session import Session
from editdesk.desk.core.version_content import index_entry
from editdesk.desk.duplicates.find_pairs import refresh_pairs
from editdesk.model.metadata.fields import Values
from editdesk.model.progress import OnProgress
from editdesk.store.engines.transaction import Transaction
from editdesk.store.index.checks import checks_for, stray_entries, wrongly_keyed
from editdesk.store.index.entries import add_entries, document_of, remove_entries
from editdesk.store.index.match_keys import KEYS_MENDED
from editdesk.store.tables import VERSIONS

Indexed = dict[int, Values]
"""Version key to values."""


def rebuild_indexes(session: Session, on_progress: OnProgress) -> None:
    """In short transactions, each of which replaces some entries, so that editors can work and search meanwhile."""
    database, last = session.desk.database, 0
    with database.reading() as transaction:
        broken = checks_for(transaction).words_are_broken()
    with database.writing() as transaction:
        if broken:
            checks_for(transaction).mend_words()
        strays = sorted(stray_entries(transaction))
        for start in range(0, len(strays), 1000):
            remove_entries(transaction, strays[start : start + 1000])
        total = transaction.next_key(VERSIONS)
    while True:
        on_progress("Indexing", last, total)
        with session.writing(bulk=True) as tx:
            keys, found = _indexed_after(tx.db, last, database.step_size(alone=1000, crowded=25))
            if not keys:
                break
            entries = {key: index_entry(values) for key, values in found.items()}
            if entries and wrongly_keyed(tx.db, {key: entry.match_keys for key, entry in entries.items()}):
                log_desk_event(tx, KEYS_MENDED)
            remove_entries(tx.db, keys)
            add_entries(tx.db, entries)
        last = keys[-1]
    refresh_pairs(session, on_progress)


def index_all_words(transaction: Transaction, on_progress: OnProgress) -> None:
    """For a database that nobody else is using."""
    transaction.execute(text(f"DELETE FROM {transaction.backend.index.description}"))
    for found in indexed_versions(transaction, "Indexing", on_progress):
        documents = {key: document_of(values) for key, values in found.items()}
        transaction.backend.add_documents(transaction.connection(), documents)


def indexed_versions(transaction: Transaction, stage: str, on_progress: OnProgress) -> Iterator[Indexed]:
    """Those that belong in the indexes, some at a time."""
    last, total = 0, transaction.next_key(VERSIONS)
    while True:
        on_progress(stage, last, total)
        keys, found = _indexed_after(transaction, last, 2000)
        if not keys:
            return
        if found:
            yield found
        last = keys[-1]


def _indexed_after(transaction: Transaction, last: int, limit: int) -> tuple[list[int], Indexed]:
    """The next keys, and the values of those that can be read. Verify reports the others."""
    chosen = select(VERSIONS.c.key, type_coerce(VERSIONS.c.content, Text))
    chosen = chosen.where(VERSIONS.c.key > last, VERSIONS.c.slot.is_not(None)).order_by(VERSIONS.c.key).limit(limit)
    rows = transaction.connection().execute(chosen).all()
    return [key for key, _ in rows], {key: values for key, content in rows if (values := readable(content))}


def readable(content: str) -> Values | None:
    with suppress(ValueError):
        if isinstance(values := orjson.loads(content), dict):
            return values
    return None
