"""What is worked out from the versions in order to find duplicates. All of it can be rebuilt."""

from sqlalchemy import BigInteger, Float, Index, Integer, Table

from editdesk.store.tables.columns import Json
from editdesk.store.tables.declaring import (
    METADATA,
    key_column,
    needed,
)

MATCH_KEYS = Table(
    "match_key",
    METADATA,
    key_column("hash", BigInteger),
    key_column("version_key", index=True),
    sqlite_with_rowid=False,
)

UNPAIRED = Table("unpaired", METADATA, key_column("version_key"), needed("stamp", BigInteger))
"""The versions that have changed since their pairs were worked out."""

PAIRS = Table(
    "pair",
    METADATA,
    key_column("a_key"),  # the older version
    key_column("b_key", index=True),
    needed("rank", Integer),  # 0 for a duplicate, 1 for a possible one
    needed("score", Float),
    needed("reasons", Json),
    Index("pair_order", "rank", "a_key", "b_key"),
)
