"""The records that the site lists, and what a guest sees of their versions."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

from sqlalchemy import Select, Text, and_, bindparam, select, type_coerce

from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.visibility_and_embargo import Condition, VisibilityFilters
from editdesk.store.tables.records import VERSIONS, Record

SeenVersion = tuple[Record, int, int, str, str | None, bool, str]
"""Its record, key, number, state and DOI, whether it is listed, and its values as text, which may be damaged."""


@lru_cache(maxsize=8)
def in_catalogue(filters: VisibilityFilters) -> Condition:
    """Whether a version is one that the site lists."""
    return and_(filters.current, filters.searchable())


def seen_versions(db: Transaction, filters: VisibilityFilters, record_keys: Collection[int]) -> Sequence[SeenVersion]:
    return db.execute(_seen_versions(filters), {"keys": list(record_keys)}).all()


@lru_cache(maxsize=8)
def _seen_versions(filters: VisibilityFilters) -> Select[Record, Any, Any, Any, Any, bool, str]:
    """Every change runs this, and it is slow to build."""
    version, content = VERSIONS.c, type_coerce(VERSIONS.c.content, Text)
    rows = select(
        Record, version.key, version.number, version.state, version.minted_doi, in_catalogue(filters), content
    )
    chosen = version.record_key.in_(bindparam("keys", expanding=True))
    return rows.select_from(filters.joined).where(chosen, filters.visible).order_by(version.record_key, version.number)
