"""What records can be sorted and counted by: their fields, and some facts of their state."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

import orjson
from sqlalchemy import ColumnElement, FromClause, case, func

from editdesk.model.metadata.dates import date_fault
from editdesk.model.metadata.field_text import plain_text
from editdesk.model.metadata.fields import Kind, items_in
from editdesk.model.query import MOMENTS
from editdesk.model.query_attributes import attribute_named
from editdesk.store.index.sort_keys import AS_STORED
from editdesk.store.queries.search.asker import Asker
from editdesk.store.queries.search.days import live_column, moment
from editdesk.store.queries.search.term_filters import as_number
from editdesk.store.tables.records import VERSIONS

_AFTER_ALL_TEXT, _PAST_ALL_NUMBERS = "\U0010ffff", 1e300


class Sort(NamedTuple):
    value: ColumnElement[Any]
    """Never null. Records without a value come last, whichever the direction."""
    descending: bool
    table: FromClause | None = None
    """One that must be joined, by its `version_key`."""


class Grouping(NamedTuple):
    column: ColumnElement[Any]
    """What the database groups by."""
    read: Callable[[Any], list[str]]
    """The distinct values for which one group counts."""


def sort_by(asker: Asker, text: str) -> Sort:
    descending = text.startswith("-")
    name = attribute_named(text.removeprefix("-"), asker.fields)
    field, table = asker.fields.get(name), None
    if field is None:
        value = _state(asker, name)
    elif field.kind is Kind.NUMBER:
        number = as_number(asker.backend.text_at(VERSIONS.c.content, name))
        return Sort(func.coalesce(number, -_PAST_ALL_NUMBERS if descending else _PAST_ALL_NUMBERS), descending)
    elif field.kind is Kind.FLAG:
        value = case((asker.backend.lacks(VERSIONS.c.content, name), "no"), else_="yes")
    elif name == "published_date":
        value = VERSIONS.c.published_date
    elif field.kind in (Kind.DATE, Kind.DAY, Kind.CHOICE) or name in AS_STORED:
        value = asker.backend.text_at(VERSIONS.c.content, name)
    else:
        from editdesk.store.tables.index import SORT_KEYS  # 10 ms, which the screens' start is spared

        if name == "title":
            return Sort(SORT_KEYS.c.title, descending, SORT_KEYS)
        value, table = asker.backend.text_at(SORT_KEYS.c.others, name), SORT_KEYS
    filled = func.coalesce(value, "" if descending else _AFTER_ALL_TEXT)
    return Sort(asker.backend.bytewise(filled), descending, table)


def counted_by(asker: Asker, name: str) -> Grouping:
    """Dates count by year, people by name and funding by funder."""
    if name in MOMENTS:
        at = moment(asker, name)
        # Only around New Year does the desk's time zone matter.
        rough = case((func.substr(at, 6, 5).in_(("12-31", "01-01")), at), else_=func.substr(at, 1, 4))
        return Grouping(rough, lambda text: [_year_at(asker, text)])
    if name not in asker.fields:
        state = _state(asker, name)
        return Grouping(func.substr(state, 1, 4) if name == "live" else state, lambda text: [text] if text else [])
    kind = asker.fields[name].kind

    def read(listed: str) -> list[str]:
        texts = [plain_text(item) for item in items_in(orjson.loads(listed)[0])]
        if kind in (Kind.DATE, Kind.DAY):
            texts = [text if date_fault(text) else text[:4] for text in texts]
        return ["no"] if kind is Kind.FLAG and not texts else list(dict.fromkeys(texts))

    return Grouping(asker.backend.json_at(VERSIONS.c.content, name), read)


def _state(asker: Asker, name: str) -> ColumnElement[Any]:
    filters = asker.filters
    if name in MOMENTS:
        return moment(asker, name)
    states: dict[str, ColumnElement[Any]] = {
        "live": live_column(asker),
        "area": filters.area,
        "lifecycle": filters.r.lifecycle,
        "progress": filters.v.progress,
        "owner": filters.v.owner,
        "from": filters.v.source,
        "depositor": filters.r.depositor,
    }
    return states[name]


def _year_at(asker: Asker, text: str) -> str:
    return text if len(text) == 4 else str(datetime.fromisoformat(text).astimezone(asker.zone).year)
