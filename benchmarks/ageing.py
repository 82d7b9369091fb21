"""Turning a desk of freshly imported drafts into one that has been in use: 95% live and 5% in the queue.

Reviewing a million records one action at a time would take hours, so this writes what those actions leave.
"""

from sqlalchemy import ColumnElement, Engine, case, func, insert, literal, not_, or_, select, update

from benchmarks.desks import ADMIN, Desk
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.base import stored_json
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.records import CURRENT, RECORDS, VERSIONS

_STAGES = (
    *("draft", "student_done", "instructor_done", "contributor_done", "contributor_done", "contributor_done"),
    *("editor_done", "editor_done", "cataloger_done", "all_done"),
)


def age(desk: Desk, size: int) -> None:
    """Half of the queue is the newest records, which every search of the catalogue must get past."""
    version = VERSIONS.c
    pending = or_(version.key > size - size // 40, version.key % 39 == 0)
    with desk.session() as session:
        with session.writing(bulk=True) as tx:
            _commit(tx.db, not_(pending))
            _submit(tx.db, pending)
        _settle(session.desk.database.backend.engine, postgres=bool(desk.server))
        session.desk.database.after_bulk_work()


def _commit(db: Transaction, chosen: ColumnElement[bool]) -> None:
    workflow = dict.fromkeys(("author", "owner", "institution", "source", "progress", "claimed_at"))
    db.execute(update(VERSIONS).where(chosen).values(state="published", slot=CURRENT, **workflow))
    live = RECORDS.c.key.in_(select(VERSIONS.c.record_key).where(chosen))
    days = {"published_at": RECORDS.c.created_at, "live_on": func.substr(RECORDS.c.created_at, 1, 10)}
    db.execute(update(RECORDS).where(live).values(phase="Published", lifecycle="Published", **days))
    before = {"lifecycle_status": "Draft.Valid", "phase": "Concept", "version": "1 (draft)"}
    after = {"lifecycle_status": "Published", "phase": "Published", "version": "1 (published)"}
    _log(db, chosen, ADMIN, "commit", before, after)


def _submit(db: Transaction, chosen: ColumnElement[bool]) -> None:
    version = VERSIONS.c
    stage = case(dict(enumerate(_STAGES)), value=version.key % len(_STAGES))
    submitted = chosen & (stage != "draft")
    db.execute(update(VERSIONS).where(submitted).values(progress=stage, owner=None, claimed_at=None))
    for progress in sorted(set(_STAGES) - {"draft"}):
        _log(db, version.progress == progress, "contributor", "submit", {"progress": "draft"}, {"progress": progress})


def _log(
    db: Transaction, chosen: ColumnElement[bool], actor: str, action: str, before: dict[str, str], after: dict[str, str]
) -> None:
    version = VERSIONS.c
    constants = map(literal, (actor, action, stored_json(before), stored_json(after)))
    rows = select(version.key + db.next_key(EVENTS), version.since, version.record_key, version.key, *constants)
    columns = ("key", "at", "record_key", "version_key", "actor", "action", "before", "after")
    db.execute(insert(EVENTS).from_select(columns, rows.where(chosen).order_by(version.key)))


def _settle(engine: Engine, postgres: bool) -> None:
    """What autovacuum, or SQLite's checkpoints, would have done along the way."""
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql("VACUUM" if postgres else "PRAGMA wal_checkpoint(TRUNCATE)")
