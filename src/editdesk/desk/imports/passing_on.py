"""Submitting or publishing the records that an import has stored."""

from collections.abc import Mapping, Sequence

from editdesk.desk.batches import runner
from editdesk.desk.batches.actions import apply_submit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.event_log import log_event
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.workflow import review
from editdesk.desk.workflow.commit import commit_copy
from editdesk.model.errors import DuplicateFound, Refused
from editdesk.model.metadata.differences import Change
from editdesk.model.progress import OnProgress
from editdesk.model.results.batches import Skipped
from editdesk.model.results.exchange import ImportOptions
from editdesk.model.results.registry import Result
from editdesk.model.workflow.permissions import Action


class PassingOn:
    def __init__(self, batch: RunningBatch, options: ImportOptions, held_back: Mapping[str, str]) -> None:
        """`held_back` says, by ID, why a record must not be published."""
        self._batch, self._options, self._held_back = batch, options, held_back
        self.stage = "Publishing" if options.publish else "Submitting"
        self.published = 0
        self.skipped: list[Skipped] = []

    def run(self, record_ids: Sequence[str], on_progress: OnProgress) -> None:
        step = self._publish if self._options.publish else apply_submit
        result = runner.carry_out(self._batch, record_ids, step, on_progress)
        for record in result.changed:
            if record.changes[0].field == "reason":
                self.skipped.append(Skipped(record.id, f"It stays in the queue. {record.changes[0].after}"))
            elif self._options.publish:
                self.published += 1
        self.skipped += result.skipped

    def _publish(self, loaded: LoadedRecord) -> tuple[Change, ...]:
        """A record that cannot be published stays its importer's draft, with the reason as a note."""
        if held_back := self._held_back.get(loaded.record.id):
            return (Change("reason", None, held_back),)
        try:
            with loaded.tx.db.savepoint():
                review.claim_or_recall(loaded)
                review.submit.step(loaded)
                outcome = commit_copy(loaded, reviewed=False)
        except Refused as refusal:
            # The note is read by more people than the importer, so it names no other record.
            note = "It duplicates a live record." if isinstance(refusal, DuplicateFound) else str(refusal)
            log_event(
                loaded.tx,
                Action.COMMENT,
                load_record(loaded.tx, loaded.record.id).draft,
                {},
                {},
                f"Not published. {note}",
            )
            return (Change("reason", None, str(refusal)),)
        return (
            Change("progress", None, "live")
            if outcome.outcome is Result.SUCCESS
            else Change("reason", None, outcome.message),
        )
