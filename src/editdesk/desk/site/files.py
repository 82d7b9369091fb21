"""A file's stored bytes, and its name once its record has been merged."""

import os
from collections.abc import Callable
from typing import BinaryIO

from sqlalchemy import select

from editdesk.desk.core.lookup import find_record, follow_aliases, load_by_key
from editdesk.desk.core.session import OpenDesk, Session, UserTransaction
from editdesk.model.errors import Unavailable
from editdesk.model.metadata.file_names import labels_like
from editdesk.model.metadata.old_addresses import OldAddress, addresses_of
from editdesk.model.results.views import FileView
from editdesk.store.queries.files import seen_files
from editdesk.store.queries.records import merge_chains
from editdesk.store.tables.duplicates import MERGES
from editdesk.store.tables.records import RECORDS, VERSIONS, Record


def stored_bytes(desk: OpenDesk, file: FileView) -> BinaryIO:
    """For a file from `offered_file`. Only its size is checked, since its checksum would mean reading it all first."""
    damaged = Unavailable("This file is missing or damaged on the server; please tell the catalogue's staff.")
    try:
        content = desk.blobs.open(file.sha256)
    except Unavailable:
        raise damaged from None
    if os.fstat(content.fileno()).st_size != file.size:
        content.close()
        raise damaged
    return content


def name_after_merge(session: Session, record_id: str, name: str) -> str:
    """What the survivor calls a file of this merged record."""
    with session.as_guest().reading() as tx:
        loser = find_record(tx, record_id)
        return name_in_survivor(tx, follow_aliases(tx, loser, record_id), name, lambda key, _: key == loser.key)


def name_in_survivor(
    tx: UserTransaction, survivor: Record, name: str, is_meant: Callable[[int, list[OldAddress]], bool]
) -> str:
    """A merge renames a file whose name is taken, so it is found by its bytes. Failing that, the name stays.

    `is_meant` picks the merged record, by its key and its old addresses.
    """
    heirs = merge_chains()
    losers = select(heirs.c.loser_key).where(heirs.c.survivor_key == survivor.key)
    rows = select(VERSIONS.c.key, RECORDS.c.key, VERSIONS.c.content).select_from(tx.filters.joined)
    rows = rows.where(VERSIONS.c.key.in_(select(MERGES.c.version_key).where(MERGES.c.loser_key.in_(losers))))
    found = tx.db.execute(rows.where(tx.filters.known).order_by(VERSIONS.c.key))
    meant = [version for version, key, content in found if is_meant(key, addresses_of(content))]
    if not meant or not (current := load_by_key(tx, survivor.key).current):
        return name
    files = seen_files(tx.db, tx.filters, [*meant, current.key])
    former = {file.sha256 for version in meant for file in files[version] if labels_like(name, [file.name])}
    return next((file.name for file in files[current.key] if file.sha256 in former), name)
