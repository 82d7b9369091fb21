"""Keeping a record's guards on the bytes that it holds or has held. Callers check permissions first."""

from collections.abc import Iterable

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import details_of, guard_of
from editdesk.model.files.details import OPEN, Guard
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.files import guards_of, merged_into
from editdesk.store.tables.records import File, FileGuard


def standing_guard(loaded: LoadedRecord, sha256: str) -> Guard | None:
    """The one that holds in every version. None for bytes that only a pending copy has brought."""
    return guard_of(loaded.tx.db.get(FileGuard, (loaded.record.key, sha256)))


def set_guard(loaded: LoadedRecord, sha256: str, guard: Guard) -> None:
    row = _row(loaded.tx.db, loaded.record.key, sha256)
    row.access, row.embargo_until = guard


def settle_guards(loaded: LoadedRecord) -> None:
    """On a commit, what the copy proposes for each file comes to hold in the earlier versions too."""
    for file in loaded.files(loaded.draft):
        set_guard(loaded, file.sha256, details_of(file).guard)


def hold_guards(loaded: LoadedRecord, files: Iterable[File]) -> None:
    """Keep closed files closed where no commit has: when they leave a draft, whose history names them, or are moved."""
    for file in files:
        if file.access != OPEN and standing_guard(loaded, file.sha256) is None:
            set_guard(loaded, file.sha256, details_of(file).guard)


def taken_down(loaded: LoadedRecord) -> set[str]:
    return {row.sha256 for row in guards_of(loaded.tx.db, loaded.record.key) if row.taken_down}


def mark_taken_down(loaded: LoadedRecord, checksums: set[str], down: bool = True) -> None:
    """The records that were merged into it are marked too, or an unmerge would bring the bytes back."""
    db = loaded.tx.db
    for record_key in merged_into(db, loaded.record.key):
        for sha256 in checksums:
            _row(db, record_key, sha256).taken_down = down


def _row(db: Transaction, record_key: int, sha256: str) -> FileGuard:
    if (row := db.get(FileGuard, (record_key, sha256))) is None:
        db.add(row := FileGuard(record_key=record_key, sha256=sha256))
        db.flush()
    return row
