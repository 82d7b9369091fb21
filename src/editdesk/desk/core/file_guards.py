"""Keeping a record's guards on the bytes that it holds or has held. Callers check permissions first."""

from collections.abc import Iterable

from editdesk.desk.core.event_log import log_event, note_change
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import details_of, file_label, guard_of, set_access
from editdesk.model.files.details import OPEN, Guard
from editdesk.model.files.states import TAKEN_DOWN
from editdesk.model.workflow.lifecycle import Phase, VersionState
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.files import files_in_record, guards_of
from editdesk.store.tables.records import DISCARDED, FILES, VERSIONS, File, FileGuard, Version


def standing_guard(loaded: LoadedRecord, sha256: str) -> Guard | None:
    """The guard that holds in every version. None for bytes that only a pending copy has brought."""
    return guard_of(loaded.tx.db.get(FileGuard, (loaded.record.key, sha256)))


def set_guard(loaded: LoadedRecord, sha256: str, guard: Guard) -> None:
    note_change(loaded.tx, loaded.record.key)
    set_access(loaded.guard_row(sha256), guard)


def settle_guards(loaded: LoadedRecord) -> None:
    """On a commit, what the copy proposes for each file comes to hold in the earlier versions too."""
    for file in loaded.files(loaded.draft):
        set_guard(loaded, file.sha256, details_of(file).guard)


def hold_guards(loaded: LoadedRecord, files: Iterable[File]) -> None:
    """Give a standing guard to closed files that were never committed, as they leave a draft or move in a merge."""
    for file in (file for file in files if file.access != OPEN):
        committed = VERSIONS.c.state.in_((VersionState.PUBLISHED.value, VersionState.WITHDRAWN.value))
        if not files_in_record(loaded.tx.db, loaded.record.key, FILES.c.sha256 == file.sha256, committed):
            tighten_guard(loaded, file.sha256, details_of(file).guard)


def tighten_guard(loaded: LoadedRecord, sha256: str, guard: Guard) -> None:
    set_guard(loaded, sha256, guard.tightened_by(standing_guard(loaded, sha256) or Guard(), loaded.tx.today))


def taken_down(loaded: LoadedRecord) -> set[str]:
    return {row.sha256 for row in guards_of(loaded.tx.db, loaded.record.key) if row.taken_down}


def mark_taken_down(loaded: LoadedRecord, checksums: set[str], down: bool, note: str) -> None:
    """If it holds any of those bytes, that is logged and its depositor is told."""
    tx, record, action = loaded.tx, loaded.record, Action.TAKE_DOWN if down else Action.PUT_BACK
    for sha256 in checksums:
        loaded.guard_row(sha256).taken_down = down
    if not (files := files_in_record(tx.db, record.key, FILES.c.sha256.in_(checksums))):
        return
    # On a version that has been live where there is one, since a draft's history is not everyone's.
    holders = [tx.db.get_one(Version, file.version_key) for file in files]
    version = next((one for one in holders if one.state not in (VersionState.DRAFT, DISCARDED)), holders[0])
    labels = {TAKEN_DOWN: sorted(set(map(file_label, files)))}
    log_event(tx, action, version, *(({}, labels) if down else (labels, {})), note)
    if loaded.current or loaded.copy:
        # Not by its name in a revision, since the depositor may see only what is live.
        is_known = record.phase == Phase.CONCEPT or version.state not in (VersionState.DRAFT, DISCARDED)
        what = f'"{files[holders.index(version)].name}"' if is_known else "A file"
        loaded.notify([record.depositor], action, f"{what} was {'taken down' if down else 'put back'}: {note}")
