"""Taking files in: copying them to disk, finding their checksum and type, and ingesting a new record's files."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import PurePosixPath

from editdesk.desk.core.file_guards import standing_guard
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_as_system
from editdesk.desk.core.pdf_reading import reading_of
from editdesk.desk.core.row_values import details_of, set_access, set_details
from editdesk.desk.core.session import OpenDesk, Session
from editdesk.desk.core.version_content import files_changed
from editdesk.formats.media_types import media_type_of
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.files.details import PLAIN, FileDetails, Guard
from editdesk.model.files.reading import Reading, claims_to_be_pdf
from editdesk.model.metadata.file_names import free_label, label_for
from editdesk.model.progress import OnProgress
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.settings import Settings
from editdesk.model.workflow.lifecycle import Lifecycle, draft_status
from editdesk.store.disk.stored_files import Staged, check_size
from editdesk.store.disk.writing import disk_errors
from editdesk.store.queries.bulk_insert import Waiting
from editdesk.store.queries.files import uploads_of
from editdesk.store.tables.records import File


@dataclass(frozen=True)
class Examined:
    label: str
    staged: Staged
    media_type: str
    reading: Reading
    details: FileDetails = PLAIN


def stage(desk: OpenDesk, file: CarriedFile, on_progress: OnProgress) -> Staged:
    with disk_errors(f"read {file.name}"), file.open() as source:
        size = source.seek(0, os.SEEK_END) if source.seekable() else None
        if size is not None:
            check_size(size, desk.settings.max_file_bytes)
            source.seek(0)
        return desk.blobs.stage(source, desk.settings.max_file_bytes, lambda done: on_progress("Storing", done, size))


@contextmanager
def staged_uploads(desk: OpenDesk, files: Sequence[CarriedFile], on_progress: OnProgress) -> Iterator[list[Waiting]]:
    """Copy files to disk. They are removed if the block fails."""
    uploads: list[Waiting] = []
    try:
        for file in files:
            label = free_label(label_for(file.name), [one.label for one in uploads])
            uploads.append(Waiting(stage(desk, file, on_progress).name, label, file.details))
        yield uploads
    except Exception:
        for one in uploads:
            desk.blobs.unstage(one.staged_as)
        raise


def examine(desk: OpenDesk, staged: Staged, label: str, details: FileDetails = PLAIN) -> Examined:
    path = desk.blobs.staging / staged.name
    with disk_errors(f"read {label}"):
        media_type = media_type_of(path, label)
        is_pdf = staged.size and claims_to_be_pdf(label, media_type)
        return Examined(label, staged, media_type, (reading_of(path) if is_pdf else None) or Reading(), details)


def why_blocked(settings: Settings, label: str, media_type: str | None = None) -> str | None:
    ending = "." + PurePosixPath(label.lower().rstrip(". ")).name.rpartition(".")[2] if "." in label else None
    blocked = {entry.lower() for entry in settings.blocked_formats}
    found = next((entry for entry in (ending, media_type) if entry in blocked), None)
    return found and f"{label} is of a blocked format ({found}); see blocked_formats in desk.toml."


def add_file(loaded: LoadedRecord, file: Examined, attached_by: str | None) -> File:
    """Add it to the pending copy. Bytes that the record guards already keep that guard, under any name."""
    tx, sha256, reading = loaded.tx, file.staged.sha256, file.reading
    if objection := why_blocked(tx.settings, file.label, file.media_type):
        raise Refused(objection)
    tx.desk.blobs.keep(file.staged)
    with disk_errors(f"store the text of {file.label}"):
        tx.desk.blobs.texts.keep(sha256, reading.texts)
    same = [held for held in loaded.files(loaded.draft) if held.sha256 == sha256]
    known = details_of(same[0]).guard if same else standing_guard(loaded, sha256)
    guard = file.details.guard.tightened_by(known or Guard(), tx.today)
    for held in same:
        set_access(held, guard)
    row = File(
        version_key=loaded.draft.key,
        name=file.label,
        sha256=sha256,
        size=file.staged.size,
        media_type=file.media_type,
        fresh=True,
        attached_by=attached_by,
        pages=reading.pages,
        fault=reading.fault,
    )
    set_details(row, file.details.guarded_by(guard))
    tx.db.add(row)
    return row


def ingest(session: Session, record_key: int, examined: Sequence[Examined] = ()) -> bool:
    """Examine a new record's files, and make it a draft or reject it. Returns whether this call finished that.

    It can be killed at any point and run again, or run twice at once. `examined` are not examined again.
    """
    with session.writing() as tx:
        loaded = load_as_system(tx, record_key)
        if loaded.copy and loaded.record.lifecycle == Lifecycle.NEW:
            with loaded.logging("ingest", loaded.draft):
                loaded.move_to(Lifecycle.PROCESSING)
        waiting = [
            Waiting(one.staged_as, one.name, FileDetails.of(one.details or {})) for one in uploads_of(tx.db, record_key)
        ]
    files, lost = list(examined), []
    done = {file.staged.name for file in examined}
    for staged_as, label, details in (one for one in waiting if one.staged_as not in done):
        try:
            files.append(examine(session.desk, session.desk.blobs.measure(staged_as), label, details))
        except Unavailable:
            if (session.desk.blobs.staging / staged_as).exists():
                raise
            lost.append(label)
    with session.writing() as tx:
        loaded = load_as_system(tx, record_key)
        if loaded.copy is None or loaded.record.lifecycle != Lifecycle.PROCESSING:
            return False
        _finish(loaded, files, lost)
    for one in waiting:
        session.desk.blobs.unstage(one.staged_as)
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
            add_file(loaded, file, loaded.record.depositor)
        loaded.move_to(draft_status(not copy.valid))
        files_changed(loaded, copy)
        if lost:
            loaded.notify(
                [loaded.record.depositor], "file-lost", f"Attach {', '.join(lost)} again: it was lost before ingest."
            )
