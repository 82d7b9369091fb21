"""Importing files of records, as one batch."""

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import islice

from sqlalchemy import Text, select, type_coerce

from editdesk.desk.batches import batch_seen, plan_edit
from editdesk.desk.batching import RunningBatch
from editdesk.desk.candidates import candidates_for
from editdesk.desk.intake import Intake, OpenedFile, opened
from editdesk.desk.loading import Loader, check_import_allowed
from editdesk.desk.seat import Seat, Visit
from editdesk.desk.sheet_updates import changes_in_row, exported_work
from editdesk.desk.viewing import errors_in
from editdesk.model.errors import BadInput, Refused
from editdesk.model.exchange import CarriedFile, Incoming, ReadOptions
from editdesk.model.outcomes import ImportOptions, ImportPreview, ImportResult, PreviewRow
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.review import Source
from editdesk.model.text import counted
from editdesk.model.validation import FieldError
from editdesk.store.tables.history import BATCHES

PLAIN_READING, AS_DRAFTS = ReadOptions(), ImportOptions()


def import_files(
    seat: Seat,
    files: Sequence[CarriedFile],
    reading: ReadOptions = PLAIN_READING,
    options: ImportOptions = AS_DRAFTS,
    dry_run: bool = False,
    on_progress: OnProgress = unwatched,
) -> ImportResult:
    """If it is stopped, the records stored so far are whole, in a batch that is shown as unfinished."""
    warnings: list[str] = []
    with seat.reading() as visit:
        check_import_allowed(visit, options)
        intake = Intake(seat, visit, options, warnings.append)
    with ExitStack() as stack:
        # All are opened first, so that one unreadable file stores nothing of the others.
        sources = [stack.enter_context(opened(file, reading, warnings.append)) for file in files]
        with seat.reading() as visit:
            warnings += filter(None, (_earlier_import(visit, source) for source in sources))
        batch = RunningBatch(seat, "import", ", ".join(file.name for file in files), [one.checksum for one in sources])
        loader = Loader(batch, intake, options, Source.NEW_RECORD, warnings, dry_run)
        total, done = sum(source.size for source in sources), 0

        def of_all_files(stage: str, read: int, size: int | None) -> None:
            on_progress(stage, done + read, total)

        try:
            for source in sources:
                for incoming in source.records(of_all_files, "Importing"):
                    loader.add(incoming)
                done += source.size
        except BadInput as error:
            if batch.name is None:
                raise
            kept = f"batch undo {batch.name} takes out the {counted(loader.stored, 'record')} stored before that"
            raise BadInput(f"{str(error).rstrip('.')}; {kept}.") from None
        return loader.finish(on_progress)


def preview_import(
    seat: Seat,
    file: CarriedFile,
    reading: ReadOptions = PLAIN_READING,
    options: ImportOptions = AS_DRAFTS,
    limit: int = 100,
    on_progress: OnProgress = unwatched,
) -> ImportPreview:
    """The first records of a file as they would come in."""
    warnings: list[str] = []
    with seat.reading() as visit:
        check_import_allowed(visit, options)
        intake = Intake(seat, visit, options, warnings.append)
    with opened(file, reading, warnings.append) as source:
        try:
            first = list(islice(source.records(on_progress), limit + 1))
        except BadInput as error:
            if not source.reading.columns:
                raise
            first = []  # its columns can still be mapped by hand
            warnings.append(str(error))
    with seat.reading() as visit:
        rows = tuple(_preview_row(visit, intake, incoming) for incoming in first[:limit])
        earlier = filter(None, [_earlier_import(visit, source)])
    return ImportPreview(
        source.reading.format, source.reading.columns, rows, len(first) <= limit, (*earlier, *warnings)
    )


def import_formats() -> tuple[str, ...]:
    from editdesk.formats.reading import READ_FORMATS

    return READ_FORMATS


def _preview_row(visit: Visit, intake: Intake, incoming: Incoming) -> PreviewRow:
    try:
        if work := exported_work(visit, incoming):
            return PreviewRow(incoming.values, (), (), work.record.id, plan_edit(work, changes_in_row(work, incoming)))
    except (BadInput, Refused) as refusal:
        return PreviewRow(incoming.values, (FieldError("title", str(refusal)),), (), incoming.record_id)
    values = intake.admit(incoming).values
    return PreviewRow(values, errors_in(visit, values), candidates_for(visit, values, None, visit.sight.listed))


def _earlier_import(visit: Visit, source: OpenedFile) -> str | None:
    same = type_coerce(BATCHES.c.checksums, Text).contains(source.checksum)
    earlier = select(BATCHES).where(same, ~BATCHES.c.undone, batch_seen(visit)).order_by(BATCHES.c.key.desc())
    found = visit.db.execute(earlier.limit(1)).first()
    if found is None:
        return None
    unfinished = "" if found.finished else ", which is unfinished"
    return f"{source.name} has been imported before, by {found.actor}, as the batch {found.name}{unfinished}."
