"""Storing the records of an import or a harvest in short transactions, and then submitting or publishing them."""

from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from sys import intern

from editdesk.desk.batches import runner
from editdesk.desk.batches.actions import apply_edit, plan_edit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.interruptions import stored_by_then
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.session import UserTransaction, refuse
from editdesk.desk.core.uploads import ingest, staged_uploads
from editdesk.desk.imports.accounting import Accounting
from editdesk.desk.imports.admission import Admission, Admitted
from editdesk.desk.imports.later_exports import LaterExports, OnRevised
from editdesk.desk.imports.old_records import LeftAlone, OldRecords
from editdesk.desk.imports.passing_on import PassingOn
from editdesk.desk.imports.relinking import Relinker
from editdesk.desk.imports.resume import IMPORT, EarlierRun, Steps, StoredEarlier, UnfinishedImport, check_not_overtaken
from editdesk.desk.imports.sheet_updates import changes_in_row, exported_record
from editdesk.desk.workflow.create import insert_records, prepare
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.validation import FILES
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.batches import Skipped
from editdesk.model.results.exchange import ImportOptions, ImportResult, Incoming
from editdesk.model.text import agreeing, counted
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.permissions import Action, why_lacking, why_not_add
from editdesk.model.workflow.review import Progress, Source
from editdesk.store.queries.bulk_insert import NewRecord

OnStored = Callable[[UserTransaction, NewRecord], None]
_MOST_HELD_CHARACTERS = 4_000_000
_FILES_LEFT_OUT = "Its files could not be stored."
_WORKED_ON = "It has been worked on since the import stopped"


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
        self._room = self._characters = self._read = self._invalid = 0
        self._ids: list[str] = []
        self._left_alone: set[str] = set()
        self._updated = 0
        self._held_back: dict[str, str] = {}
        self._skipped: list[Skipped] = []
        self._relinker = Relinker(warnings.append)
        self._earlier_run: EarlierRun | None = None
        self._passed_on: set[str] = set()
        """The records that the interrupted run had already submitted or published."""
        self._last_key, self._reached, self._all_in = 0, "", False
        self._stored = 0
        self._accounting, self._unmapped = accounting, Counter[str]()
        self._old_records = OldRecords(self._session)
        self._later = LaterExports(batch, warnings.append, dry_run, options.publish)
        self._own_batch: int | None = None

    def carry_on(self, unfinished: UnfinishedImport) -> None:
        """Resume a batch: records that it already holds are skipped when they are added again."""
        if not self._dry_run:
            self._batch.name, self._batch.key, self._stored = unfinished.name, unfinished.key, unfinished.stored
        self._earlier_run, self._own_batch = EarlierRun(self._session, unfinished.key), unfinished.key

    def so_far(self, stop: BaseException) -> str | None:
        """For `saying_how_far`."""
        if self._batch.name is None:
            return None
        if self._all_in:
            return f"Every record was in by then, as the batch {self._batch.name}, so there is nothing to do again."
        counts = {"stored": self._stored, "updated": self._updated}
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
        if self._options.update and self._update_by_address(incoming):
            return
        self._count_read(incoming)
        if incoming.record_id and self._update(incoming):
            return
        parent = incoming.values.pop("parent", None) if incoming.former_id else None
        values, held_back, note = admitted = self._admission.admit(incoming)
        self._count_outcome(incoming, admitted, is_new=True)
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
            self._held_back[record.id] = intern(held_back)  # a whole repository may be held back for one reason
        if earlier:
            self._take_up(earlier, incoming.place)
            return
        if not self._waiting:
            self._room = self._session.desk.database.step_size(alone=4000, crowded=25)
        self._waiting.append((record, on_stored))
        self._ids.append(record.id)
        self._characters += len(record.content)
        if incoming.files:
            self._add_with_files(record, incoming)
        elif len(self._waiting) >= self._room or self._characters > _MOST_HELD_CHARACTERS:
            self.flush()

    def revise(self, record_id: str, incoming: Incoming, on_revised: OnRevised | None = None) -> bool:
        """Bring a later state of an imported or harvested record in. If it is left alone, list it and return False."""
        self._count_read(incoming)
        incoming.values.pop("parent", None)
        if incoming.former_id:
            self._relinker.note(record_id, incoming.former_id, None)
        admitted = self._admission.admit(incoming)
        try:
            changed, progress, held_back = self._later.revise(record_id, incoming, admitted, on_revised)
        except (BadInput, NotFound, Refused) as refusal:
            self.leave_alone(record_id, str(refusal))
            return False
        self._count_outcome(incoming, admitted._replace(held_back=held_back), is_new=False)
        self._updated += changed
        # One that a rehearsal held back may be fit to publish now, even with the same values.
        may_go_live = self._options.publish and progress is not None and not held_back
        is_passed_on = may_go_live or progress == Progress.DRAFT
        if (changed or (is_passed_on and self._options.update)) and not self._dry_run:
            self._ids.append(record_id)
            if not is_passed_on:
                self._left_alone.add(record_id)
            elif held_back:
                self._held_back[record_id] = intern(held_back)
        return True

    def leave_alone(self, record_id: str, reason: str) -> None:
        self._skipped.append(Skipped(record_id, reason))

    def flush(self) -> None:
        waiting, self._waiting, self._characters = self._waiting, [], 0
        if not waiting:
            return
        with self._batch.writing() as tx:
            check_import_allowed(tx, self._options)
            check_not_overtaken(tx, self._last_key)
            insert_records(tx, [record for record, _ in waiting], self._source, self._batch.kind)
            for record, on_stored in waiting:
                if on_stored:
                    on_stored(tx, record)
        self._stored, self._last_key = self._stored + len(waiting), waiting[-1][0].key

    def finish(self, on_progress: OnProgress, may_be_empty: bool = False) -> ImportResult:
        self.flush()
        published = 0
        if not self._dry_run:
            self._skipped += runner.carry_out(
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
        self._later.sum_up()
        self._warnings += self._old_records.warnings()
        if self._invalid:
            advice = f"find {agreeing(self._invalid, 'it', 'them')} with is:invalid"
            self._warnings.append(f"{counted(self._invalid, 'record')} cannot be committed as read; {advice}.")
        if not (self._read or may_be_empty):
            self._warnings.append("No records were found.")
        self._warnings += (f"{skipped.id}: {skipped.reason}" for skipped in self._skipped)
        return ImportResult(
            self._batch.name,
            self._ids,
            self._warnings,
            self._read,
            self._updated,
            published,
            tuple(self._skipped),
            self._stored,
            dict(self._unmapped.most_common()),
            self._accounting.account if self._accounting else None,
        )

    def _count_read(self, incoming: Incoming) -> None:
        self._read += 1
        if self._accounting:
            self._accounting.note_fields(incoming)

    def _count_outcome(self, incoming: Incoming, admitted: Admitted, is_new: bool) -> None:
        if "extra" in admitted.values:
            self._unmapped.update(label for label in admitted.values["extra"] if label not in incoming.remembered)
        if self._accounting:
            self._accounting.note_outcome(incoming, admitted, is_new)

    def _update_by_address(self, incoming: Incoming) -> bool:
        """Returns whether it has been imported before. A row of our own sheet goes by its ID instead."""
        if incoming.record_id:
            return False
        try:
            record_id = self._old_records.record_for(incoming.values, self._own_batch or self._batch.key)
        except LeftAlone as why:
            self._count_read(incoming)
            self.leave_alone(why.record_id, str(why))
            return True
        if record_id:
            self.revise(record_id, incoming)
        return record_id is not None

    def _take_up(self, earlier: StoredEarlier, place: str) -> None:
        self._last_key = earlier.key
        if not earlier.standing:
            return
        self._count_in(earlier.id, earlier.steps)
        if earlier.note == _FILES_LEFT_OUT:
            self._held_back[earlier.id] = _FILES_LEFT_OUT
            self._warnings.append(f"{place}: its files were left out.")
        if earlier.ingesting:
            ingest(self._session, earlier.key)

    def _parent_to_link(self, earlier: StoredEarlier, parent: str | None) -> str | None:
        if not parent or not earlier.standing or Action.SAVE in earlier.steps.by_batch:
            return None
        if earlier.steps.by_hand:
            self._skipped.append(Skipped(earlier.id, f"{_WORKED_ON}, so it is not given its parent, {parent}."))
            return None
        return parent

    def _count_in(self, record_id: str, steps: Steps) -> None:
        self._ids.append(record_id)
        if (Action.COMMIT if self._options.publish else Action.SUBMIT) in steps.by_batch:
            self._passed_on.add(record_id)
        elif steps.by_hand and (self._options.submit or self._options.publish):
            self._left_alone.add(record_id)
            self._skipped.append(Skipped(record_id, f"{_WORKED_ON}, and is left as it is."))

    def _add_with_files(self, record: NewRecord, incoming: Incoming) -> None:
        with ExitStack() as stack:
            try:
                record.uploads = stack.enter_context(staged_uploads(self._session.desk, incoming.files, unwatched))
            except BadInput as error:
                record.note = self._held_back[record.id] = _FILES_LEFT_OUT
                self._warnings.append(f"{incoming.place}: its files were left out. {error}")
                if record.valid and FILES in self._session.settings.required_for(record.values["work_type"]):
                    record.valid, self._invalid = False, self._invalid + 1
            self.flush()
        if record.uploads:
            ingest(self._session, record.key)

    def _update(self, incoming: Incoming) -> bool:
        """Update the record that a row of an exported sheet stands for. Returns whether there was one."""
        try:
            with self._session.reading() as tx:
                loaded = exported_record(tx, incoming)
                if loaded is None:
                    return False
                if self._options.confidential and not loaded.record.confidential:
                    raise Refused("Its row is of a record that is not confidential, so it was skipped.")
                if self._earlier_run and (steps := self._earlier_run.steps_on(tx, loaded.record.key)):
                    self._count_in(loaded.record.id, steps)
                    self._updated += 1
                    return True
                record_id, changes = loaded.record.id, plan_edit(loaded, changes_in_row(loaded, incoming))
            if changes and not self._dry_run:
                with self._batch.writing() as tx:
                    loaded = load_record(tx, record_id)
                    apply_edit(loaded, changes_in_row(loaded, incoming))
        except (BadInput, Refused) as refusal:
            self._skipped.append(Skipped(incoming.record_id or "", str(refusal)))
            return True
        self._ids.append(record_id)
        self._updated += bool(changes)
        if not changes:
            self._left_alone.add(record_id)
        return True

    def _pass_on(self, on_progress: OnProgress) -> int:
        """Returns how many records the batch has published."""
        settled, passing = self._left_alone | self._passed_on, PassingOn(self._batch, self._options, self._held_back)

        def report(_: str, done: int, total: int | None) -> None:
            self._reached = f", and got through {passing.stage.lower()} {len(self._passed_on) + done:,} of them"
            on_progress(passing.stage, done, total)

        passing.run([record_id for record_id in dict.fromkeys(self._ids) if record_id not in settled], report)
        self._reached = ""
        self._skipped += passing.skipped
        return passing.published + len(self._passed_on) * self._options.publish
