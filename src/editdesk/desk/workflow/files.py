"""Attaching, detaching and downloading files."""

from dataclasses import replace
from typing import BinaryIO

from sqlalchemy import false, select

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.record_action import RecordAction
from editdesk.desk.core.session import Session, refuse
from editdesk.desk.core.uploads import add_file, examine, stage, why_blocked
from editdesk.desk.core.version_content import drop_files, files_changed
from editdesk.desk.reading.records import choose_version
from editdesk.desk.workflow.delete_and_archive import destruct_by_last_file
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.file_names import free_label, label_for, labels_like
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.views import FileView, RecordView
from editdesk.model.workflow.permissions import Action
from editdesk.store.disk.writing import disk_errors
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS, File, Version


def attach(session: Session, record_id: str, file: CarriedFile, on_progress: OnProgress = unwatched) -> RecordView:
    """A file that the copy has already is refused, unless its stored bytes are damaged and these mend them."""
    label = label_for(file.name)
    with session.reading() as tx:  # refuse before copying gigabytes
        namesake = _check_attachable(load_record(tx, record_id), label)
        if namesake and not session.desk.blobs.fault_of(namesake.sha256, namesake.size):
            raise _taken(label)
    staged = stage(session.desk, file, on_progress)
    try:
        examined = examine(session.desk, staged, label)
        with session.writing() as tx:
            loaded = load_record(tx, record_id)
            namesake = _check_attachable(loaded, label)
            if namesake and (namesake.sha256 != staged.sha256 or staged.stored_soundly):
                raise _taken(label)
            with loaded.doing(Action.ATTACH, "A damaged file was mended." if namesake else None) as copy:
                if namesake:
                    session.desk.blobs.keep(staged)
                else:
                    free = free_label(label, [held.name for held in loaded.files(copy)])  # one unseen may have it
                    add_file(tx, copy, replace(examined, label=free))
                    files_changed(loaded, copy)
            return view_of(loaded, copy)
    finally:
        session.desk.blobs.unstage(staged.name)


@RecordAction
def detach(loaded: LoadedRecord, name: str, destruct: bool = False) -> None:
    """With `destruct`, an admin removes the last file of a live record, which destructs the record."""
    if destruct:
        _named(loaded, loaded.draft_or_live, name)
        destruct_by_last_file(loaded)
        return
    with loaded.doing(Action.DETACH) as copy:
        drop_files(loaded, copy, [_named(loaded, copy, name)])


def find_file(
    session: Session, record_id: str, name: str, pending: bool = False, number: int | None = None
) -> FileView:
    with session.reading() as tx:
        chosen = choose_version(tx, record_id, pending, number)
        if chosen is None:
            raise NotFound(f"{record_id} has been deleted.")
        file = _named(*chosen, name)
        return FileView(file.name, file.size, file.sha256, file.media_type)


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


def _check_attachable(loaded: LoadedRecord, label: str) -> File | None:
    """Returns the file that has this name already, if there is one."""
    loaded.require(Action.ATTACH)
    refuse(why_blocked(loaded.tx.settings, label))
    return _named(loaded, loaded.draft, label) if _seen_like(loaded, loaded.draft, label) else None


def _taken(label: str) -> Refused:
    return Refused(f"It has a file named {label} already; detach that, or give this one another name.")


def _named(loaded: LoadedRecord, version: Version, name: str) -> File:
    labels = _seen_like(loaded, version, name)
    if not labels:
        raise NotFound(f'Version {version.number} of {loaded.record.id} has no file "{name}" that is open to you.')
    if len(labels) > 1:
        raise BadInput(
            f'More than one file has a name that looks like "{name}"; copy it exactly from the list of files.'
        )
    return loaded.tx.db.get_one(File, (version.key, labels[0]))


def _seen_like(loaded: LoadedRecord, version: Version, name: str) -> list[str]:
    return labels_like(name, [file.name for file in loaded.seen_files(version)])


def shows_every_file(session: Session, record_id: str, number: int) -> bool:
    """Whether this person may have all of the version's files. The answer is the same if it has none."""
    with session.reading() as tx:
        filters = tx.filters
        version = select(VERSIONS.c.key).select_from(filters.joined.outerjoin(FILES, false()))
        chosen = version.where(RECORDS.c.id == record_id, VERSIONS.c.number == number, filters.visible, filters.file)
        return tx.db.scalar(chosen) is not None
