"""Naming stored files that are missing or damaged, by the records that hold them."""

from collections.abc import Iterator
from pathlib import Path

from sqlalchemy import select

from editdesk.model.text import one_line
from editdesk.store.disk.stored_files import IN_ANY_DESK
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables import FILES, RECORDS, UPLOADS, VERSIONS


def about_stored(transaction: Transaction, checksum: str, fault: str, size: int | None = None) -> Iterator[str]:
    """A sentence for each holder; with `size`, for those that list it as that long."""
    holders = select(RECORDS.c.id, FILES.c.name).select_from(FILES.join(VERSIONS).join(RECORDS)).distinct()
    holders = holders.where(FILES.c.sha256 == checksum, *([] if size is None else [FILES.c.size == size]))
    for record_id, name in sorted(transaction.execute(holders).all()):
        yield _sentence(name, record_id, fault, IN_ANY_DESK.path(checksum))


def about_staged(transaction: Transaction, staged_as: str, fault: str) -> Iterator[str]:
    awaiting = select(RECORDS.c.id, UPLOADS.c.name).where(RECORDS.c.key == UPLOADS.c.record_key)
    for record_id, name in transaction.execute(awaiting.where(UPLOADS.c.staged_as == staged_as)).all():
        yield _sentence(name, record_id, fault, IN_ANY_DESK.staging / staged_as)


def _sentence(name: str, record_id: str, fault: str, path: Path) -> str:
    return f'The file "{one_line(name)}" of record {record_id} {fault} ({path}).'
