"""Attaching, detaching and downloading files, and setting their details."""

from collections.abc import Mapping
from dataclasses import replace
from typing import BinaryIO

from editdesk.desk.core.field_guards import check_embargo_limit
from editdesk.desk.core.file_details import change_details, check_guard, guard_of_replaced
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import file_named, load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.record_action import RecordAction
from editdesk.desk.core.row_values import details_of
from editdesk.desk.core.session import Session, refuse
from editdesk.desk.core.uploads import add_file, examine, stage, why_blocked
from editdesk.desk.core.version_content import clear_names, drop_files, files_changed
from editdesk.desk.reading.files import find_file
from editdesk.desk.workflow.delete_and_archive import destruct_by_last_file
from editdesk.model.errors import Refused
from editdesk.model.files.details import PLAIN, FileDetails, with_entries
from editdesk.model.metadata.file_names import label_for, labels_like
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.views import FileView, RecordView
from editdesk.model.workflow.permissions import Action
from editdesk.store.disk.writing import disk_errors
from editdesk.store.tables.records import File


def attach(
    session: Session,
    record_id: str,
    file: CarriedFile,
    on_progress: OnProgress = unwatched,
    entries: Mapping[str, str] | None = None,
) -> RecordView:
    """A file that the copy has already is refused, unless its stored bytes are damaged and these mend them.

    `entries` gives its details, as for `set_file`. A file that replaces one of its name starts with that one's guard.
    """
    label = label_for(file.name)
    with session.reading() as tx:  # refuse before copying gigabytes
        loaded = load_record(tx, record_id)
        namesake = _check_attachable(loaded, label)
        if namesake and not session.desk.blobs.fault_of(namesake.sha256, namesake.size):
            raise _taken(label)
        check_embargo_limit(tx, _typed_over(loaded, PLAIN, entries or {}).embargo_until or "")
    staged = stage(session.desk, file, on_progress)
    try:
        examined = examine(session.desk, staged, label, file.details)
        with session.writing() as tx:
            loaded = load_record(tx, record_id)
            namesake = _check_attachable(loaded, label)
            if namesake and (namesake.sha256 != staged.sha256 or staged.stored_soundly):
                raise _taken(label)
            with loaded.doing(Action.ATTACH, "A damaged file was mended." if namesake else None) as copy:
                if namesake:
                    session.desk.blobs.keep(staged)
                else:
                    clear_names(loaded, copy, [label])
                    guard = file.details.guard.tightened_by(guard_of_replaced(loaded, label), tx.today)
                    examined = replace(examined, details=file.details.guarded_by(guard))
                _set(loaded, namesake or add_file(loaded, examined, tx.name), entries or {})
                files_changed(loaded, copy)
            return view_of(loaded, copy)
    finally:
        session.desk.blobs.unstage(staged.name)


@RecordAction
def set_file(loaded: LoadedRecord, name: str, entries: Mapping[str, str]) -> None:
    """`entries` maps the keys of a file's details to typed text."""
    loaded.require(Action.SET_FILE)
    file = file_named(loaded, loaded.draft, name)
    if _typed_over(loaded, details_of(file), entries) != details_of(file):
        with loaded.doing(Action.SET_FILE):
            _set(loaded, file, entries)


@RecordAction
def detach(loaded: LoadedRecord, name: str, destruct: bool = False) -> None:
    """With `destruct`, an admin removes the last file of a live record, which destructs the record."""
    if destruct:
        file_named(loaded, loaded.draft_or_live, name)
        destruct_by_last_file(loaded)
        return
    with loaded.doing(Action.DETACH) as copy:
        drop_files(loaded, copy, [file_named(loaded, copy, name)])


def download(
    session: Session,
    record_id: str,
    name: str,
    out: BinaryIO,
    pending: bool = False,
    number: int | None = None,
    on_progress: OnProgress = unwatched,
) -> FileView:
    """The checksum is checked as the bytes go by."""
    file = find_file(session, record_id, name, pending, number)
    with disk_errors(f"download {name}"):
        session.desk.blobs.copy_out(file.sha256, out, lambda done: on_progress("Downloading", done, file.size))
    return file


def _set(loaded: LoadedRecord, file: File, entries: Mapping[str, str]) -> None:
    details = _typed_over(loaded, details_of(file), entries)
    check_guard(loaded, file, details.guard)
    change_details(loaded, {file.name: details})


def _typed_over(loaded: LoadedRecord, details: FileDetails, entries: Mapping[str, str]) -> FileDetails:
    return with_entries(details, entries, loaded.values.get("published_date"), loaded.tx.today)


def _check_attachable(loaded: LoadedRecord, label: str) -> File | None:
    """Returns the file that has this name already, if there is one."""
    loaded.require(Action.ATTACH)
    refuse(why_blocked(loaded.tx.settings, label))
    is_taken = labels_like(label, [file.name for file in loaded.seen_files(loaded.draft)])
    return file_named(loaded, loaded.draft, label) if is_taken else None


def _taken(label: str) -> Refused:
    return Refused(f"It has a file named {label} already; detach that, or give this one another name.")
