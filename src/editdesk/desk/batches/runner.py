"""Running a step on many records, in short transactions, under one batch name."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from editdesk.desk.core.event_log import log_desk_event, notify
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model import record_ids
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.fields import title_of
from editdesk.model.progress import OnProgress
from editdesk.model.results.batches import BatchResult, PlannedChange, Skipped
from editdesk.model.text import one_line
from editdesk.store.tables.history import BATCHES, Batch

Step = Callable[[LoadedRecord], tuple[Change, ...]]
"""Returns what it changed, or would change; nothing if the record needs no change."""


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

    @contextmanager
    def writing(self) -> Iterator[UserTransaction]:
        with self.session.writing(bulk=True) as tx:
            name, tx.batch_key = self.name, self.key
            if name is None:
                name = f"{self.kind}-{tx.now:%Y%m%d}-{record_ids.random_hex(8)}"
                tx.batch_key = tx.db.append(
                    BATCHES,
                    name=name,
                    kind=self.kind,
                    description=one_line(self.description),
                    actor=tx.name,
                    at=tx.now,
                    checksums=self.checksums,
                )
            yield tx
        self.name, self.key = name, tx.batch_key

    def finish(self) -> None:
        if self.key is not None:
            with self.session.writing() as tx:
                if self.undoes is not None:
                    undone = tx.db.get_one(Batch, self.undoes)
                    undone.undone = True
                    if undone.actor != tx.name:
                        notify(
                            tx,
                            [undone.actor],
                            "undone",
                            f"Your batch {undone.name} was undone.",
                            title=undone.description,
                        )
                tx.db.get_one(Batch, self.key).finished = True
                log_desk_event(tx, "finish-batch", after={"batch": self.name})


class _NothingChanged(Exception):
    """Rolls back a transaction that would store only the batch itself."""


def preview(session: Session, ids: Sequence[str], plan: Step, on_progress: OnProgress) -> BatchResult:
    tally = _Tally()
    for start in range(0, len(ids), 200):
        on_progress("Checking", start, len(ids))
        with session.reading() as tx:
            tx.require_adder()
            for record_id in ids[start : start + 200]:
                tally.attempt(tx, record_id, plan)
    return BatchResult(None, tuple(tally.changed), tuple(tally.skipped))


def carry_out(batch: RunningBatch, ids: Sequence[str], step: Step, on_progress: OnProgress) -> BatchResult:
    """Each record is changed whole or not at all."""
    tally, done = _Tally(), 0
    while done < len(ids):
        on_progress("Changing", done, len(ids))
        some = ids[done : done + batch.session.desk.database.step_size(alone=20, crowded=1)]
        with suppress(_NothingChanged), batch.writing() as tx:
            if not (changed := sum(tally.attempt(tx, record_id, _undoable(step)) for record_id in some)):
                raise _NothingChanged
        batch.changed += changed
        done += len(some)
    return BatchResult(batch.name, tuple(tally.changed), tuple(tally.skipped))


def _undoable(step: Step) -> Step:
    def within_savepoint(loaded: LoadedRecord) -> tuple[Change, ...]:
        with loaded.tx.db.savepoint():
            return step(loaded)

    return within_savepoint


class _Tally:
    def __init__(self) -> None:
        self.changed: list[PlannedChange] = []
        self.skipped: list[Skipped] = []

    def attempt(self, tx: UserTransaction, record_id: str, step: Step) -> bool:
        try:
            loaded = load_record(tx, record_id)
            title = title_of(loaded.values)
            changes = step(loaded)
        except (BadInput, NotFound, Refused) as refusal:
            self.skipped.append(Skipped(record_id, str(refusal)))
            return False
        if changes:
            self.changed.append(PlannedChange(loaded.record.id, title, changes))
        return bool(changes)
