"""Taking files in: staging, checksums, formats, and a new record's way from New to a draft."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import PurePosixPath

from sqlalchemy import select

from editdesk.desk.finding import unseen_work
from editdesk.desk.seat import OpenDesk, Seat, Visit
from editdesk.desk.work import Work
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.exchange import CarriedFile
from editdesk.model.file_names import free_label, label_for
from editdesk.model.lifecycle import Lifecycle, draft_status
from editdesk.model.progress_reports import OnProgress
from editdesk.model.settings import Settings
from editdesk.store.blobs import Staged, check_size
from editdesk.store.disk import disk_errors
from editdesk.store.objects import File, Version
from editdesk.store.tables.intake import Upload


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
    """The staged name and the label of each. If what follows fails, they are removed."""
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
    from editdesk.formats.identify import media_type_of

    with disk_errors(f"read {label}"):
        return Examined(label, staged, media_type_of(desk.blobs.staging / staged.name, label))


def why_blocked(settings: Settings, label: str, media_type: str | None = None) -> str | None:
    ending = "." + PurePosixPath(label.lower().rstrip(". ")).name.rpartition(".")[2] if "." in label else None
    blocked = {entry.lower() for entry in settings.blocked_formats}
    found = next((entry for entry in (ending, media_type) if entry in blocked), None)
    return found and f"{label} is of a blocked format ({found}); see blocked_formats in desk.toml."


def add_file(visit: Visit, version: Version, file: Examined) -> None:
    if objection := why_blocked(visit.settings, file.label, file.media_type):
        raise Refused(objection)
    visit.desk.blobs.keep(file.staged)
    sha256, size = file.staged.sha256, file.staged.size
    visit.db.objects.add(
        File(version_key=version.key, name=file.label, sha256=sha256, size=size, media_type=file.media_type, fresh=True)
    )


def ingest(seat: Seat, record_key: int) -> bool:
    """Whether this call finished it. It can be killed at any point and run again, or run twice at once."""
    with seat.writing() as visit:
        work = unseen_work(visit, record_key)
        if work.copy and work.record.lifecycle == Lifecycle.NEW:
            with work.logging("ingest", work.draft):
                work.move_to(Lifecycle.PROCESSING)
        waiting = [(upload.staged_as, upload.name) for upload in _uploads(visit, record_key)]
    files, lost = [], []
    for staged_as, label in waiting:
        try:
            files.append(examine(seat.desk, seat.desk.blobs.measure(staged_as), label))
        except Unavailable:
            if (seat.desk.blobs.staging / staged_as).exists():
                raise
            lost.append(label)
    with seat.writing() as visit:
        work = unseen_work(visit, record_key)
        if work.copy is None or work.record.lifecycle != Lifecycle.PROCESSING:
            return False
        _finish(work, files, lost)
    for staged_as, _ in waiting:
        seat.desk.blobs.unstage(staged_as)
    return True


def _finish(work: Work, files: list[Examined], lost: list[str]) -> None:
    visit = work.visit
    objection = next(filter(None, (why_blocked(visit.settings, file.label, file.media_type) for file in files)), None)
    # The history is read by more people than the files are, so it does not name them.
    note = "A file is of a blocked format." if objection else "A waiting file was lost." if lost else None
    with work.logging("ingest", work.draft, note) as copy:
        for upload in _uploads(visit, work.record.key):
            visit.db.objects.delete(upload)
        if objection:
            work.move_to(Lifecycle.REJECTED)
            work.record.due_on = (visit.today + timedelta(days=visit.settings.rejected_days)).isoformat()
            work.tell([work.record.depositor], "rejected", objection)
            return
        for file in files:
            add_file(visit, copy, file)
        work.move_to(draft_status(not copy.valid))
        if lost:
            work.tell(
                [work.record.depositor], "file-lost", f"Attach {', '.join(lost)} again: it was lost before ingest."
            )


def _uploads(visit: Visit, record_key: int) -> Sequence[Upload]:
    return visit.db.objects.scalars(select(Upload).where(Upload.__table__.c.record_key == record_key)).all()
