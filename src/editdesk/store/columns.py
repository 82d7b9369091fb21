"""Column types. Each is plain text in the database, so that rows move between SQLite and PostgreSQL unchanged."""

from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import orjson
from sqlalchemy import Dialect, Text, TypeDecorator

from editdesk.model.metadata.fields import Values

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
