"""Importing files of records, as one batch."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import islice

from sqlalchemy import select

from editdesk.desk.batches.actions import plan_edit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.duplicate_check import candidates_for
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import errors_in
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.imports.accounting import Accounting
from editdesk.desk.imports.admission import Admission
from editdesk.desk.imports.later_exports import planned_changes
from editdesk.desk.imports.old_records import LeftAlone, OldRecords
from editdesk.desk.imports.opened_files import OpenedFile, held_in_memory, opened
from editdesk.desk.imports.resume import IMPORT, UnfinishedImport, has_file, unfinished_import
from editdesk.desk.imports.sheet_updates import changes_in_row, exported_record
from editdesk.desk.imports.store_records import RecordImporter, check_import_allowed
from editdesk.formats.reading import READ_FORMATS
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.model.errors import BadInput, Refused
from editdesk.model.metadata.validation import FieldError
from editdesk.model.progress import OnProgress, Warn, unwatched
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
_LOOKED_FOR = 20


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
        accounting = None
        if dry_run:
            reading = replace(reading, traced=True)
            accounting = stack.enter_context(closing(Accounting(session, admission.terms, options.publish)))
        reading, choices = _with_choices(reading, options)
        # All are opened first, so that one unreadable file stores nothing of the others.
        sources = [stack.enter_context(opened(file, reading, warnings.append, session)) for file in files]
        checksums = [source.checksum for source in sources]
        with session.reading() as tx:
            unfinished = unfinished_import(tx, checksums, choices)
            warnings += _earlier_imports(tx, sources, unfinished)
        batch = RunningBatch(session, IMPORT, ", ".join(file.name for file in files), checksums + choices)
        importer = RecordImporter(batch, admission, options, Source.NEW_RECORD, warnings, dry_run, accounting)
        if unfinished:
            importer.carry_on(unfinished)
        total, done, old_records = sum(source.size for source in sources), 0, OldRecords(session)
        stage = "Reading" if dry_run else "Importing"

        def of_all_files(stage: str, read: int, size: int | None) -> None:
            on_progress(stage, done + read, total)

        with saying_how_far(importer.so_far):
            for source in sources:
                records = reading_ahead(source.records(of_all_files, stage), admission.terms)
                if not (options.update or unfinished):
                    records = _noticing_old_addresses(old_records, records, source.name, warnings.append)
                for incoming in records:
                    if len(sources) > 1:
                        incoming.place = f"{incoming.place} of {source.name}"
                    importer.add(incoming)
                done += source.size
                if accounting:
                    accounting.account.unread += source.reading.skipped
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
    with opened(file, reading, warnings.append, session) as source:
        try:
            first = list(reading_ahead(islice(source.records(on_progress), limit + 1), admission.terms))
        except BadInput as error:
            if not source.reading.columns:
                raise
            first = []  # its columns can still be mapped by hand
            warnings.append(str(error))
    old_records = OldRecords(session)
    if not options.update:
        first = list(_noticing_old_addresses(old_records, iter(first), file.name, warnings.append))
    counterparts = [_counterpart(old_records, incoming) if options.update else None for incoming in first[:limit]]
    with session.reading() as tx:
        rows = tuple(_preview_row(tx, admission, *pair) for pair in zip(first, counterparts, strict=False))
        earlier = list(_earlier_imports(tx, [source], unfinished_import(tx, [source.checksum], choices=None)))
    return ImportPreview(
        source.reading.format, source.reading.columns, rows, len(first) <= limit, (*earlier, *warnings)
    )


def import_formats() -> tuple[str, ...]:
    return READ_FORMATS


def _with_choices(reading: ReadOptions, options: ImportOptions) -> tuple[ReadOptions, list[str]]:
    """The options that a resumed run must share with the first. The sheet of policies is read once, for every file."""
    choices = ["update"] * options.update + [f"file access {reading.file_access}"] * bool(reading.file_access)
    if reading.policies is None:
        return reading, choices
    sheet, checksum = held_in_memory(reading.policies)
    return replace(reading, policies=sheet), [*choices, f"policies {checksum}"]


def _noticing_old_addresses(
    old_records: OldRecords, records: Iterator[Incoming], name: str, warn: Warn
) -> Iterator[Incoming]:
    """Warns if one of the first few records has been imported before, since it would now come in a second time."""
    for incoming in islice(records, _LOOKED_FOR):
        if not incoming.record_id and old_records.is_known(incoming.values):
            warn(f"{name} has records that were imported before; --update revises those in place of adding them.")
            yield incoming
            break
        yield incoming
    yield from records


def _counterpart(old_records: OldRecords, incoming: Incoming) -> str | LeftAlone | None:
    try:
        return None if incoming.record_id else old_records.record_for(incoming.values, None)
    except LeftAlone as why:
        return why


def _preview_row(
    tx: UserTransaction, admission: Admission, incoming: Incoming, counterpart: str | LeftAlone | None
) -> PreviewRow:
    if isinstance(counterpart, LeftAlone):
        return PreviewRow(incoming.values, (FieldError("title", str(counterpart)),), (), counterpart.record_id)
    try:
        if counterpart:
            changes = planned_changes(load_record(tx, counterpart), admission.admit(incoming), incoming)
            return PreviewRow(incoming.values, (), (), counterpart, changes)
        if loaded := exported_record(tx, incoming):
            return PreviewRow(
                incoming.values, (), (), loaded.record.id, plan_edit(loaded, changes_in_row(loaded, incoming))
            )
    except (BadInput, Refused) as refusal:
        return PreviewRow(incoming.values, (FieldError("title", str(refusal)),), (), counterpart or incoming.record_id)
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
