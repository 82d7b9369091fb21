"""Importing files of records, as one batch."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice

from sqlalchemy import select

from editdesk.desk.batches.actions import plan_edit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.duplicate_check import candidates_for
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.make_views import errors_in
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.imports.admission import Admission
from editdesk.desk.imports.opened_files import OpenedFile, opened
from editdesk.desk.imports.resume import IMPORT, UnfinishedImport, has_file, unfinished_import
from editdesk.desk.imports.sheet_updates import changes_in_row, exported_record
from editdesk.desk.imports.store_records import RecordImporter, check_import_allowed
from editdesk.formats.reading import READ_FORMATS
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.model.errors import BadInput, Refused
from editdesk.model.metadata.validation import FieldError
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import (
    CarriedFile,
    ImportOptions,
    ImportPreview,
    ImportResult,
    Incoming,
    PreviewRow,
    ReadOptions,
)
from editdesk.model.text import counted
from editdesk.model.workflow.review import Source
from editdesk.store.queries.visibility_and_embargo import batch_seen
from editdesk.store.tables.history import BATCHES, Batch

PLAIN_READING, AS_DRAFTS = ReadOptions(), ImportOptions()


def import_files(
    session: Session,
    files: Sequence[CarriedFile],
    reading: ReadOptions = PLAIN_READING,
    options: ImportOptions = AS_DRAFTS,
    dry_run: bool = False,
    on_progress: OnProgress = unwatched,
) -> ImportResult:
    """If it is interrupted, what it stored stays as an unfinished batch, which importing the same files resumes."""
    warnings: list[str] = []
    with session.reading() as tx:
        check_import_allowed(tx, options)
        admission = Admission(session, tx, options, warnings.append)
    with ExitStack() as stack:
        # All are opened first, so that one unreadable file stores nothing of the others.
        sources = [stack.enter_context(opened(file, reading, warnings.append, session.fields)) for file in files]
        with session.reading() as tx:
            unfinished = unfinished_import(tx, [source.checksum for source in sources])
            warnings += _earlier_imports(tx, sources, unfinished)
        batch = RunningBatch(session, IMPORT, ", ".join(file.name for file in files), [one.checksum for one in sources])
        importer = RecordImporter(batch, admission, options, Source.NEW_RECORD, warnings, dry_run)
        if unfinished:
            importer.carry_on(unfinished)
        total, done = sum(source.size for source in sources), 0

        def of_all_files(stage: str, read: int, size: int | None) -> None:
            on_progress(stage, done + read, total)

        with saying_how_far(importer.so_far):
            for source in sources:
                for incoming in reading_ahead(source.records(of_all_files, "Importing"), admission.terms):
                    importer.add(incoming)
                done += source.size
            return importer.finish(on_progress)


def preview_import(
    session: Session,
    file: CarriedFile,
    reading: ReadOptions = PLAIN_READING,
    options: ImportOptions = AS_DRAFTS,
    limit: int = 100,
    on_progress: OnProgress = unwatched,
) -> ImportPreview:
    """The first records of a file, as they would be imported."""
    warnings: list[str] = []
    with session.reading() as tx:
        check_import_allowed(tx, options)
        admission = Admission(session, tx, options, warnings.append)
    with opened(file, reading, warnings.append, session.fields) as source:
        try:
            first = list(reading_ahead(islice(source.records(on_progress), limit + 1), admission.terms))
        except BadInput as error:
            if not source.reading.columns:
                raise
            first = []  # its columns can still be mapped by hand
            warnings.append(str(error))
    with session.reading() as tx:
        rows = tuple(_preview_row(tx, admission, incoming) for incoming in first[:limit])
        earlier = list(_earlier_imports(tx, [source], unfinished_import(tx, [source.checksum], whole=False)))
    return ImportPreview(
        source.reading.format, source.reading.columns, rows, len(first) <= limit, (*earlier, *warnings)
    )


def import_formats() -> tuple[str, ...]:
    return READ_FORMATS


def _preview_row(tx: UserTransaction, admission: Admission, incoming: Incoming) -> PreviewRow:
    try:
        if loaded := exported_record(tx, incoming):
            return PreviewRow(
                incoming.values, (), (), loaded.record.id, plan_edit(loaded, changes_in_row(loaded, incoming))
            )
    except (BadInput, Refused) as refusal:
        return PreviewRow(incoming.values, (FieldError("title", str(refusal)),), (), incoming.record_id)
    values = admission.admit(incoming).values
    errors = errors_in(tx.settings, tx.terms, values, bool(incoming.files))
    return PreviewRow(values, errors, candidates_for(tx, values, None, tx.filters.listed))


def _earlier_imports(tx: UserTransaction, sources: Sequence[OpenedFile], own: UnfinishedImport | None) -> Iterator[str]:
    if own:
        stored = counted(own.reached, "record")
        yield f"This carries on the unfinished batch {own.name}, after the {stored} that it had stored."
    others = select(Batch).where(
        BATCHES.c.key != (own.key if own else 0), ~BATCHES.c.undone, batch_seen(tx.filters, tx.name)
    )
    for source in sources:
        if found := tx.db.scalar(others.where(has_file(source.checksum)).order_by(BATCHES.c.key.desc()).limit(1)):
            state = "" if found.finished else ", which is unfinished"
            if state and found.actor != tx.name:
                state += "; you cannot carry it on, so its records come in again"
            yield f"{source.name} has been imported before, by {found.actor}, as the batch {found.name}{state}."
