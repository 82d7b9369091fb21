"""Running a step on many records, in short transactions, under one batch name."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from editdesk.desk.batches.page import Page
from editdesk.desk.core.event_log import log_desk_event
from editdesk.desk.core.interruptions import saying_how_far, stored_by_then
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.notices import notify
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model import record_ids
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.fields import title_of
from editdesk.model.progress import OnProgress
from editdesk.model.results.batches import BatchResult, PlannedChange, Skipped
from editdesk.model.text import counted, one_line
from editdesk.store.engines.transaction import NeedsDatabase
from editdesk.store.tables.history import BATCHES, Batch

Step = Callable[[LoadedRecord], tuple[Change, ...]]
"""Returns what it changed, or would change; nothing if the record needs no change."""

_FIRST_PAGE, _PAGE, _CROWDED_PAGE = 20, 500, 4
_BY_THEMSELVES, _CROWDED_BY_THEMSELVES = 20, 1
"""How many records of one transaction may go to the database by themselves, which takes ten times as long."""


@dataclass
class RunningBatch:
    """A batch in progress. Its row is stored with its first change, so a batch that changes nothing leaves none."""

    session: Session
    kind: str
    description: str
    checksums: list[str] = field(default_factory=list)
    undoes: int | None = None
    """The key of the batch that this one takes back."""
    name: str | None = None
    key: int | None = None
    changed: int = 0
    """How many records `carry_out` has changed."""

    def __post_init__(self) -> None:
        self.session = self.session.in_bulk()

    @cached_property
    def _suffix(self) -> str:
        """The random end of its name, drawn once however many transactions are rolled back."""
        return record_ids.random_hex(8)

    @contextmanager
    def writing(self) -> Iterator[UserTransaction]:
        with self.session.writing(bulk=True) as tx:
            name, tx.batch_key = self.name, self.key
            if name is None:
                name = f"{self.kind}-{tx.now:%Y%m%d}-{self._suffix}"
                tx.batch_key = tx.db.append(
                    BATCHES,
                    name=name,
                    kind=self.kind,
                    description=one_line(self.description),
                    actor=tx.name,
                    at=tx.now,
                    checksums=self.checksums,
                )
            if self.undoes is not None:
                tx.told_at_the_end = tx.db.get_one(Batch, self.undoes).actor
            yield tx
        self.name, self.key = name, tx.batch_key

    @contextmanager
    def running(self, total: int, unit: str) -> Iterator[Self]:
        """Finish it afterwards or, if it is stopped, say how far it had got."""

        def so_far(stop: BaseException) -> str | None:
            amount = stored_by_then(stop, f"{self.changed:,} of {counted(total, unit)}")
            advice = "which can be undone" if self.undoes is None else "and the same undo again carries on"
            return self.name and f"It had changed {amount}, as the unfinished batch {self.name}, {advice}."

        with saying_how_far(so_far):
            yield self
            self.finish()

    def finish(self) -> None:
        if self.key is not None:
            with self.session.writing() as tx:
                if self.undoes is not None:
                    undone = tx.db.get_one(Batch, self.undoes)
                    undone.undone = True
                    if undone.actor != tx.name:
                        text = f"Your batch {undone.name} was undone."
                        notify(tx, [undone.actor], "undone", text, title=undone.description)
                tx.db.get_one(Batch, self.key).finished = True
                log_desk_event(tx, "finish-batch", after={"batch": self.name})
        self.session.end_bulk_work()


class NothingChanged(Exception):
    """Rolls back a transaction that would store only the batch itself."""


def preview(
    session: Session, ids: Sequence[str], plan: Step, on_progress: OnProgress, paged: bool = False
) -> BatchResult:
    tally = _Tally(ids, plan, paged)
    while tally.done < len(ids):
        on_progress("Checking", tally.done, len(ids))
        with session.in_bulk().reading() as tx:
            tx.require_staff()
            tally.do_a_page(tx, _PAGE, by_themselves=_PAGE)
    return BatchResult(None, tuple(tally.changed), tuple(tally.skipped))


def carry_out(
    batch: RunningBatch, ids: Sequence[str], step: Step, on_progress: OnProgress, paged: bool = False
) -> BatchResult:
    """Each record is changed whole or not at all.

    A `paged` step is first tried in memory, and run again if it turns out to need the database. So it must change
    nothing outside the transaction until it has done its work.
    """
    tally, step_size = _Tally(ids, step, paged), batch.session.desk.database.step_size
    while tally.done < len(ids):
        on_progress("Changing", tally.done, len(ids))
        before = len(tally.changed)
        with suppress(NothingChanged), batch.writing() as tx:
            tally.do_a_page(tx, step_size(_PAGE, _CROWDED_PAGE), step_size(_BY_THEMSELVES, _CROWDED_BY_THEMSELVES))
            if len(tally.changed) == before:
                raise NothingChanged
        batch.changed += len(tally.changed) - before
    return BatchResult(batch.name, tuple(tally.changed), tuple(tally.skipped))


class _Tally:
    def __init__(self, ids: Sequence[str], step: Step, paged: bool) -> None:
        self._ids, self._step, self._paged = ids, step, paged
        self.changed: list[PlannedChange] = []
        self.skipped: list[Skipped] = []
        self.done, self._room = 0, _FIRST_PAGE

    def do_a_page(self, tx: UserTransaction, size: int, by_themselves: int) -> None:
        """It stops early once `by_themselves` records could not be done in memory."""
        start = self.done
        ids = self._ids[start : start + min(size, self._room)]
        page = Page(tx, ids) if self._paged else None
        for record_id in page.ids if page else ids:
            self.done += 1
            try:
                if not (page and self._done_in_memory(page, record_id)):
                    by_themselves -= 1
                    self._apply(load_record(tx, record_id), tx.db.savepoint(), page)
            except (BadInput, NotFound, Refused) as refusal:
                self.skipped.append(Skipped(record_id, str(refusal)))
            if not by_themselves or (page and tx.db.rolled_back):
                break
        if page:
            page.close()
        self._room = 2 * (self.done - start)  # so that little is read ahead in vain

    def _done_in_memory(self, page: Page, record_id: str) -> bool:
        if loaded := page.take(record_id):
            with suppress(NeedsDatabase):
                self._apply(loaded, loaded.tx.db.in_memory(*loaded.rows), page)
                return True
        return False

    def _apply(self, loaded: LoadedRecord, whole_or_not: AbstractContextManager[None], page: Page | None) -> None:
        title = title_of(loaded.values)
        with whole_or_not:
            changes = self._step(loaded)
        if changes:
            if self.changed and changes == self.changed[-1].changes:
                changes = self.changed[-1].changes  # most records change alike, and one copy takes less memory
            self.changed.append(PlannedChange(loaded.record.id, title, changes))
            if page:
                page.note_change(loaded)
