"""Attaching, detaching and downloading files."""

from dataclasses import replace
from typing import BinaryIO

from editdesk.desk.acting import RecordAction
from editdesk.desk.content import drop_files
from editdesk.desk.finding import files_of, find_work
from editdesk.desk.ingest import add_file, examine, stage, why_blocked
from editdesk.desk.lifecycle import destruct_by_last_file
from editdesk.desk.records import choose_version
from editdesk.desk.seat import Seat, refuse
from editdesk.desk.viewing import seen_files, view_of
from editdesk.desk.work import Work
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.exchange import CarriedFile
from editdesk.model.file_names import free_label, label_for, labels_like
from editdesk.model.permissions import Action
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.views import FileView, RecordView
from editdesk.store.disk import disk_errors
from editdesk.store.objects import File, Version


def attach(seat: Seat, record_id: str, file: CarriedFile, on_progress: OnProgress = unwatched) -> RecordView:
    """A file that the copy has already is refused, unless its stored bytes are damaged and these mend them."""
    label = label_for(file.name)
    with seat.reading() as visit:  # refuse before copying gigabytes
        namesake = _check_attachable(find_work(visit, record_id), label)
        if namesake and not seat.desk.blobs.fault_of(namesake.sha256, namesake.size):
            raise _taken(label)
    staged = stage(seat.desk, file, on_progress)
    try:
        examined = examine(seat.desk, staged, label)
        with seat.writing() as visit:
            work = find_work(visit, record_id)
            namesake = _check_attachable(work, label)
            if namesake and (namesake.sha256 != staged.sha256 or staged.stored_soundly):
                raise _taken(label)
            with work.doing(Action.ATTACH, "A damaged file was mended." if namesake else None) as copy:
                if namesake:
                    seat.desk.blobs.keep(staged)
                else:
                    free = free_label(label, [held.name for held in files_of(work, copy)])  # one unseen may have it
                    add_file(visit, copy, replace(examined, label=free))
            return view_of(work, copy)
    finally:
        seat.desk.blobs.unstage(staged.name)


@RecordAction
def detach(work: Work, name: str, destruct: bool = False) -> None:
    """With `destruct`, an admin removes the last file of a live record, which destructs the record."""
    if destruct:
        _named(work, work.foremost, name)
        destruct_by_last_file(work)
        return
    with work.doing(Action.DETACH) as copy:
        drop_files(work.visit, [_named(work, copy, name)])


def find_file(seat: Seat, record_id: str, name: str, pending: bool = False, number: int | None = None) -> FileView:
    with seat.reading() as visit:
        chosen = choose_version(visit, record_id, pending, number)
        if chosen is None:
            raise NotFound(f"{record_id} has been deleted.")
        file = _named(*chosen, name)
        return FileView(file.name, file.size, file.sha256, file.media_type)


def download(
    seat: Seat,
    record_id: str,
    name: str,
    out: BinaryIO,
    pending: bool = False,
    number: int | None = None,
    on_progress: OnProgress = unwatched,
) -> FileView:
    """The checksum is checked as the bytes go by."""
    file = find_file(seat, record_id, name, pending, number)
    with disk_errors(f"download {name}"):
        seat.desk.blobs.copy_out(file.sha256, out, lambda done: on_progress("Downloading", done, file.size))
    return file


def _check_attachable(work: Work, label: str) -> File | None:
    """Gives the file that has this name already, if any has."""
    work.require(Action.ATTACH)
    refuse(why_blocked(work.visit.settings, label))
    return _named(work, work.draft, label) if _seen_like(work, work.draft, label) else None


def _taken(label: str) -> Refused:
    return Refused(f"It has a file named {label} already; detach that, or give this one another name.")


def _named(work: Work, version: Version, name: str) -> File:
    labels = _seen_like(work, version, name)
    if not labels:
        raise NotFound(f'Version {version.number} of {work.record.id} has no file "{name}" that is open to you.')
    if len(labels) > 1:
        raise BadInput(
            f'More than one file has a name that looks like "{name}"; copy it exactly from the list of files.'
        )
    return work.visit.db.objects.get_one(File, (version.key, labels[0]))


def _seen_like(work: Work, version: Version, name: str) -> list[str]:
    return labels_like(name, [file.name for file in seen_files(work.visit, [version.key])[version.key]])
