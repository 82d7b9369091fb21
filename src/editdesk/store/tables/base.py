"""The base class of the tables, their column types, and short ways to declare a column."""

from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar

import orjson
from sqlalchemy import Dialect, Index, Integer, MetaData, Table, Text, TypeDecorator, text
from sqlmodel import Field, SQLModel

from editdesk.model.metadata.fields import Values

METADATA = MetaData()
ORDERED_TEXT = Text().with_variant(Text(collation="C"), "postgresql")
"""Text that both databases compare byte by byte, as ranges and the order of pages need."""


def stored_time(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def stored_json(value: Any) -> str:
    return orjson.dumps(value).decode()


class Moment(TypeDecorator[datetime]):
    impl = ORDERED_TEXT
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> str | None:
        return None if value is None else stored_time(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> datetime | None:
        return None if value is None else datetime.fromisoformat(value)


class Json(TypeDecorator[Any]):
    """To change such a value, assign a new one: a change in place is not noticed."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else stored_json(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else orjson.loads(value)

    def compare_values(self, x: Any, y: Any) -> bool:
        """Another order of keys is a change, since the word index follows that order."""
        return x is y or (x == y and stored_json(x) == stored_json(y))


COPIED_COLUMNS = ("visibility", "embargo_until", "published_date", "doi")


def copied_columns(values: Values) -> tuple[str, str | None, str | None, str | None]:
    """The values of a version's COPIED_COLUMNS."""
    doi = values.get("doi")
    return values["visibility"], values.get("embargo_until"), values.get("published_date"), doi and doi.lower()


def readable_values(content: str) -> Values | None:
    """Parse a version's stored values, or return None if they are damaged."""
    with suppress(ValueError):
        if isinstance(values := orjson.loads(content), dict):
            return values
    return None


class Stored(SQLModel):
    # Pydantic never validates a table's rows, and building its validators would slow every command.
    model_config = {"defer_build": True}
    metadata = METADATA
    __table__: ClassVar[Table]

    # SQLModel's own two go through Pydantic, which checks nothing for a table and takes several times as long.
    if not TYPE_CHECKING:
        __setattr__ = object.__setattr__

        def __init__(self, **values):
            for name, default in _defaults(type(self)).items():
                if name not in values:
                    setattr(self, name, default() if callable(default) else default)
            for name, value in values.items():
                setattr(self, name, value)


@cache
def _defaults(table: type[Stored]) -> dict[str, Any]:
    fields = table.model_fields.items()
    return {name: field.default_factory or field.default for name, field in fields if not field.is_required()}


def column(kind: Any = Text, **options: Any) -> Any:
    return Field(sa_type=kind, **options)


def optional(kind: Any = Text, **options: Any) -> Any:
    return column(kind, default=None, **options)


def text_list() -> Any:
    return column(Json, default_factory=list)


def key_column(kind: Any = Integer, **options: Any) -> Any:
    # `Transaction.next_key` hands keys out under the write lock, so a restore has no sequences to reset.
    return column(kind, primary_key=True, sa_column_kwargs={"autoincrement": False}, **options)


def partial_index(name: str, *columns: str, where: str) -> Index:
    # The migration gives PostgreSQL the same condition. Naming its dialect here would import it at every start.
    return Index(name, *columns, sqlite_where=text(where))
