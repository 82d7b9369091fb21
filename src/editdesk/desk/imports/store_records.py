"""Storing the records of an import or a harvest in short transactions, and then submitting or publishing them."""

from collections.abc import Callable
from contextlib import ExitStack
from sys import intern

from editdesk.desk.batches import runner
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.interruptions import stored_by_then
from editdesk.desk.core.session import UserTransaction, refuse
from editdesk.desk.core.uploads import ingest, staged_uploads
from editdesk.desk.imports.accounting import Accounting
from editdesk.desk.imports.admission import Admission
from editdesk.desk.imports.passing_on import PassingOn
from editdesk.desk.imports.relinking import Relinker
from editdesk.desk.imports.resume import IMPORT, EarlierRun, StoredEarlier, UnfinishedImport, check_not_overtaken
from editdesk.desk.imports.revisions import Revisions
from editdesk.desk.imports.tally import WORKED_ON, Tally
from editdesk.desk.workflow.create import entries_for, insert_records, prepare
from editdesk.model.errors import BadInput, Refused
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.batches import Skipped
from editdesk.model.results.exchange import ImportOptions, ImportResult, Incoming
from editdesk.model.text import agreeing, counted
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.eligibility import why_lacking, why_not_add
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Source
from editdesk.store.queries.bulk_insert import NewRecord

OnStored = Callable[[UserTransaction, NewRecord], None]
_MOST_HELD_CHARACTERS = 4_000_000
_FILES_LEFT_OUT = "Its files could not be stored."


def check_import_allowed(tx: UserTransaction, options: ImportOptions) -> None:
    refuse(why_not_add(tx.person))
    if options.publish:
        refuse(why_lacking(tx.person, Right.COMMIT))


class RecordImporter:
    def __init__(
        self,
        batch: RunningBatch,
        admission: Admission,
        options: ImportOptions,
        source: Source,
        warnings: list[str],
        dry_run: bool,
        accounting: Accounting | None = None,
    ) -> None:
        self._batch, self._session, self._admission, self._options = batch, batch.session, admission, options
        self._source, self._warnings, self._dry_run = source, warnings, dry_run
        self._waiting: list[tuple[NewRecord, OnStored | None]] = []
        self._room = self._characters = self._invalid = self._stored = 0
        self._relinker = Relinker(warnings.append)
        self.tally = Tally(options, accounting)
        self.revisions = Revisions(batch, admission, self.tally, self._relinker, warnings.append, dry_run)
        self._earlier_run: EarlierRun | None = None
        self._earlier_batch: int | None = None
        self._last_key, self._reached, self._all_in = 0, "", False

    def carry_on(self, unfinished: UnfinishedImport) -> None:
        """Resume a batch: records that it already holds are skipped when they are added again."""
        if not self._dry_run:
            self._batch.name, self._batch.key, self._stored = unfinished.name, unfinished.key, unfinished.stored
        self._earlier_run, self._earlier_batch = EarlierRun(self._session, unfinished.key), unfinished.key

    def so_far(self, stop: BaseException) -> str | None:
        """For `saying_how_far`."""
        if self._batch.name is None:
            return None
        if self._all_in:
            return f"Every record was in by then, as the batch {self._batch.name}, so there is nothing to do again."
        counts = {"stored": self._stored, "updated": self.tally.updated}
        done = (
            f"{verb} {stored_by_then(stop, counted(number, 'record'))}" for verb, number in counts.items() if number
        )
        said = f"It had {' and '.join(done) or 'begun'}{self._reached}, as the unfinished batch {self._batch.name}"
        if isinstance(stop, Refused):
            return f"{said}."
        if isinstance(stop, BadInput) and self._batch.kind == IMPORT:
            return f"{said}; undo that before you import a mended file."
        return f"{said}; the same {self._batch.kind} again carries on from there."

    def add(self, incoming: Incoming, on_stored: OnStored | None = None) -> None:
        """`on_stored` runs in the transaction that stores the record."""
        if self._options.update and self.revisions.by_address(incoming, self._earlier_batch or self._batch.key):
            return
        self.tally.count_read(incoming)
        if incoming.record_id and self.revisions.by_row(incoming, self._earlier_run):
            return
        parent = incoming.values.pop("parent", None) if incoming.former_id else None
        values, held_back, note = admitted = self._admission.admit(incoming)
        self.tally.count_outcome(incoming, admitted, is_new=True)
        record = prepare(self._session.settings, self._admission.terms, values, note, bool(incoming.files))
        if earlier := self._earlier_run and self._earlier_run.counterpart(values, incoming.place):
            record.id = earlier.id
            parent = self._parent_to_link(earlier, parent)
        if incoming.former_id:
            self._relinker.note(record.id, incoming.former_id, parent)
        self._invalid += not record.valid
        if self._dry_run:
            return
        if held_back and self._options.publish:
            self.tally.held_back[record.id] = intern(held_back)  # a whole repository may be held back for one reason
        if earlier:
            self._take_up(earlier, incoming.place)
            return
        if not self._waiting:
            self._room = self._session.desk.database.step_size(alone=4000, crowded=25)
        self._waiting.append((record, on_stored))
        self.tally.ids.append(record.id)
        self._characters += len(record.content)
        if incoming.files:
            self._add_with_files(record, incoming)
        elif len(self._waiting) >= self._room or self._characters > _MOST_HELD_CHARACTERS:
            self.flush()

    def flush(self) -> None:
        waiting, self._waiting, self._characters = self._waiting, [], 0
        if not waiting:
            return
        records = [record for record, _ in waiting]
        entries = entries_for(records)
        with self._batch.writing() as tx:
            check_import_allowed(tx, self._options)
            check_not_overtaken(tx, self._last_key)
            insert_records(tx, records, entries, self._source, self._batch.kind)
            for record, on_stored in waiting:
                if on_stored:
                    on_stored(tx, record)
        self._stored, self._last_key = self._stored + len(waiting), waiting[-1][0].key

    def finish(self, on_progress: OnProgress, may_be_empty: bool = False) -> ImportResult:
        self.flush()
        published = 0
        if not self._dry_run:
            self.tally.skipped += runner.carry_out(
                self._batch, self._relinker.children, self._relinker.link, on_progress
            ).skipped
        if (self._options.submit or self._options.publish) and not self._dry_run:
            published = self._pass_on(on_progress)
        self._all_in = True
        self._batch.finish()
        if self._stored > 1000:
            self._session.desk.database.after_bulk_work()
        if self._earlier_run:
            self._warnings += self._earlier_run.warnings()
        self.revisions.sum_up()
        if self._invalid:
            advice = f"find {agreeing(self._invalid, 'it', 'them')} with is:invalid"
            self._warnings.append(f"{counted(self._invalid, 'record')} cannot be committed as read; {advice}.")
        if not (self.tally.read or may_be_empty):
            self._warnings.append("No records were found.")
        self._warnings += (f"{skipped.id}: {skipped.reason}" for skipped in self.tally.skipped)
        return ImportResult(
            self._batch.name,
            self.tally.ids,
            self._warnings,
            self.tally.read,
            self.tally.updated,
            published,
            tuple(self.tally.skipped),
            self._stored,
            dict(self.tally.unmapped.most_common()),
            self.tally.accounting.account if self.tally.accounting else None,
        )

    def _take_up(self, earlier: StoredEarlier, place: str) -> None:
        self._last_key = earlier.key
        if not earlier.standing:
            return
        self.tally.count_in(earlier.id, earlier.steps)
        if earlier.note == _FILES_LEFT_OUT:
            self.tally.held_back[earlier.id] = _FILES_LEFT_OUT
            self._warnings.append(f"{place}: its files were left out.")
        if earlier.ingesting:
            ingest(self._session, earlier.key)

    def _parent_to_link(self, earlier: StoredEarlier, parent: str | None) -> str | None:
        if not parent or not earlier.standing or Action.SAVE in earlier.steps.by_batch:
            return None
        if earlier.steps.by_hand:
            self.tally.skipped.append(Skipped(earlier.id, f"{WORKED_ON}, so it is not given its parent, {parent}."))
            return None
        return parent

    def _add_with_files(self, record: NewRecord, incoming: Incoming) -> None:
        with ExitStack() as stack:
            try:
                record.uploads = stack.enter_context(staged_uploads(self._session.desk, incoming.files, unwatched))
            except BadInput as error:
                record.note = self.tally.held_back[record.id] = _FILES_LEFT_OUT
                self._warnings.append(f"{incoming.place}: its files were left out. {error}")
                if record.valid and FILES_FIELD in self._session.settings.required_for(record.values["work_type"]):
                    record.valid, self._invalid = False, self._invalid + 1
            self.flush()
        if record.uploads:
            ingest(self._session, record.key)

    def _pass_on(self, on_progress: OnProgress) -> int:
        """Returns how many records the batch has published."""
        settled, passing = (
            self.tally.left_alone | self.tally.passed_on,
            PassingOn(self._batch, self._options, self.tally.held_back),
        )

        def report(_: str, done: int, total: int | None) -> None:
            self._reached = f", and got through {passing.stage.lower()} {len(self.tally.passed_on) + done:,} of them"
            on_progress(passing.stage, done, total)

        passing.run([record_id for record_id in dict.fromkeys(self.tally.ids) if record_id not in settled], report)
        self._reached = ""
        self.tally.skipped += passing.skipped
        return passing.published + len(self.tally.passed_on) * self._options.publish
