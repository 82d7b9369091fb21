"""Taking files in: copying them to disk, finding their checksum and type, and ingesting a new record's files."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import PurePosixPath

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_as_system
from editdesk.desk.core.session import OpenDesk, Session, UserTransaction
from editdesk.desk.core.version_content import files_changed
from editdesk.formats.media_types import media_type_of
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.metadata.file_names import free_label, label_for
from editdesk.model.progress import OnProgress
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.settings import Settings
from editdesk.model.workflow.lifecycle import Lifecycle, draft_status
from editdesk.store.disk.stored_files import Staged, check_size
from editdesk.store.disk.writing import disk_errors
from editdesk.store.queries.files import uploads_of
from editdesk.store.tables.records import File, Version


@dataclass(frozen=True)
class Examined:
    label: str
    staged: Staged
    media_type: str


def stage(desk: OpenDesk, file: CarriedFile, on_progress: OnProgress) -> Staged:
    with disk_errors(f"read {file.name}"), file.open() as source:
        size = source.seek(0, os.SEEK_END) if source.seekable() else None
        if size is not None:
            check_size(size, desk.settings.max_file_bytes)
            source.seek(0)
        return desk.blobs.stage(source, desk.settings.max_file_bytes, lambda done: on_progress("Storing", done, size))


@contextmanager
def staged_uploads(
    desk: OpenDesk, files: Sequence[CarriedFile], on_progress: OnProgress
) -> Iterator[list[tuple[str, str]]]:
    """Copy files to disk, and give the staged name and the label of each. They are removed if the block fails."""
    uploads: list[tuple[str, str]] = []
    try:
        for file in files:
            label = free_label(label_for(file.name), [taken for _, taken in uploads])
            uploads.append((stage(desk, file, on_progress).name, label))
        yield uploads
    except Exception:
        for staged_as, _ in uploads:
            desk.blobs.unstage(staged_as)
        raise


def examine(desk: OpenDesk, staged: Staged, label: str) -> Examined:
    with disk_errors(f"read {label}"):
        return Examined(label, staged, media_type_of(desk.blobs.staging / staged.name, label))


def why_blocked(settings: Settings, label: str, media_type: str | None = None) -> str | None:
    ending = "." + PurePosixPath(label.lower().rstrip(". ")).name.rpartition(".")[2] if "." in label else None
    blocked = {entry.lower() for entry in settings.blocked_formats}
    found = next((entry for entry in (ending, media_type) if entry in blocked), None)
    return found and f"{label} is of a blocked format ({found}); see blocked_formats in desk.toml."


def add_file(tx: UserTransaction, version: Version, file: Examined) -> None:
    if objection := why_blocked(tx.settings, file.label, file.media_type):
        raise Refused(objection)
    tx.desk.blobs.keep(file.staged)
    sha256, size = file.staged.sha256, file.staged.size
    tx.db.add(
        File(version_key=version.key, name=file.label, sha256=sha256, size=size, media_type=file.media_type, fresh=True)
    )


def ingest(session: Session, record_key: int) -> bool:
    """Examine a new record's files, and make it a draft or reject it. Returns whether this call finished that.

    It can be killed at any point and run again, or run twice at once.
    """
    with session.writing() as tx:
        loaded = load_as_system(tx, record_key)
        if loaded.copy and loaded.record.lifecycle == Lifecycle.NEW:
            with loaded.logging("ingest", loaded.draft):
                loaded.move_to(Lifecycle.PROCESSING)
        waiting = [(upload.staged_as, upload.name) for upload in uploads_of(tx.db, record_key)]
    files, lost = [], []
    for staged_as, label in waiting:
        try:
            files.append(examine(session.desk, session.desk.blobs.measure(staged_as), label))
        except Unavailable:
            if (session.desk.blobs.staging / staged_as).exists():
                raise
            lost.append(label)
    with session.writing() as tx:
        loaded = load_as_system(tx, record_key)
        if loaded.copy is None or loaded.record.lifecycle != Lifecycle.PROCESSING:
            return False
        _finish(loaded, files, lost)
    for staged_as, _ in waiting:
        session.desk.blobs.unstage(staged_as)
    return True


def _finish(loaded: LoadedRecord, files: list[Examined], lost: list[str]) -> None:
    tx = loaded.tx
    objection = next(filter(None, (why_blocked(tx.settings, file.label, file.media_type) for file in files)), None)
    # The history is read by more people than the files are, so it does not name them.
    note = "A file is of a blocked format." if objection else "A waiting file was lost." if lost else None
    with loaded.logging("ingest", loaded.draft, note) as copy:
        for upload in uploads_of(tx.db, loaded.record.key):
            tx.db.delete(upload)
        if objection:
            loaded.move_to(Lifecycle.REJECTED)
            loaded.record.due_on = (tx.today + timedelta(days=tx.settings.rejected_days)).isoformat()
            loaded.notify([loaded.record.depositor], "rejected", objection)
            files_changed(loaded, copy)
            return
        for file in files:
            add_file(tx, copy, file)
        loaded.move_to(draft_status(not copy.valid))
        files_changed(loaded, copy)
        if lost:
            loaded.notify(
                [loaded.record.depositor], "file-lost", f"Attach {', '.join(lost)} again: it was lost before ingest."
            )
