"""Looking up the files of versions, and the records that hold a stored file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from sqlalchemy import select

from editdesk.model.text import one_line
from editdesk.store.disk.stored_files import IN_ANY_DESK
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.visibility_and_embargo import VisibilityFilters
from editdesk.store.tables.records import FILES, RECORDS, UPLOADS, VERSIONS, File, Upload, Version


def files_of(db: Transaction, version: Version) -> Sequence[File]:
    """All of them, whoever may see them."""
    return db.scalars(select(File).where(FILES.c.version_key == version.key).order_by(FILES.c.name)).all()


def seen_files(db: Transaction, filters: VisibilityFilters, version_keys: Collection[int]) -> dict[int, list[File]]:
    """By version key, those that the viewer may have."""
    files = select(File).join(filters.joined, FILES.c.version_key == VERSIONS.c.key)
    return _by_version(db.scalars(files.where(FILES.c.version_key.in_(version_keys), filters.file).order_by(File.name)))


def files_in_range(db: Transaction, first: int, last: int) -> dict[int, list[File]]:
    """By version key, all those of the pending copies and current versions in a range of record keys."""
    listed = (VERSIONS.c.record_key.between(first, last), VERSIONS.c.slot.is_not(None))
    return _by_version(db.scalars(select(File).join(Version).where(*listed).order_by(File.name)))


def _by_version(files: Iterable[File]) -> dict[int, list[File]]:
    by_version = defaultdict(list)
    for file in files:
        by_version[file.version_key].append(file)
    return by_version


def uploads_of(db: Transaction, record_key: int) -> Sequence[Upload]:
    return db.scalars(select(Upload).where(UPLOADS.c.record_key == record_key)).all()


def staged_names(db: Transaction) -> list[str]:
    return sorted(db.scalars(select(UPLOADS.c.staged_as)))


def checksums_and_sizes(db: Transaction) -> Sequence[tuple[str, int]]:
    return db.execute(select(FILES.c.sha256, FILES.c.size).distinct().order_by(FILES.c.sha256)).all()


def unheld(db: Transaction, checksums: set[str]) -> set[str]:
    """The checksums that no version refers to."""
    return checksums - set(db.scalars(select(FILES.c.sha256).where(FILES.c.sha256.in_(checksums))))


def about_stored(db: Transaction, checksum: str, fault: str, size: int | None = None) -> Iterator[str]:
    """A message for each record that has this stored file; with `size`, only those that list that size."""
    holders = select(RECORDS.c.id, FILES.c.name).select_from(FILES.join(VERSIONS).join(RECORDS)).distinct()
    holders = holders.where(FILES.c.sha256 == checksum, *([] if size is None else [FILES.c.size == size]))
    for record_id, name in sorted(db.execute(holders).all()):
        yield _sentence(name, record_id, fault, IN_ANY_DESK.path(checksum))


def about_staged(db: Transaction, staged_as: str, fault: str) -> Iterator[str]:
    awaiting = select(RECORDS.c.id, UPLOADS.c.name).where(RECORDS.c.key == UPLOADS.c.record_key)
    for record_id, name in db.execute(awaiting.where(UPLOADS.c.staged_as == staged_as)).all():
        yield _sentence(name, record_id, fault, IN_ANY_DESK.staging / staged_as)


def _sentence(name: str, record_id: str, fault: str, path: Path) -> str:
    return f'The file "{one_line(name)}" of record {record_id} {fault} ({path}).'
