"""Looking up the files of versions, and the records that hold a stored file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import FromClause, Select, and_, bindparam, or_, select, true, union

from editdesk.model.text import one_line
from editdesk.store.disk.stored_files import IN_ANY_DESK
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.visibility_and_embargo import Condition, VisibilityFilters
from editdesk.store.tables.records import (
    FILE_GUARDS,
    FILES,
    RECORDS,
    UPLOADS,
    VERSIONS,
    File,
    FileGuard,
    Upload,
    Version,
)


class HeldFile(NamedTuple):
    file: File
    guard: FileGuard | None
    allowed: bool
    """Whether its own access lets the viewer have it."""


_ON_ITS_BYTES = and_(FILE_GUARDS.c.record_key == VERSIONS.c.record_key, FILE_GUARDS.c.sha256 == FILES.c.sha256)
_EMBARGO_DAYS = union(
    *(
        select(RECORDS.c.key, guarded.c.embargo_until)
        .select_from(source)
        .where(RECORDS.c.key.in_(bindparam("keys", expanding=True)), RECORDS.c.published_at.is_not(None))
        # Joined to nothing, so that the index of all embargoes is not chosen over the keys.
        .where(guarded.c.embargo_until.concat("") > bindparam("today"))
        for guarded, source in (
            (RECORDS, RECORDS),
            (FILE_GUARDS, RECORDS.join(FILE_GUARDS)),
            (FILES, RECORDS.join(VERSIONS).join(FILES)),
        )
    )
)


def files_of(db: Transaction, version: Version) -> Sequence[File]:
    """All of them, whoever may see them."""
    return db.scalars(select(File).where(FILES.c.version_key == version.key).order_by(FILES.c.name)).all()


def files_of_records(db: Transaction, record_keys: Collection[int]) -> dict[int, list[File]]:
    """By record key, those of all versions, whoever may see them."""
    rows = select(VERSIONS.c.record_key, File).join(File).where(db.backend.among(VERSIONS.c.record_key, record_keys))
    found = defaultdict(list)
    for record_key, file in db.execute(rows):
        found[record_key].append(file)
    return found


def guards_of_records(db: Transaction, record_keys: Collection[int]) -> dict[int, dict[str, FileGuard]]:
    """By record key and checksum."""
    found = defaultdict[int, dict[str, FileGuard]](dict)
    if record_keys:
        for guard in db.scalars(select(FileGuard).where(db.backend.among(FILE_GUARDS.c.record_key, record_keys))):
            found[guard.record_key][guard.sha256] = guard
    return found


def held_files(db: Transaction, filters: VisibilityFilters, version_keys: Collection[int]) -> dict[int, list[HeldFile]]:
    """By version key, those that the record's guards do not hide from the viewer."""
    return _by_version(db.execute(_held_files(filters), {"keys": list(version_keys)}))


@lru_cache(maxsize=64)
def _held_files(filters: VisibilityFilters) -> Select[File, FileGuard, bool]:
    """Every list of records runs this, and it is slow to build."""
    rows = select(File, FileGuard, filters.file_by_itself).select_from(with_versions(filters))
    chosen = FILES.c.version_key.in_(bindparam("keys", expanding=True))
    return rows.outerjoin(FileGuard, _ON_ITS_BYTES).where(chosen, filters.file_by_record).order_by(FILES.c.name)


def seen_files(db: Transaction, filters: VisibilityFilters, version_keys: Collection[int]) -> dict[int, list[File]]:
    """By version key, those that the viewer may have."""
    found = held_files(db, filters, version_keys).items()
    return defaultdict(list, {key: seen for key, held in found if (seen := [one.file for one in held if one.allowed])})


def files_in_range(db: Transaction, first: int, last: int) -> dict[int, list[HeldFile]]:
    """By version key, all those of the pending copies and current versions in a range of record keys."""
    listed = (VERSIONS.c.record_key.between(first, last), VERSIONS.c.slot.is_not(None))
    rows = select(File, FileGuard, true()).select_from(FILES.join(VERSIONS)).outerjoin(FileGuard, _ON_ITS_BYTES)
    return _by_version(db.execute(rows.where(*listed).order_by(FILES.c.name)))


def with_versions(filters: VisibilityFilters) -> FromClause:
    """FILES, joined to what the filters ask about."""
    return FILES.join(filters.joined, FILES.c.version_key == filters.v.key)


def files_in_record(db: Transaction, record_key: int, *wanted: Condition) -> Sequence[File]:
    """Those of all its versions, newest first. `wanted` may ask about the version and the record too."""
    rows = (
        select(File).select_from(FILES.join(VERSIONS).join(RECORDS)).where(VERSIONS.c.record_key == record_key, *wanted)
    )
    return db.scalars(rows.order_by(VERSIONS.c.key.desc(), FILES.c.name)).all()


def other_holders(db: Transaction, filters: VisibilityFilters, record_key: int, checksums: set[str]) -> list[str]:
    """The IDs of the other records in which the viewer may have any of these bytes."""
    rows = select(RECORDS.c.id).select_from(with_versions(filters)).where(filters.visible, filters.file)
    return sorted(set(db.scalars(rows.where(FILES.c.sha256.in_(checksums), RECORDS.c.key != record_key))))


def withheld_checksums(db: Transaction, filters: VisibilityFilters, record_keys: set[int]) -> set[tuple[int, str]]:
    """Each record's key with the bytes that it holds or held, and that their own access keeps from the viewer."""
    held = select(RECORDS.c.key, FILES.c.sha256).select_from(with_versions(filters))
    held = held.where(RECORDS.c.key.in_(record_keys))
    guarded = select(RECORDS.c.key, FILE_GUARDS.c.sha256).select_from(FILE_GUARDS.join(RECORDS))
    shut = (RECORDS.c.key.in_(record_keys), or_(FILE_GUARDS.c.taken_down, filters.shuts_out(FILE_GUARDS)))
    by_version, by_guard = (
        set(db.execute(held.where(~filters.file_by_itself))),
        set(db.execute(guarded.where(*shut, ~filters.closed_files))),
    )
    if not (by_version or by_guard):
        return set()
    # Attaching the same bytes gives one that copy, but not the names under which the record guards them.
    had, reviewed = (set(db.execute(held.where(filters.file, *more))) for more in ((), [filters.checks]))
    return {(key, checksum) for key, checksum in (by_version - had) | (by_guard - reviewed)}


def embargo_days(db: Transaction, record_keys: Collection[int], today: str) -> dict[str, set[int]]:
    """For each later day, which of these records that have been live end an embargo then: their own, or a file's."""
    found = defaultdict(set)
    for key, day in db.connection().execute(_EMBARGO_DAYS, {"keys": list(record_keys), "today": today}):
        found[day].add(key)
    return found


def guards_of(db: Transaction, record_key: int) -> Sequence[FileGuard]:
    return db.scalars(select(FileGuard).where(FILE_GUARDS.c.record_key == record_key)).all()


def _by_version(rows: Iterable[tuple[File, FileGuard | None, bool]]) -> dict[int, list[HeldFile]]:
    by_version = defaultdict(list)
    for file, guard, allowed in rows:
        by_version[file.version_key].append(HeldFile(file, guard, bool(allowed)))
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
