"""The counts of downloads, by day and record."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import BigInteger, Select, cast, func, select, text

from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.records import merged_into
from editdesk.store.queries.visibility_and_embargo import VisibilityFilters
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.tables.site import DOWNLOADS

TOTAL = cast(func.sum(DOWNLOADS.c.downloads), BigInteger)
# Both databases take this as it is, while SQLAlchemy has a form for each.
_ADD = text(
    "INSERT INTO download (day, record_key, downloads) SELECT :day, key, :more FROM record WHERE id = :id "
    "ON CONFLICT (day, record_key) DO UPDATE SET downloads = download.downloads + excluded.downloads"
)


def add_downloads(db: Transaction, counts: Mapping[tuple[str, str], int]) -> None:
    """By day and record ID."""
    db.connection().execute(_ADD, [{"day": day, "id": one, "more": more} for (day, one), more in counts.items()])


def seen_downloads(filters: VisibilityFilters, *columns: Any) -> Select[*tuple[Any, ...]]:
    """DOWNLOADS, joined to the live records that the viewer may find. A merged record's count for its survivor."""
    heirs = merged_into()  # of a chain, only the last has a current version
    counted_for = func.coalesce(heirs.c.survivor_key, DOWNLOADS.c.record_key)
    rows = DOWNLOADS.outerjoin(heirs, heirs.c.loser_key == DOWNLOADS.c.record_key)
    rows = rows.join(RECORDS, RECORDS.c.key == counted_for).join(VERSIONS, VERSIONS.c.record_key == RECORDS.c.key)
    return select(*columns).select_from(rows).where(filters.current, filters.searchable(embargoed_too=True))
