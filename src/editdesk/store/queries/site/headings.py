"""The values by which the public catalogue is browsed, each with its number of records."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from sqlalchemy import ColumnElement, bindparam, delete, func, select

from editdesk.model.hashes import short_hash
from editdesk.model.search.readings import search_words
from editdesk.model.site.facets import Facet
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.site import HEADINGS

Listing = tuple[str, str, str]
"""A facet, one of its values, and the day from which records stand under it."""

_PLACE_LENGTH = 100
_KEY = ("facet", "place", "hash", "starts_on")
# Both databases take this as it is, while SQLAlchemy has a form for each, and takes longer over the rows than they do.
_ADD = (
    "INSERT INTO public_heading (facet, place, hash, starts_on, value, records) VALUES (?, ?, ?, ?, ?, ?) "
    "ON CONFLICT (facet, place, hash, starts_on) DO UPDATE SET records = public_heading.records + excluded.records"
)
_DROP_IF_EMPTY = delete(HEADINGS).where(HEADINGS.c.records <= 0, *(HEADINGS.c[one] == bindparam(one) for one in _KEY))


class HeadingRow(NamedTuple):
    place: str
    value: str
    records: int


def place_of(value: str) -> str:
    return " ".join(search_words(value[: 2 * _PLACE_LENGTH]))[:_PLACE_LENGTH]


def change_counts(db: Transaction, changes: Mapping[Listing, int]) -> None:
    connection = db.connection()
    rows = [
        (facet, place_of(value), short_hash(value.encode()), day, value, change)
        for (facet, value, day), change in changes.items()
        if change
    ]
    if rows:
        connection.exec_driver_sql(_ADD if connection.dialect.positional else _ADD.replace("?", "%s"), sorted(rows))
    if fewer := [dict(zip(_KEY, row, strict=False)) for row in rows if row[-1] < 0]:
        connection.execute(_DROP_IF_EMPTY, fewer)


def all_counts(db: Transaction) -> Iterator[tuple[Listing, int]]:
    rows = select(HEADINGS.c.facet, HEADINGS.c.value, HEADINGS.c.starts_on, HEADINGS.c.records)
    for facet, value, day, records in db.connection().execute(rows, execution_options={"yield_per": 2000}):
        yield (facet, value, day), records


def headings_from(
    db: Transaction, facet: Facet, today: str, start: str, inclusive: bool, limit: int
) -> tuple[list[HeadingRow], str | None]:
    """The headings at the next `limit` places of the alphabetical order, and the last place if more follow."""
    place = HEADINGS.c.place
    following = select(place).distinct().where(*_listed(facet, today), place >= start if inclusive else place > start)
    places = db.scalars(following.order_by(place).limit(limit + 1)).all()
    if not places:
        return [], None
    last = places[:limit][-1]
    return _rows(db, facet, today, (place >= places[0]) & (place <= last)), last if len(places) > limit else None


def headings_like(db: Transaction, facet: Facet, today: str, values: Collection[str]) -> list[HeadingRow]:
    """Those that have the place of one of these values."""
    return _rows(db, facet, today, db.backend.among(HEADINGS.c.place, set(map(place_of, values)))) if values else []


def catalogue_size(db: Transaction, today: str) -> int:
    """The sum over the work types, since every record has exactly one."""
    return int(db.scalar(select(func.sum(HEADINGS.c.records)).where(*_listed(Facet.TYPE, today))) or 0)


def _listed(facet: Facet, today: str) -> tuple[ColumnElement[bool], ...]:
    return HEADINGS.c.facet == facet.value, HEADINGS.c.starts_on <= today


def _rows(db: Transaction, facet: Facet, today: str, wanted: ColumnElement[bool]) -> list[HeadingRow]:
    place, key = HEADINGS.c.place, HEADINGS.c.hash
    rows = select(place, func.min(HEADINGS.c.value), func.sum(HEADINGS.c.records)).where(*_listed(facet, today), wanted)
    return sorted(HeadingRow(*row) for row in db.execute(rows.group_by(place, key)))
