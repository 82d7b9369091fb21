"""The public catalogue in the order of its datestamps, with the records that have left it: what a harvester takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import and_, literal, select, tuple_

from editdesk.desk.core.make_views import listed_views
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model.results.site import Stamped
from editdesk.model.site.facets import OF_SETS, Facet, Heading
from editdesk.store.queries.site.catalogue import in_catalogue
from editdesk.store.queries.site.headings import headings_from
from editdesk.store.queries.site.states import in_force
from editdesk.store.tables.base import stored_time
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.tables.site import SETS, STATES

_SHOWN = select(STATES.c.record_key, STATES.c.record_id, STATES.c.stamp, STATES.c.sets, STATES.c.listed_at)


@dataclass(frozen=True, slots=True)
class Wanted:
    """What a harvester asks for. Both times are inclusive."""

    since: datetime | None = None
    until: datetime | None = None
    set_spec: str | None = None
    after: tuple[datetime, str] | None = None
    """The stamp and the ID with which the page before ended."""


def changes(session: Session, wanted: Wanted, limit: int = 100, with_records: bool = True) -> list[Stamped]:
    """Oldest first. A record that changes meanwhile moves to the end, so a harvest misses none."""
    with session.as_guest().reading() as tx:
        rows, table = _SHOWN.where(in_force(tx.viewer.today)), STATES
        if wanted.set_spec is not None:
            its_state = and_(STATES.c.record_key == SETS.c.record_key, STATES.c.starts_on == SETS.c.starts_on)
            rows, table = rows.select_from(SETS.join(STATES, its_state)).where(SETS.c.spec == wanted.set_spec), SETS
        order = table.c.stamp, table.c.record_id
        if wanted.after and (not wanted.since or wanted.after[0] >= wanted.since):
            stamp, record_id = wanted.after
            rows = rows.where(tuple_(*order) > tuple_(literal(stored_time(stamp)), literal(record_id)))
        elif wanted.since:
            rows = rows.where(order[0] >= wanted.since)
        if wanted.until:
            rows = rows.where(order[0] <= wanted.until)
        return _stamped(tx, tx.db.execute(rows.order_by(*order).limit(limit)).all(), with_records)


def stamped(session: Session, record_id: str, with_records: bool = True) -> Stamped | None:
    """By its whole ID. None for a record that has never been in the catalogue, whether or not it exists."""
    with session.as_guest().reading() as tx:
        rows = _SHOWN.join(RECORDS, RECORDS.c.key == STATES.c.record_key).where(RECORDS.c.id == record_id)
        return next(iter(_stamped(tx, tx.db.execute(rows.where(in_force(tx.viewer.today))).all(), with_records)), None)


def earliest_stamp(session: Session) -> datetime | None:
    return next((one.stamp for one in changes(session, Wanted(), 1, with_records=False)), None)


def sets(
    session: Session, after: tuple[Facet, str] | None = None, limit: int = 500
) -> tuple[list[Heading], tuple[Facet, str] | None]:
    """About `limit` of the types and collections that records have, and the `after` for the next ones if any follow."""
    found: list[Heading] = []
    with session.as_guest().reading() as tx:
        for facet in OF_SETS[OF_SETS.index(after[0]) if after else 0 :]:
            start = after[1] if after and after[0] is facet else None
            rows, last = headings_from(tx.db, facet, tx.viewer.today, start or "", start is None, limit)
            found += (Heading(facet, row.value) for row in rows)
            if last is not None:
                return found, (facet, last)
    return found, None


def _stamped(tx: UserTransaction, rows: Sequence[Any], with_records: bool) -> list[Stamped]:
    """A record counts as gone unless the visibility filter lists it, whatever its stored state says."""
    keys = [row.record_key for row in rows if row.listed_at]
    current = select(VERSIONS.c.key, VERSIONS.c.record_key).select_from(tx.filters.joined)
    listed = tx.db.execute(current.where(VERSIONS.c.record_key.in_(keys), in_catalogue(tx.filters))).all()
    views = {view.id: view for view in listed_views(tx, listed)} if with_records else {}
    there = {record_key for _, record_key in listed}
    return [
        Stamped(record_id, stamp, tuple(in_sets), key not in there, views.get(record_id))
        for key, record_id, stamp, in_sets, _ in rows
    ]
