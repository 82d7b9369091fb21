"""The records of an import or a harvest that the desk has already, and that are revised in place of being added."""

from sys import intern

from editdesk.desk.batches.actions import apply_edit, plan_edit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.lookup import load_record
from editdesk.desk.imports.admission import Admission
from editdesk.desk.imports.later_exports import LaterExports, OnRevised
from editdesk.desk.imports.old_records import LeftAlone, OldRecords
from editdesk.desk.imports.relinking import Relinker
from editdesk.desk.imports.resume import EarlierRun
from editdesk.desk.imports.sheet_updates import changes_in_row, exported_record
from editdesk.desk.imports.tally import Tally
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.progress import Warn
from editdesk.model.results.exchange import Incoming
from editdesk.model.workflow.review import Progress


class Revisions:
    def __init__(
        self, batch: RunningBatch, admission: Admission, tally: Tally, relinker: Relinker, warn: Warn, dry_run: bool
    ) -> None:
        self._batch, self._session, self._admission, self._relinker = batch, batch.session, admission, relinker
        self._tally, self._options, self._warn, self._dry_run = tally, tally.options, warn, dry_run
        self._old_records = OldRecords(self._session)
        self._later = LaterExports(batch, warn, dry_run, self._options.publish)

    def revise(self, record_id: str, incoming: Incoming, on_revised: OnRevised | None = None) -> bool:
        """Bring a later state of an imported or harvested record in. If it is left alone, list it and return False."""
        self._tally.count_read(incoming)
        incoming.values.pop("parent", None)
        if incoming.former_id:
            self._relinker.note(record_id, incoming.former_id, None)
        admitted = self._admission.admit(incoming)
        try:
            changed, progress, held_back = self._later.revise(record_id, incoming, admitted, on_revised)
        except (BadInput, NotFound, Refused) as refusal:
            self._tally.skip(record_id, str(refusal))
            return False
        self._tally.count_outcome(incoming, admitted._replace(held_back=held_back), is_new=False)
        self._tally.updated += changed
        # One that a rehearsal held back may be fit to publish now, even with the same values.
        may_go_live = self._options.publish and progress is not None and not held_back
        is_passed_on = may_go_live or progress == Progress.DRAFT
        if (changed or (is_passed_on and self._options.update)) and not self._dry_run:
            self._tally.ids.append(record_id)
            if not is_passed_on:
                self._tally.left_alone.add(record_id)
            elif held_back:
                self._tally.held_back[record_id] = intern(held_back)
        return True

    def by_address(self, incoming: Incoming, own_batch: int | None) -> bool:
        """Returns whether it has been imported before. A row of our own sheet goes by its ID instead."""
        if incoming.record_id:
            return False
        try:
            record_id = self._old_records.record_for(incoming.values, own_batch)
        except LeftAlone as why:
            self._tally.count_read(incoming)
            self._tally.skip(why.record_id, str(why))
            return True
        if record_id:
            self.revise(record_id, incoming)
        return record_id is not None

    def by_row(self, incoming: Incoming, earlier_run: EarlierRun | None) -> bool:
        """Update the record that a row of an exported sheet stands for. Returns whether there was one."""
        try:
            with self._session.reading() as tx:
                loaded = exported_record(tx, incoming)
                if loaded is None:
                    return False
                if self._options.confidential and not loaded.record.confidential:
                    raise Refused("Its row is of a record that is not confidential, so it was skipped.")
                if earlier_run and (steps := earlier_run.steps_on(tx, loaded.record.key)):
                    self._tally.count_in(loaded.record.id, steps)
                    self._tally.updated += 1
                    return True
                record_id, changes = loaded.record.id, plan_edit(loaded, changes_in_row(loaded, incoming))
            if changes and not self._dry_run:
                with self._batch.writing() as tx:
                    loaded = load_record(tx, record_id)
                    apply_edit(loaded, changes_in_row(loaded, incoming))
        except (BadInput, Refused) as refusal:
            self._tally.skip(incoming.record_id or "", str(refusal))
            return True
        self._tally.ids.append(record_id)
        self._tally.updated += bool(changes)
        if not changes:
            self._tally.left_alone.add(record_id)
        return True

    def sum_up(self) -> None:
        self._later.sum_up()
        for warning in self._old_records.warnings():
            self._warn(warning)
