"""Short ways to declare a column: as a field of a class, or in a plain table."""

from typing import Any, ClassVar

from sqlalchemy import Column, Index, Integer, Table, Text, text
from sqlmodel import Field, SQLModel

from editdesk.store.columns import Json

METADATA = SQLModel.metadata


class Row(SQLModel):
    # Rows are never validated by pydantic, and building its validators would slow every start.
    model_config = {"defer_build": True}
    __table__: ClassVar[Table]


def own_key() -> Any:
    # Keys are handed out under the write lock, so there are no sequences to carry through a restore.
    return Field(default=0, primary_key=True, sa_column_kwargs={"autoincrement": False})


def column(kind: Any = Text, **options: Any) -> Any:
    return Field(sa_type=kind, **options)


def optional(kind: Any = Text, **options: Any) -> Any:
    return Field(default=None, sa_type=kind, **options)


def text_list() -> Any:
    return Field(default_factory=list, sa_type=Json)


def key_column(name: str, kind: Any = Integer, *more: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, *more, primary_key=True, autoincrement=False, **options)


def needed(name: str, kind: Any = Text, *more: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, *more, nullable=False, **options)


def partial_index(name: str, *columns: str, where: str) -> Index:
    # The migration gives PostgreSQL the same condition. Naming its dialect here would import it at every start.
    return Index(name, *columns, sqlite_where=text(where))
