"""Writing the files of many records as one tar, with a folder for each record."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

from editdesk.desk.core.server_paths import safe_name
from editdesk.desk.core.session import Session
from editdesk.desk.reading.export import files_to_write, views_found, views_named
from editdesk.model.metadata.file_names import free_label
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import Written
from editdesk.model.results.views import RecordView
from editdesk.store.disk.writing import disk_errors


def fetch(
    session: Session,
    out: BinaryIO,
    query: str = "",
    pending: bool = False,
    with_embargoed: bool = False,
    on_progress: OnProgress = unwatched,
) -> Written:
    """Those of the live records that the query finds or, with `pending`, of the pending copies."""
    return _write(session, out, views_found(session, query, pending, with_embargoed), on_progress)


def fetch_records(
    session: Session,
    out: BinaryIO,
    record_ids: Sequence[str],
    pending: bool = False,
    on_progress: OnProgress = unwatched,
) -> Written:
    return _write(session, out, views_named(session, record_ids, pending), on_progress)


def _write(session: Session, out: BinaryIO, views: Iterator[RecordView], on_progress: OnProgress) -> Written:
    import tarfile  # the screens' start is spared it

    fetched, blobs, now = Written(), session.desk.blobs, int(session.now().timestamp())
    with disk_errors("write the files"), tarfile.open(fileobj=out, mode="w|") as archive:
        for view in views:
            on_progress("Fetching", fetched.files, None)
            names: list[str] = []
            for file in files_to_write(blobs, view, fetched):
                names.append(_distinct_name(file.name, names))
                member = tarfile.TarInfo(f"{view.id}/{names[-1]}")
                member.size, member.mtime = file.size, now
                with blobs.open(file.sha256) as content:
                    archive.addfile(member, content)
            fetched.records += bool(names)
    return fetched


def _distinct_name(label: str, taken: Sequence[str]) -> str:
    """Case does not count, as on the disks of most laptops."""
    name = safe_name(label)
    free = free_label(name.lower(), [one.lower() for one in taken])
    return name if free == name.lower() else free
