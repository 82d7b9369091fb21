"""Importing files of records, as one batch."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice

from sqlalchemy import select

from editdesk.desk.batches.actions import batch_seen, plan_edit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.duplicate_check import candidates_for
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.core.views import errors_in
from editdesk.desk.imports.admission import Intake, OpenedFile, opened
from editdesk.desk.imports.resume import IMPORT, UnfinishedImport, has_file, unfinished_import
from editdesk.desk.imports.sheet_updates import changes_in_row, exported_record
from editdesk.desk.imports.store_records import Loader, check_import_allowed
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
from editdesk.store.tables import BATCHES

PLAIN_READING, AS_DRAFTS = ReadOptions(), ImportOptions()


def import_files(
    session: Session,
    files: Sequence[CarriedFile],
    reading: ReadOptions = PLAIN_READING,
    options: ImportOptions = AS_DRAFTS,
    dry_run: bool = False,
    on_progress: OnProgress = unwatched,
) -> ImportResult:
    """If it is stopped, the records stored so far are whole, in an unfinished batch that the same files carry on."""
    warnings: list[str] = []
    with session.reading() as tx:
        check_import_allowed(tx, options)
        intake = Intake(session, tx, options, warnings.append)
    with ExitStack() as stack:
        # All are opened first, so that one unreadable file stores nothing of the others.
        sources = [stack.enter_context(opened(file, reading, warnings.append)) for file in files]
        with session.reading() as tx:
            unfinished = unfinished_import(tx, sources)
            warnings += _earlier_imports(tx, sources, unfinished)
        batch = RunningBatch(session, IMPORT, ", ".join(file.name for file in files), [one.checksum for one in sources])
        loader = Loader(batch, intake, options, Source.NEW_RECORD, warnings, dry_run)
        if unfinished:
            loader.carry_on(unfinished)
        total, done = sum(source.size for source in sources), 0

        def of_all_files(stage: str, read: int, size: int | None) -> None:
            on_progress(stage, done + read, total)

        with saying_how_far(loader.so_far):
            for source in sources:
                for incoming in source.records(of_all_files, "Importing"):
                    loader.add(incoming)
                done += source.size
            return loader.finish(on_progress)


def preview_import(
    session: Session,
    file: CarriedFile,
    reading: ReadOptions = PLAIN_READING,
    options: ImportOptions = AS_DRAFTS,
    limit: int = 100,
    on_progress: OnProgress = unwatched,
) -> ImportPreview:
    """The first records of a file as they would come in."""
    warnings: list[str] = []
    with session.reading() as tx:
        check_import_allowed(tx, options)
        intake = Intake(session, tx, options, warnings.append)
    with opened(file, reading, warnings.append) as source:
        try:
            first = list(islice(source.records(on_progress), limit + 1))
        except BadInput as error:
            if not source.reading.columns:
                raise
            first = []  # its columns can still be mapped by hand
            warnings.append(str(error))
    with session.reading() as tx:
        rows = tuple(_preview_row(tx, intake, incoming) for incoming in first[:limit])
        earlier = list(_earlier_imports(tx, [source], unfinished_import(tx, [source], whole=False)))
    return ImportPreview(
        source.reading.format, source.reading.columns, rows, len(first) <= limit, (*earlier, *warnings)
    )


def import_formats() -> tuple[str, ...]:
    from editdesk.formats.reading import READ_FORMATS

    return READ_FORMATS


def _preview_row(tx: UserTransaction, intake: Intake, incoming: Incoming) -> PreviewRow:
    try:
        if loaded := exported_record(tx, incoming):
            return PreviewRow(
                incoming.values, (), (), loaded.record.id, plan_edit(loaded, changes_in_row(loaded, incoming))
            )
    except (BadInput, Refused) as refusal:
        return PreviewRow(incoming.values, (FieldError("title", str(refusal)),), (), incoming.record_id)
    values = intake.admit(incoming).values
    return PreviewRow(values, errors_in(tx, values), candidates_for(tx, values, None, tx.filters.listed))


def _earlier_imports(tx: UserTransaction, sources: Sequence[OpenedFile], own: UnfinishedImport | None) -> Iterator[str]:
    if own:
        stored = counted(own.reached, "record")
        yield f"This carries on the unfinished batch {own.name}, after the {stored} that it had stored."
    others = select(BATCHES).where(BATCHES.c.key != (own.key if own else 0), ~BATCHES.c.undone, batch_seen(tx))
    for source in sources:
        if found := tx.db.execute(others.where(has_file(source)).order_by(BATCHES.c.key.desc()).limit(1)).first():
            state = "" if found.finished else ", which is unfinished"
            if state and found.actor != tx.name:
                state += "; you cannot carry it on, so its records come in again"
            yield f"{source.name} has been imported before, by {found.actor}, as the batch {found.name}{state}."
