"""Exporting records, a page at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import BinaryIO

from editdesk.desk.core.make_views import listed_views, view_of
from editdesk.desk.core.session import Session
from editdesk.desk.reading.listing import Reach, found_in, takes_embargoed
from editdesk.desk.reading.records import choose_version
from editdesk.model.errors import BadInput
from editdesk.model.files.details import is_secret
from editdesk.model.metadata.fields import Values
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import CarriedFile, Outgoing, Written
from editdesk.model.results.offers import NO_OFFER, Offer, offer_of
from editdesk.model.results.paging import Window, every
from editdesk.model.results.views import FileView, RecordView
from editdesk.model.workflow.lifecycle import Phase, VersionState
from editdesk.store.disk.stored_files import Blobs
from editdesk.store.disk.writing import disk_errors
from editdesk.store.tables.records import VERSIONS


def export(
    session: Session,
    format_name: str,
    out: BinaryIO,
    query: str = "",
    pending: bool = False,
    on_progress: OnProgress = unwatched,
    with_embargoed: bool = False,
) -> Written:
    """The live records that the query finds or, with `pending`, the pending copies; oldest first."""
    return _write(session, format_name, out, views_found(session, query, pending, with_embargoed), None, on_progress)


def export_records(
    session: Session,
    format_name: str,
    out: BinaryIO,
    record_ids: Sequence[str],
    pending: bool = False,
    on_progress: OnProgress = unwatched,
) -> Written:
    """Export these records, each as `show` gives it."""
    return _write(session, format_name, out, views_named(session, record_ids, pending), len(record_ids), on_progress)


def views_found(session: Session, query: str, pending: bool, with_embargoed: bool) -> Iterator[RecordView]:
    def fetch(window: Window) -> list[RecordView]:
        with session.reading() as tx:
            reach = Reach.PENDING if pending else Reach.CATALOGUE
            selection, seen = found_in(tx, reach, query, takes_embargoed(query, with_embargoed))
            rows = selection.select(selection.key, VERSIONS.c.record_key, seen=seen)
            return listed_views(tx, selection.page(rows, window))

    fetch(Window(limit=1))  # a faulty query is refused before anything is written
    return every(fetch)


def views_named(session: Session, record_ids: Sequence[str], pending: bool) -> Iterator[RecordView]:
    for record_id in record_ids:
        with session.reading() as tx:
            chosen = choose_version(tx, record_id, pending, None)
            view = view_of(*chosen) if chosen else None
        if view:
            yield view


def export_formats() -> tuple[str, ...]:
    from editdesk.formats.writing import WRITE_FORMATS  # 29 ms, which the screens' start is spared

    return tuple(WRITE_FORMATS)


def exported_values(view: RecordView) -> Values:
    if view.state is not VersionState.WITHDRAWN:
        return view.values
    return view.values | {"extra": view.values.get("extra", {}) | {"withdrawn": ["This version has been withdrawn."]}}


def _write(
    session: Session,
    format_name: str,
    out: BinaryIO,
    views: Iterator[RecordView],
    total: int | None,
    on_progress: OnProgress,
) -> Written:
    from editdesk.formats.writing import CARRY_FILES, write  # as above

    if format_name not in export_formats():
        raise BadInput(f'There is no export format "{format_name}"; choose from {", ".join(export_formats())}.')
    written, blobs, site, today = Written(), session.desk.blobs, session.settings.site, session.now().date()
    terms = session.terms()

    def offer(view: RecordView) -> Offer:
        if not site.url and format_name != "datacite":  # the only one that says anything of it without an address
            return NO_OFFER
        is_committed = view.phase is Phase.PUBLISHED and view.state is not VersionState.DRAFT
        has_page = site.url and is_committed and not is_secret(view.values)
        made = offer_of(view, site.name, site.addresses if has_page else None, today)
        # An adder may see a parent that the public must not hear of.
        return made if terms.fields.is_public else replace(made, parent_address="")

    def outgoing() -> Iterator[Outgoing]:
        for view in views:
            if written.records % 200 == 0:
                on_progress("Exporting", written.records, total)
            written.records += 1
            carried = files_to_write(blobs, view, written) if format_name in CARRY_FILES else ()
            # A takedown is this desk's own mark, so elsewhere the file arrives closed.
            files = tuple(
                CarriedFile(one.name, partial(blobs.open, one.sha256), one.details.guarded_by(one.guard))
                for one in carried
            )
            yield Outgoing(view.id, view.revision, exported_values(view), view.area, files, today, offer(view))

    with disk_errors("write the export"):
        write(format_name, outgoing(), out, terms)
    return written


def files_to_write(blobs: Blobs, view: RecordView, written: Written) -> list[FileView]:
    """Those that this person may have, counted into `written`.

    A damaged one is left out, since it would be exported under a new checksum and so pass for undamaged.
    """
    sound = []
    for file in view.files:
        if fault := blobs.fault_of(file.sha256, file.size):
            written.damaged.append(f'The file "{file.name}" of {view.id} {fault}.')
        else:
            sound.append(file)
    written.files += len(sound)
    written.withheld += len(view.withheld_files)
    return sound
