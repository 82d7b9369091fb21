"""Format 2: vocabularies, and indexes that take a desk's own fields."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ORDERED = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _create_vocabulary_tables()


def _create_vocabulary_tables() -> None:
    op.create_table(
        "term",
        sa.Column("vocabulary", ORDERED, primary_key=True),
        sa.Column("key", sa.Integer(), primary_key=True, autoincrement=False),
        *(
            sa.Column(name, sa.Text(), nullable=False)
            for name in ("label", "code", "uri", "other_labels", "parents", "value", "former_values")
        ),
    )
    indexes: dict[str, dict[str, sa.types.TypeEngine[Any]]] = {
        "term_link": {"vocabulary": ORDERED, "parent_key": sa.Integer(), "place": ORDERED},
        "term_name": {"hash": sa.BigInteger(), "vocabulary": ORDERED, "rank": sa.Integer()},
        "term_start": {"vocabulary": ORDERED, "rank": sa.Integer(), "words": ORDERED},
    }
    for table, columns in indexes.items():
        op.create_table(
            table,
            *(sa.Column(name, kind, primary_key=True, autoincrement=False) for name, kind in columns.items()),
            sa.Column("term_key", sa.Integer(), primary_key=True, autoincrement=False),
            sqlite_with_rowid=False,
        )
