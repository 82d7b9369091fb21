"""The counts of downloads, by day and record."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, FromClause, Select, cast, func, literal_column, select, text

from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.records import merge_chains
from editdesk.store.queries.visibility_and_embargo import VisibilityFilters
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.tables.site import DOWNLOADS

# Both databases take this as it is, while SQLAlchemy has a form for each.
_ADD = text(
    "INSERT INTO download (day, record_key, downloads) SELECT :day, key, :more FROM record WHERE id = :id "
    "ON CONFLICT (day, record_key) DO UPDATE SET downloads = download.downloads + excluded.downloads"
)

# With bound numbers, PostgreSQL could not tell that what is selected is what is grouped by.
_YEAR = func.substr(DOWNLOADS.c.day, literal_column("1"), literal_column("4")).label("year")


def add_downloads(db: Transaction, counts: Mapping[tuple[str, str], int]) -> None:
    """By day and record ID."""
    db.connection().execute(_ADD, [{"day": day, "id": one, "more": more} for (day, one), more in counts.items()])


def downloads_by_year(db: Transaction, filters: VisibilityFilters) -> dict[int, int]:
    """Oldest first, without the years that had none."""
    counts = _by_record("", _YEAR)
    rows = _seen(filters, counts, counts.c.year, _sum(counts)).group_by(counts.c.year).order_by(counts.c.year)
    return {int(year): number for year, number in db.execute(rows)}


def downloads_by_day(db: Transaction, filters: VisibilityFilters, first: str) -> dict[str, int]:
    day = DOWNLOADS.c.day
    rows = _seen(filters, DOWNLOADS, day, _sum(DOWNLOADS)).where(day >= first).group_by(day)
    return {row[0]: row[1] for row in db.execute(rows)}


def most_downloaded(db: Transaction, filters: VisibilityFilters, first: str, limit: int) -> list[tuple[str, int, int]]:
    """Since a day: each record's ID, its current version's key, and its count."""
    counts, names = _by_record(first), (RECORDS.c.id, VERSIONS.c.key)
    rows = _seen(filters, counts, *names, _sum(counts)).group_by(*names).order_by(_sum(counts).desc(), RECORDS.c.id)
    return [(record_id, key, number) for record_id, key, number in db.execute(rows.limit(limit))]


def _sum(counts: FromClause) -> ColumnElement[int]:
    return cast(func.sum(counts.c.downloads), BigInteger)


def _by_record(first: str, *also_by: ColumnElement[Any]) -> FromClause:
    """Added up first, so that a record is looked at once, and not for each of its days."""
    groups = (DOWNLOADS.c.record_key, *also_by)
    rows = select(*groups, _sum(DOWNLOADS).label("downloads")).where(DOWNLOADS.c.day >= first)
    return rows.group_by(*groups).subquery()


def _seen(filters: VisibilityFilters, counts: FromClause, *columns: Any) -> Select[*tuple[Any, ...]]:
    """The counts, joined to the live records that the viewer may find. A merged record's go to its survivor."""
    heirs = merge_chains()  # of a chain, only the last has a current version
    counted_for = func.coalesce(heirs.c.survivor_key, counts.c.record_key)
    rows = counts.outerjoin(heirs, heirs.c.loser_key == counts.c.record_key)
    rows = rows.join(RECORDS, RECORDS.c.key == counted_for).join(VERSIONS, VERSIONS.c.record_key == RECORDS.c.key)
    return select(*columns).select_from(rows).where(filters.current, filters.searchable(embargoed_too=True))
