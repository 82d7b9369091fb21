"""Resuming an interrupted import. Its batch's events say which records it stored, in the order of the files."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from sqlalchemy import Text, exists, func, or_, select, type_coerce

from editdesk.desk.batches.actions import may_manage_batches_of
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model.errors import Refused
from editdesk.model.metadata.fields import Values
from editdesk.model.text import agreeing, counted
from editdesk.model.workflow.lifecycle import INGESTING
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.visibility_and_embargo import Condition
from editdesk.store.tables.history import BATCHES, EVENTS, Batch
from editdesk.store.tables.records import RECORDS, VERSIONS

IMPORT = "import"
_PAGE = 2000


@dataclass(frozen=True)
class UnfinishedImport:
    key: int
    name: str
    stored: int
    reached: int
    """How many records it stored or updated."""


@dataclass(slots=True)
class Steps:
    """What has been done to a record since the batch first touched it."""

    by_batch: set[str] = field(default_factory=set)
    by_hand: bool = False
    """Whether anyone has worked on it outside the batch, which must then leave it alone."""


@dataclass(frozen=True, slots=True)
class StoredEarlier:
    key: int
    id: str
    values: Values
    """As they were imported."""
    note: str | None
    steps: Steps
    ingesting: bool
    standing: bool
    """Whether it is still in the queue or the catalogue."""


def has_file(checksum: str) -> Condition:
    return type_coerce(BATCHES.c.checksums, Text).contains(checksum)


def unfinished_import(tx: UserTransaction, checksums: list[str], choices: list[str] | None) -> UnfinishedImport | None:
    """An import of these files that this person may resume. With `choices` it must have had no others, and those."""
    begun = (~BATCHES.c.finished, ~BATCHES.c.undone, or_(False, *map(has_file, checksums)))
    for batch in tx.db.scalars(select(Batch).where(*begun).order_by(BATCHES.c.key.desc())).all():
        events = select(EVENTS.c.key).where(EVENTS.c.batch_key == batch.key)
        if not may_manage_batches_of(tx, batch.actor) or tx.db.scalar(events.where(_is_standing(tx)).limit(1)) is None:
            continue  # it is another's, or all that it stored has been taken out by hand
        is_own = batch.actor == tx.name
        unseen = events.select_from(tx.filters.events).where(~tx.filters.record)
        if not is_own and tx.db.scalar(unseen.limit(1)):
            continue
        if choices is not None and batch.checksums != checksums + choices:
            its_files = batch.description if is_own else "another list of files"
            raise Refused(
                f"The unfinished batch {batch.name} is of {its_files}; import the same, in that order "
                "and with the same options, to carry it on, or undo it first."
            )
        records = events.with_only_columns(func.count(EVENTS.c.record_key.distinct()))
        stored, reached = (tx.db.scalar(one) or 0 for one in (records.where(EVENTS.c.action == IMPORT), records))
        return UnfinishedImport(batch.key, batch.name, stored, reached)
    return None


def check_not_overtaken(tx: UserTransaction, last_stored: int) -> None:
    """An import that looks stopped may only be slow. If two runs share a batch, the one that falls behind stops."""
    later = (EVENTS.c.batch_key == tx.batch_key, EVENTS.c.record_key > last_stored, EVENTS.c.action == IMPORT)
    if tx.db.scalar(select(EVENTS.c.record_key).where(*later).order_by(EVENTS.c.record_key).limit(1)):
        raise Refused("Another run of this import is carrying it on, so this one has stopped.")


class EarlierRun:
    """Pairs the records that are read again, one by one, with those that the batch holds."""

    def __init__(self, session: Session, batch_key: int) -> None:
        self._batch_key, self._stored = batch_key, _stored_earlier(session, batch_key)
        self._gone = self._read_otherwise = 0

    def counterpart(self, values: Values, place: str) -> StoredEarlier | None:
        """The stored record for the next one read, or None once past the point where it stopped."""
        earlier = next(self._stored, None)
        if earlier is None:
            return None
        if any(values.get(name) != earlier.values.get(name) for name in ("title", "confidential", "authority")):
            raise Refused(f"The record at {place} is not read as before; give the same options, or undo the batch.")
        self._gone += not earlier.standing
        self._read_otherwise += earlier.standing and values != earlier.values
        return earlier

    def steps_on(self, tx: UserTransaction, record_key: int) -> Steps | None:
        """For the rows of a sheet that update their records. None if the batch has not touched it."""
        return _steps(tx, self._batch_key, [record_key]).get(record_key)

    def warnings(self) -> Iterator[str]:
        if self._gone:
            has, are = agreeing(self._gone, "has", "have"), agreeing(self._gone, "is", "are")
            gone = counted(self._gone, "record")
            yield f"{gone} that the batch had stored {has} gone since, and {are} not brought back."
        if self._read_otherwise:
            yield f"The batch had read {counted(self._read_otherwise, 'record')} differently; what it stored stands."


def _stored_earlier(session: Session, batch_key: int) -> Iterator[StoredEarlier]:
    last = 0
    while True:
        with session.reading() as tx:
            later = (EVENTS.c.batch_key == batch_key, EVENTS.c.record_key > last)
            columns = (EVENTS.c.after, EVENTS.c.note, RECORDS.c.lifecycle, _is_standing(tx))
            imported = select(RECORDS.c.key, RECORDS.c.id, *columns).select_from(EVENTS.join(RECORDS))
            rows = tx.db.execute(
                imported.where(*later, EVENTS.c.action == IMPORT).order_by(EVENTS.c.record_key).limit(_PAGE)
            ).all()
            if not rows:
                return
            last, steps = rows[-1].key, _steps(tx, batch_key, [row.key for row in rows])
        for key, record_id, after, note, status, standing in rows:
            yield StoredEarlier(key, record_id, after["values"], note, steps[key], status in INGESTING, bool(standing))


def _steps(tx: UserTransaction, batch_key: int, record_keys: Collection[int]) -> dict[int, Steps]:
    found: dict[int, Steps] = {}
    events = select(EVENTS.c.record_key, EVENTS.c.batch_key, EVENTS.c.action).where(
        EVENTS.c.record_key.in_(record_keys)
    )
    for record_key, in_batch, action in tx.db.execute(events.order_by(EVENTS.c.record_key, EVENTS.c.key)):
        if in_batch == batch_key:
            found.setdefault(record_key, Steps()).by_batch.add(action)
        elif record_key in found and action not in ("ingest", Action.COMMENT):
            found[record_key].by_hand = True
    return found


def _is_standing(tx: UserTransaction) -> Condition:
    """For a row of EVENTS: its record is still in the queue or the catalogue."""
    listed = (
        exists().select_from(tx.filters.joined).where(VERSIONS.c.record_key == EVENTS.c.record_key, tx.filters.listed)
    )
    return listed.correlate(EVENTS)
