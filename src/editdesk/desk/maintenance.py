"""Doing what is due. Each step checks again under the write lock, so two runs at once do no harm."""

import time
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from sqlalchemy import select

from editdesk.desk.content import drop_copy
from editdesk.desk.finding import unseen_work
from editdesk.desk.ingest import ingest
from editdesk.desk.lifecycle import destruct
from editdesk.desk.rulings import expire_holds
from editdesk.desk.seat import SYSTEM, Seat, refuse, remove_unheld
from editdesk.desk.stopping import saying_how_far
from editdesk.desk.work import Work
from editdesk.model.lifecycle import Lifecycle
from editdesk.model.outcomes import MaintenanceResult
from editdesk.model.people import Right
from editdesk.model.permissions import Action, why_lacking
from editdesk.store.disk import disk_errors
from editdesk.store.tables.intake import Upload
from editdesk.store.tables.records import FILES, RECORDS

_ABANDONED_AFTER = 6 * 3600
"""Seconds. A staged file that nothing points to may still be on its way in."""


def maintain(seat: Seat) -> MaintenanceResult:
    with seat.reading() as visit:
        refuse(why_lacking(visit.person, Right.ADMIN))
        waiting = visit.db.scalars(select(Upload.__table__.c.record_key).distinct()).all()
    with saying_how_far(lambda stop: f"It was {stage}; what it had done is kept, and the next run does the rest."):
        stage = "taking in waiting files"
        ingested = sum(ingest(seat, record_key) for record_key in waiting)
        stage = "discarding and destructing what is due"
        discarded, destructed = _where_due(seat, Lifecycle.REJECTED, _discard), 0
        if seat.settings.automatic_destruction:
            destructed = _where_due(seat, Lifecycle.APPROVED_FOR_DESTRUCTION, destruct.step)
        stage = "ending registry holds"
        with seat.writing() as visit:
            expired = expire_holds(visit.by(SYSTEM))
        stage = "tidying the stored files"
        with disk_errors("tidy the stored files"):
            removed = _sweep_stored(seat) + _sweep_staged(seat)
    return MaintenanceResult(ingested, discarded, destructed, expired, removed)


def _where_due(seat: Seat, status: Lifecycle, step: Callable[[Work], None]) -> int:
    done = 0
    while True:
        with seat.writing() as visit:
            due = select(RECORDS.c.key).where(
                RECORDS.c.due_on <= visit.viewer.today, RECORDS.c.lifecycle == status.value
            )
            record_key = visit.db.scalar(due.limit(1))
            if record_key is None:
                return done
            step(unseen_work(visit, record_key))
        done += 1


def _discard(work: Work) -> None:
    with work.logging(Action.DISCARD, work.draft, "It was rejected, and its time is up."):
        drop_copy(work)


def _sweep_stored(seat: Seat) -> int:
    """What a killed process left behind after its last holder had let go."""
    seat.desk.blobs.clear_aside()
    stored, removed = seat.desk.blobs.stored(), 0
    while some := set(islice(stored, 500)):
        with seat.reading() as visit:
            unheld = some - set(visit.db.scalars(select(FILES.c.sha256).where(FILES.c.sha256.in_(some))))
        removed += remove_unheld(seat.desk, unheld) if unheld else 0
    return removed


def _sweep_staged(seat: Seat) -> int:
    staged, removed = list(seat.desk.blobs.staging.glob("*")), 0
    with seat.reading() as visit:
        awaited = set(visit.db.scalars(select(Upload.__table__.c.staged_as)))
    for path in staged:
        with suppress(FileNotFoundError):
            # Ages on the disk are by the disk's clock, not the desk's.
            if path.name not in awaited and time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                path.unlink()
                removed += 1
    return removed
