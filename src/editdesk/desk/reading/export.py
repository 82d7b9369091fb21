"""Exporting records, a page at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import BinaryIO

from editdesk.desk.core.make_views import listed_views, view_of
from editdesk.desk.core.session import Session
from editdesk.desk.reading.listing import Reach, found_in, takes_embargoed
from editdesk.desk.reading.records import choose_version
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.files.details import is_secret
from editdesk.model.metadata.fields import Values
from editdesk.model.progress import OnProgress, Warn, unwatched
from editdesk.model.results.exchange import CarriedFile, Outgoing
from editdesk.model.results.offers import NO_OFFER, Offer, offer_of
from editdesk.model.results.paging import Window, every
from editdesk.model.results.views import FileView, RecordView
from editdesk.model.text import counted
from editdesk.model.workflow.lifecycle import Phase, VersionState
from editdesk.store.disk.stored_files import Blobs
from editdesk.store.disk.writing import disk_errors
from editdesk.store.tables.records import VERSIONS

OnWithheld = Callable[[int], None]
"""Told how many of a record's files are left out because they are closed to this person."""


def export(
    session: Session,
    format_name: str,
    out: BinaryIO,
    query: str = "",
    pending: bool = False,
    on_progress: OnProgress = unwatched,
    with_embargoed: bool = False,
    left_out: Warn | None = None,
    on_withheld: OnWithheld | None = None,
) -> int:
    """The live records that the query finds or, with `pending`, the pending copies; oldest first. Gives how many.

    `left_out` is told of each damaged file. Without it, the first one stops the export.
    """
    views = views_found(session, query, pending, with_embargoed)
    return _write(session, format_name, out, views, None, on_progress, left_out, on_withheld)


def export_records(
    session: Session,
    format_name: str,
    out: BinaryIO,
    record_ids: Sequence[str],
    pending: bool = False,
    on_progress: OnProgress = unwatched,
    left_out: Warn | None = None,
    on_withheld: OnWithheld | None = None,
) -> int:
    """Export these records, each as `show` gives it."""
    views = views_named(session, record_ids, pending)
    return _write(session, format_name, out, views, len(record_ids), on_progress, left_out, on_withheld)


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


def left_out_summary(damaged: Sequence[str]) -> str | None:
    """Sums up what `left_out` was told."""
    if not damaged:
        return None
    return (
        f"The export lacks {counted(len(damaged), 'damaged file')}; attach the same again, or ask an admin to verify."
    )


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
    left_out: Warn | None,
    on_withheld: OnWithheld | None,
) -> int:
    from editdesk.formats.writing import CARRY_FILES, write  # as above

    if format_name not in export_formats():
        raise BadInput(f'There is no export format "{format_name}"; choose from {", ".join(export_formats())}.')
    written, blobs, site, today = 0, session.desk.blobs, session.settings.site, session.now().date()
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
        nonlocal written
        for view in views:
            if written % 200 == 0:
                on_progress("Exporting", written, total)
            written += 1
            carried = sound_files(blobs, view, left_out) if format_name in CARRY_FILES else ()
            # A takedown is this desk's own mark, so elsewhere the file arrives closed.
            files = tuple(
                CarriedFile(one.name, partial(blobs.open, one.sha256), one.details.guarded_by(one.guard))
                for one in carried
            )
            if on_withheld and view.withheld_files and format_name in CARRY_FILES:
                on_withheld(len(view.withheld_files))
            yield Outgoing(view.id, view.revision, exported_values(view), view.area, files, today, offer(view))

    with disk_errors("write the export"):
        write(format_name, outgoing(), out, terms)
    return written


def sound_files(blobs: Blobs, view: RecordView, left_out: Warn | None) -> Iterator[FileView]:
    """Leave damaged files out. They would be exported under a new checksum, and so pass for undamaged."""
    for file in view.files:
        if fault := blobs.fault_of(file.sha256, file.size):
            problem = f'The file "{file.name}" of {view.id} {fault}.'
            if left_out is None:
                raise Unavailable(problem)
            left_out(problem)
        else:
            yield file
