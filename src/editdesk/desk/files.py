"""Attaching, detaching and downloading files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from editdesk.desk.acting import RecordAction
from editdesk.desk.content import drop_files
from editdesk.desk.ingest import add_file, examine, label_for, stage, why_blocked
from editdesk.desk.lifecycle import destruct_by_last_file
from editdesk.desk.records import choose_version
from editdesk.desk.seat import Seat, refuse
from editdesk.desk.viewing import seen_files, view_of
from editdesk.desk.work import Work, find_work
from editdesk.model.errors import NotFound, Refused
from editdesk.model.exchange import CarriedFile
from editdesk.model.permissions import Action
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.views import FileView, RecordView
from editdesk.store.disk import disk_errors, written_whole
from editdesk.store.tables import File, Version


def local_file(seat: Seat, path: Path, name: str | None = None) -> CarriedFile:
    """The only way in which a path on the server becomes something to read."""
    check_paths_allowed(seat)
    with disk_errors(f"read {path}"):
        path.stat()
    return CarriedFile(name or path.name, partial(_open, path))


def attach(seat: Seat, record_id: str, file: CarriedFile, on_progress: OnProgress = unwatched) -> RecordView:
    label = label_for(file.name)
    with seat.reading() as visit:  # refuse before copying gigabytes
        _check_attachable(find_work(visit, record_id), label)
    staged = stage(seat.desk, file, on_progress)
    try:
        examined = examine(seat.desk, staged, label)
        with seat.writing() as visit:
            work = find_work(visit, record_id)
            _check_attachable(work, label)
            with work.doing(Action.ATTACH) as copy:
                free = label_for(label, [held.name for held in work.files(copy)])  # it may clash with one unseen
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


def download_target(seat: Seat, path: Path, name: str) -> Path:
    """`path` itself or, if that is a folder, a safe name for the label inside it."""
    check_paths_allowed(seat)
    with disk_errors(f"write {path}"):
        return path / safe_name(name) if path.is_dir() else path


def safe_name(label: str) -> str:
    return re.sub(r"[^\w .,()+=@-]", "_", label).lstrip(". -").encode()[-200:].decode(errors="ignore") or "file"


@contextmanager
def local_output(seat: Seat, path: Path, overwrite: bool = False) -> Iterator[BinaryIO]:
    """The only way in which a path on the server is written. The file appears whole or not at all."""
    check_paths_allowed(seat)
    with disk_errors(f"write {path}"):
        if path.exists() and not path.is_file() and not path.is_dir():  # a device or a pipe cannot be replaced
            with path.open("wb") as out:
                yield out
            return
        if path.exists() and not overwrite:
            raise Refused(f"{path} exists already; choose another name, or agree to overwrite it.")
        with written_whole(path) as whole:
            yield whole


def check_paths_allowed(seat: Seat) -> None:
    if seat.restricted:
        raise Refused('Over SSH no path on the server can be named; use "-" for standard input or output.')


def _open(path: Path) -> BinaryIO:
    with disk_errors(f"read {path}"):
        return path.open("rb")


def _check_attachable(work: Work, label: str) -> None:
    work.require(Action.ATTACH)
    refuse(why_blocked(work.visit.settings, label))
    if any(file.name == label for file in seen_files(work.visit, [work.draft.key])[work.draft.key]):
        raise Refused(f"It has a file named {label} already; detach that, or give this one another name.")


def _named(work: Work, version: Version, name: str) -> File:
    for file in seen_files(work.visit, [version.key])[version.key]:
        if file.name == name:
            return file
    raise NotFound(f'Version {version.number} of {work.record.id} has no file "{name}" that is open to you.')
