"""Short ways to declare the columns of a plain table."""

from typing import Any

from sqlalchemy import Column, Index, Integer, MetaData, Text, text

METADATA = MetaData()


def key_column(name: str, kind: Any = Integer, *more: Any, **options: Any) -> Column[Any]:
    # Keys are handed out under the write lock, so there are no sequences to carry through a restore.
    return Column(name, kind, *more, primary_key=True, autoincrement=False, **options)


def needed(name: str, kind: Any = Text, *more: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, *more, nullable=False, **options)


def partial_index(name: str, *columns: str, where: str) -> Index:
    # The migration gives PostgreSQL the same condition. Naming its dialect here would import it at every start.
    return Index(name, *columns, sqlite_where=text(where))
