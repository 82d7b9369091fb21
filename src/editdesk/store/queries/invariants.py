"""What must hold of the stored rows, whatever has been done to the desk."""

from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy import Text, and_, exists, func, inspect, or_, select, type_coerce

from editdesk.model.workflow.lifecycle import DRAFTING, INGESTING, Lifecycle, Phase, VersionState
from editdesk.model.workflow.review import Progress
from editdesk.store.engines.transaction import Transaction
from editdesk.store.format_version import WORD_INDEX, declared_tables
from editdesk.store.queries.visibility_and_embargo import Condition
from editdesk.store.tables.accounts import ADDERS
from editdesk.store.tables.base import COPIED_COLUMNS, copied_columns, readable_values
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.records import CURRENT, DISCARDED, FILES, PENDING, RECORDS, UPLOADS, VERSIONS

_RECORD, _VERSION, _ADDER = RECORDS.c, VERSIONS.c, ADDERS.c
_OTHER_RECORD, _OTHER_VERSION = RECORDS.alias("other").c, VERSIONS.alias("other_version").c
_COMMITTED = (VersionState.PUBLISHED.value, VersionState.WITHDRAWN.value)
_UNCOMMITTED = [status.value for status in (*INGESTING, *DRAFTING, Lifecycle.REJECTED)]


def _has_version(*conditions: Condition) -> Condition:
    return exists().where(_VERSION.record_key == _RECORD.key, *conditions).correlate(RECORDS)


def _has_sibling(*conditions: Condition) -> Condition:
    return exists().where(_OTHER_VERSION.record_key == _VERSION.record_key, *conditions).correlate(VERSIONS)


def _faults() -> Mapping[str, Condition]:
    """What is wrong with a record, completing "Record X …", and how such a record is found."""
    pending, current = _VERSION.slot == PENDING, _VERSION.slot == CURRENT
    concept = _RECORD.phase == Phase.CONCEPT.value
    return {
        "has no history": ~exists().where(EVENTS.c.record_key == _RECORD.key),
        "has two pending copies or two current versions": _has_version(
            _has_sibling(_OTHER_VERSION.slot == _VERSION.slot, _OTHER_VERSION.key != _VERSION.key)
        ),
        "has a draft that is not its pending copy, or the reverse": _has_version(
            (_VERSION.state == VersionState.DRAFT.value) != (func.coalesce(_VERSION.slot, "") == PENDING)
        ),
        "has a draft without an owner": _has_version(
            pending, _VERSION.progress == Progress.DRAFT.value, _VERSION.owner.is_(None)
        ),
        "is claimed by someone who is not an active adder": _has_version(
            pending, _VERSION.owner.not_in(select(_ADDER.name).where(_ADDER.active))
        ),
        "is live but has no current version": and_(~concept, ~_RECORD.alias, ~_has_version(current)),
        "has a current version but is not live": and_(or_(concept, _RECORD.alias), _has_version(current)),
        "has a current version that is not its newest committed one": _has_version(
            current,
            or_(
                _VERSION.state.not_in(_COMMITTED),
                _has_sibling(_OTHER_VERSION.state.in_(_COMMITTED), _OTHER_VERSION.number > _VERSION.number),
            ),
        ),
        "has a lifecycle status that does not fit its phase": concept != _RECORD.lifecycle.in_(_UNCOMMITTED),
        "waits for ingest but has no file to take in": and_(
            _RECORD.lifecycle.in_([status.value for status in INGESTING]),
            _has_version(_VERSION.state != DISCARDED),
            ~exists().where(UPLOADS.c.record_key == _RECORD.key),
        ),
        "is destructed but still has files": and_(
            _RECORD.lifecycle == Lifecycle.DESTRUCTED.value, _has_version(FILES.c.version_key == _VERSION.key)
        ),
        "is confidential but has no authority": and_(~concept, _RECORD.confidential, _RECORD.authority.is_(None)),
        "has a parent that does not exist": and_(
            _RECORD.parent.is_not(None), ~exists().where(_OTHER_RECORD.id == _RECORD.parent)
        ),
        "is valid but has a confidential parent": and_(
            ~_RECORD.confidential,
            _has_version(current),
            exists().where(_OTHER_RECORD.id == _RECORD.parent, _OTHER_RECORD.confidential),
        ),
    }


def faulty_records(db: Transaction) -> Iterator[tuple[str, list[str]]]:
    """Each fault, with the IDs of the records that have it."""
    for fault, condition in _faults().items():
        yield fault, list(db.scalars(select(_RECORD.id).where(condition).order_by(_RECORD.key)))
    successors = select(_RECORD.id, _OTHER_RECORD.id).where(_RECORD.successor_key == _OTHER_RECORD.key)
    parents = select(_RECORD.id, _RECORD.parent).where(_RECORD.parent.is_not(None), _has_version(_VERSION.slot != ""))
    for fault, links in (("is an alias of itself, through a chain", successors), ("is its own ancestor", parents)):
        yield fault, _on_cycles(dict(db.execute(links).all()))


def faulty_versions(db: Transaction) -> tuple[list[int], list[int]]:
    """The keys of those whose values cannot be read, and of those whose copied columns disagree with their values."""
    rows = select(_VERSION.key, type_coerce(_VERSION.content, Text), *_VERSION[COPIED_COLUMNS])
    unreadable, miscopied = [], []
    for key, content, *columns in db.connection().execute(rows.execution_options(yield_per=1000)):
        values = readable_values(content)
        if not values or "visibility" not in values:
            unreadable.append(key)
        elif tuple(columns) != copied_columns(values):
            miscopied.append(key)
    return unreadable, miscopied


def missing_parts(db: Transaction) -> Iterator[str]:
    """The tables, columns and indexes that the database should have, and has not."""
    database = inspect(db.connection())
    present = set(database.get_table_names())
    yield from (f"the table {name}" for name in sorted({*declared_tables().tables, WORD_INDEX} - present))
    for table in declared_tables().sorted_tables:
        if table.name in present:
            columns = {column["name"] for column in database.get_columns(table.name)}
            yield from (f"the column {column}" for column in table.columns if column.name not in columns)
            indexes = {index["name"] for index in database.get_indexes(table.name)}
            yield from sorted(f"the index {index.name}" for index in table.indexes if index.name not in indexes)


def broken_references(db: Transaction) -> Iterator[tuple[str, int]]:
    """Each column that refers to rows that are not there, and how often."""
    for table in declared_tables().sorted_tables:
        for reference in sorted(table.foreign_keys, key=lambda one: one.parent.name):
            target = reference.column.table.alias("target").c[reference.column.name]
            dangling = and_(reference.parent.is_not(None), ~exists().where(target == reference.parent))
            if count := db.scalar(select(func.count()).select_from(table).where(dangling)):
                yield str(reference.parent), count


def missing_events(db: Transaction) -> int:
    """Events are numbered without gaps, and never removed."""
    return db.next_key(EVENTS) - 1 - db.row_count(EVENTS)


def _on_cycles(links: dict[Any, Any]) -> list[str]:
    found: list[str] = []
    for start in sorted(links):
        path, place = [], start
        while place in links:
            path.append(place)
            place = links.pop(place)
        found += path[path.index(place) :] if place in path else ()
    return found
