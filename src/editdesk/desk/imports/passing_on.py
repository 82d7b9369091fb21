"""Submitting or publishing the records that an import has stored."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from editdesk.desk.batches import runner
from editdesk.desk.batches.actions import apply_submit
from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.event_log import log_event
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.workflow import review
from editdesk.desk.workflow.commit import commit_copy
from editdesk.model.errors import DuplicateFound, Refused
from editdesk.model.files.details import is_secret
from editdesk.model.metadata.differences import Change
from editdesk.model.progress import OnProgress
from editdesk.model.results.batches import Skipped
from editdesk.model.results.exchange import ImportOptions
from editdesk.model.results.registry import Result
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Progress

_AT_ONCE = 10_000
"""A run keeps an account of each record that it changes, of which an import needs only the count."""


class PassingOn:
    def __init__(self, batch: RunningBatch, options: ImportOptions, held_back: Mapping[str, str]) -> None:
        """`held_back` says, by ID, why a record must not be published. With both options, those are submitted."""
        self._batch, self._options, self._held_back = batch, options, held_back
        self.stage = "Publishing" if options.publish else "Submitting"
        self.published = 0
        self.skipped: list[Skipped] = []

    def run(self, record_ids: Sequence[str], on_progress: OnProgress) -> None:
        for start in range(0, len(record_ids), _AT_ONCE):

            def report(stage: str, done: int, _: int | None, before: int = start) -> None:
                on_progress(stage, before + done, len(record_ids))

            self._pass_on(record_ids[start : start + _AT_ONCE], report)

    def _pass_on(self, record_ids: Sequence[str], on_progress: OnProgress) -> None:
        step = self._publish if self._options.publish else apply_submit
        result = runner.carry_out(self._batch, record_ids, step, on_progress, paged=True)
        for record in result.changed:
            if record.changes[0].field == "reason":
                self.skipped.append(Skipped(record.id, f"It stays in the queue. {record.changes[0].after}"))
            elif self._options.publish:
                self.published += 1
        self.skipped += result.skipped

    def _publish(self, loaded: LoadedRecord) -> tuple[Change, ...]:
        held_back = self._held_back.get(loaded.record.id)
        reason = held_back or _try_to_publish(loaded)
        if reason is None:
            return (Change("progress", None, "live"),)
        # One that is past its draft was submitted by an interrupted run, or was in review before.
        if self._options.submit and loaded.copy and loaded.copy.progress == Progress.DRAFT:
            with suppress(Refused), loaded.tx.db.savepoint():  # as when a blocked file has rejected it
                # Nothing stops its commit, so once signed it would go live with the next batch.
                needs_review = held_back and not is_secret(loaded.values)
                (review.submit_unsigned if needs_review else apply_submit)(loaded)
        return (Change("reason", None, reason),)


def _try_to_publish(loaded: LoadedRecord) -> str | None:
    """Returns why it is not live. A copy that is refused stays as it was, with the reason as a note."""
    copy = loaded.draft
    try:
        with loaded.tx.db.savepoint():
            review.claim_or_recall(loaded)
            review.submit.step(loaded)
            outcome = commit_copy(loaded, reviewed=False)
    except Refused as refusal:
        # The note is read by more people than the importer, so it names no other record.
        note = "It duplicates a live record." if isinstance(refusal, DuplicateFound) else str(refusal)
        log_event(loaded.tx, Action.COMMENT, copy, {}, {}, f"Not published. {note}")
        return str(refusal)
    return None if outcome.outcome is Result.SUCCESS else outcome.message
