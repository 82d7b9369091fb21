"""Keeping the rows of `PublicState`, with the sets and the counts of headings that follow from them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, and_, bindparam, delete, select, update

from editdesk.model.site.facets import Headings
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.site.headings import Listing, change_counts
from editdesk.store.tables.base import stored_json, stored_time
from editdesk.store.tables.records import RECORDS
from editdesk.store.tables.site import SETS, STATES

_SET_KEY = ("spec", "stamp", "record_id", "starts_on")
_LEAVE_SET = delete(SETS).where(*(SETS.c[name] == bindparam(f"old_{name}") for name in _SET_KEY))


class State(NamedTuple):
    """The columns of a `PublicState`. A tuple, since an import writes very many."""

    record_key: int
    starts_on: str
    ends_on: str
    record_id: str
    stamp: datetime
    listed_at: datetime | None
    fingerprint: int
    basis: int
    shows_parent: bool
    headings: Headings
    sets: list[str]


Timelines = Mapping[int, Sequence[State]]
"""By record key, its states in the order of their days."""

_COLUMNS = [STATES.c[name] for name in State._fields]


def in_force(today: str | ColumnElement[str]) -> ColumnElement[bool]:
    return and_(STATES.c.starts_on <= today, STATES.c.ends_on > today)


def timelines(db: Transaction, record_keys: Collection[int]) -> Timelines:
    rows = select(*_COLUMNS).where(db.backend.among(STATES.c.record_key, record_keys))
    found = defaultdict(list)
    for row in db.connection().execute(rows.order_by(*STATES.primary_key)).all():
        found[row[0]].append(State._make(row))
    return found


def replace_timelines(db: Transaction, old: Timelines, new: Timelines) -> None:
    """Store the timelines of `new`, in place of those that the same records have in `old`."""
    connection, gone = db.connection(), {key: old[key] for key in new if old.get(key)}
    if gone:
        connection.execute(delete(STATES).where(db.backend.among(STATES.c.record_key, gone)))
        places = ((spec, *_place(state)) for states in gone.values() for state in states for spec in state.sets)
        if left := [dict(zip((f"old_{name}" for name in _SET_KEY), place, strict=True)) for place in places]:
            connection.execute(_LEAVE_SET, left)
    added = [state for states in new.values() for state in states]
    rows = [_stored(state) for state in added]
    db.backend.insert_many(connection, STATES, State._fields, rows)
    in_sets = [
        (spec, row[4], state.record_id, state.starts_on, state.record_key)
        for state, row in zip(added, rows, strict=True)
        for spec in state.sets
    ]
    db.backend.insert_many(connection, SETS, (*_SET_KEY, "record_key"), in_sets)
    counts = listings_in(new.values())
    counts.subtract(listings_in(gone.values()))
    change_counts(db, counts)


def listings_in(of_records: Iterable[Sequence[State]]) -> Counter[Listing]:
    """A record counts from its first day in the catalogue. Only a change can take it out again."""
    firsts = (next((state for state in states if state.listed_at), None) for states in of_records)
    return Counter(
        (facet, value, state.starts_on)
        for state in filter(None, firsts)
        for facet, values in state.headings.items()
        for value in values
    )


def on_other_basis(db: Transaction, basis: int, after: int, limit: int) -> list[int]:
    key = STATES.c.record_key
    rows = select(key).where(key > after, STATES.c.basis != basis, STATES.c.listed_at.is_not(None))
    return list(dict.fromkeys(db.scalars(rows.order_by(key).limit(limit))))


def mark_out_of_date(db: Transaction, record_keys: Collection[int]) -> None:
    """Clear their basis, so that `on_other_basis` finds them."""
    db.execute(update(STATES).where(db.backend.among(STATES.c.record_key, record_keys)).values(basis=0))


def parents_shown(db: Transaction, record_keys: Collection[int]) -> Sequence[tuple[str, bool]]:
    """The IDs of those of these records that have children in the catalogue, each with whether a child shows it."""
    parent = RECORDS.alias("parent")
    rows = select(parent.c.id, STATES.c.shows_parent).distinct().where(db.backend.among(parent.c.key, record_keys))
    of_children = (RECORDS.c.parent == parent.c.id, STATES.c.record_key == RECORDS.c.key)
    return db.connection().execute(rows.where(*of_children, STATES.c.listed_at.is_not(None))).all()


def _place(state: State) -> tuple[datetime, str, str]:
    return state.stamp, state.record_id, state.starts_on


def _stored(state: State) -> tuple[object, ...]:
    times = stored_time(state.stamp), state.listed_at and stored_time(state.listed_at)
    return *state[:4], *times, *state[6:9], stored_json(state.headings), stored_json(state.sets)
