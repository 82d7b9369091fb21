"""Going through every pending copy and current version, a record's two copies together, in short transactions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from sqlalchemy import func, select

from editdesk.desk.rows import audited, values_of
from editdesk.model.findings import AuditedRecord
from editdesk.model.progress_reports import OnProgress
from editdesk.store.database import Database
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS

_RECORD_COLUMNS = (
    *(
        "key",
        "id",
        "depositor",
        "institution",
        "phase",
        "lifecycle",
        "work_type",
        "visibility",
        "embargo_until",
        "confidential",
        "alias",
    ),
    *("authority", "doi", "parent", "collections", "created_at", "published_at", "promoted_at", "promoted_event"),
)
_VERSION_COLUMNS = (
    "key",
    "record_key",
    "number",
    "state",
    "owner",
    "institution",
    "source",
    "progress",
    "modified_at",
    "content",
)
_STEP = 1000


@dataclass(frozen=True, slots=True)
class Scanned:
    record_key: int
    version_key: int
    subject: AuditedRecord


def scan(database: Database, stage: str, on_progress: OnProgress) -> Iterator[list[Scanned]]:
    """Hidden records too, so this is only for the audit. A current version comes before its revision."""
    with database.reading() as transaction:
        last = transaction.scalar(select(func.max(RECORDS.c.key))) or 0
    for first in range(1, last + 1, _STEP):
        on_progress(stage, 100 * first // last, 100)
        present = (VERSIONS.c.record_key.between(first, first + _STEP - 1), VERSIONS.c.slot.is_not(None))
        with database.reading() as transaction:
            execute = transaction.connection().execute
            # Plain rows stand in for the mapped ones, which cost several times as much to load.
            chosen = select(*RECORDS.c[_RECORD_COLUMNS]).where(RECORDS.c.key.between(first, first + _STEP - 1))
            records = {row[0]: _named(_RECORD_COLUMNS, row) for row in execute(chosen)}
            ordered = (
                select(*VERSIONS.c[_VERSION_COLUMNS]).where(*present).order_by(VERSIONS.c.record_key, VERSIONS.c.slot)
            )
            versions = [_named(_VERSION_COLUMNS, row) for row in execute(ordered)]
            files: dict[int, list[Any]] = defaultdict(list)
            for file in execute(select(FILES).join(VERSIONS).where(*present).order_by(FILES.c.name)):
                files[file.version_key].append(file)
        scanned = []
        for version in versions:
            record = records[version.record_key]
            subject = audited(record, version, values_of(record, version), files.get(version.key, ()))
            scanned.append(Scanned(record.key, version.key, subject))
        yield scanned


def _named(columns: tuple[str, ...], row: Any) -> Any:
    return SimpleNamespace(**dict(zip(columns, row, strict=True)))
