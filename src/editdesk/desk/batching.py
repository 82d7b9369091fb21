"""What all batches share: a name, and steps on many records in short transactions."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from sqlalchemy import select, update

from editdesk.desk.finding import find_work
from editdesk.desk.journal import log_desk_event, tell
from editdesk.desk.seat import Seat, Visit
from editdesk.desk.work import Work
from editdesk.model import ids
from editdesk.model.differences import Change
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.outcomes import BatchResult, PlannedChange, Skipped
from editdesk.model.progress_reports import OnProgress
from editdesk.model.text import one_line
from editdesk.model.views import title_of
from editdesk.store.tables.history import BATCHES

Step = Callable[[Work], tuple[Change, ...]]
"""Gives what it changed, or would change; nothing if the record needs no change."""


@dataclass
class RunningBatch:
    """It is stored with its first change, so that work that changes nothing leaves no batch behind."""

    seat: Seat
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
    def writing(self) -> Iterator[Visit]:
        with self.seat.writing(bulk=True) as visit:
            name, visit.batch_key = self.name, self.key
            if name is None:
                name = f"{self.kind}-{visit.now:%Y%m%d}-{ids.random_hex(8)}"
                visit.batch_key = visit.db.append(
                    BATCHES,
                    name=name,
                    kind=self.kind,
                    description=one_line(self.description),
                    actor=visit.name,
                    at=visit.now,
                    checksums=self.checksums,
                )
            yield visit
        self.name, self.key = name, visit.batch_key

    def finish(self) -> None:
        if self.key is not None:
            with self.seat.writing() as visit:
                if self.undoes is not None:
                    _mark_undone(visit, self.undoes)
                visit.db.execute(update(BATCHES).where(BATCHES.c.key == self.key).values(finished=True))
                log_desk_event(visit, "finish-batch", after={"batch": self.name})


def _mark_undone(visit: Visit, batch_key: int) -> None:
    batch = visit.db.execute(select(BATCHES).where(BATCHES.c.key == batch_key)).one()
    visit.db.execute(update(BATCHES).where(BATCHES.c.key == batch_key).values(undone=True))
    if batch.actor != visit.name:
        tell(visit, [batch.actor], "undone", f"Your batch {batch.name} was undone.", title=batch.description)


class _NothingChanged(Exception):
    """Rolls back a transaction that would store only the batch itself."""


def preview(seat: Seat, record_ids: Sequence[str], plan: Step, on_progress: OnProgress) -> BatchResult:
    tally = _Tally()
    for start in range(0, len(record_ids), 200):
        on_progress("Checking", start, len(record_ids))
        with seat.reading() as visit:
            visit.require_adder()
            for record_id in record_ids[start : start + 200]:
                tally.attempt(visit, record_id, plan)
    return BatchResult(None, tuple(tally.changed), tuple(tally.skipped))


def carry_out(batch: RunningBatch, record_ids: Sequence[str], step: Step, on_progress: OnProgress) -> BatchResult:
    """Each record is changed whole or not at all."""
    tally, done = _Tally(), 0
    while done < len(record_ids):
        on_progress("Changing", done, len(record_ids))
        some = record_ids[done : done + batch.seat.desk.database.step_size(alone=20, crowded=1)]
        with suppress(_NothingChanged), batch.writing() as visit:
            if not (changed := sum(tally.attempt(visit, record_id, _undoable(step)) for record_id in some)):
                raise _NothingChanged
        batch.changed += changed
        done += len(some)
    return BatchResult(batch.name, tuple(tally.changed), tuple(tally.skipped))


def _undoable(step: Step) -> Step:
    def within_savepoint(work: Work) -> tuple[Change, ...]:
        with work.visit.db.savepoint():
            return step(work)

    return within_savepoint


class _Tally:
    def __init__(self) -> None:
        self.changed: list[PlannedChange] = []
        self.skipped: list[Skipped] = []

    def attempt(self, visit: Visit, record_id: str, step: Step) -> bool:
        try:
            work = find_work(visit, record_id)
            title = title_of(work.values)
            changes = step(work)
        except (BadInput, NotFound, Refused) as refusal:
            self.skipped.append(Skipped(record_id, str(refusal)))
            return False
        if changes:
            self.changed.append(PlannedChange(work.record.id, title, changes))
        return bool(changes)
