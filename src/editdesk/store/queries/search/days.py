"""The days of a record that are no fields: when it was added, last changed, and first shown in the catalogue."""

from datetime import date, datetime, time, timedelta
from typing import Any

from sqlalchemy import ColumnElement, and_, case, false, true, type_coerce

from editdesk.model.metadata.dates import first_day, last_day
from editdesk.store.queries.search.asker import Asker
from editdesk.store.queries.visibility_and_embargo import Condition
from editdesk.store.tables.base import ORDERED_TEXT, stored_time

_EARLIEST, _LATEST = date(1, 1, 3), date(9999, 12, 29)
"""Nearer the ends of the calendar, a change of time zone would overflow."""


def live_column(asker: Asker) -> ColumnElement[Any]:
    """The day on which a record went live, or null while that is still to come."""
    day = asker.filters.r.live_on
    return case((day <= asker.viewer.today, day))


def moment(asker: Asker, name: str) -> ColumnElement[Any]:
    """When it was `added` or `changed`, as stored text. To an outsider, neither is before its promotion."""
    filters = asker.filters
    record, version = filters.r, filters.v
    if name == "added":
        at: ColumnElement[Any] = record.created_at
    else:
        at = case(
            (and_(filters.current, version.since > version.modified_at), version.since), else_=version.modified_at
        )
    promoted_later = and_(~filters.insider, record.promoted_at > at)
    return type_coerce(case((promoted_later, record.promoted_at), else_=at), ORDERED_TEXT)


def date_between(text: ColumnElement[Any], low: str, high: str) -> Condition:
    """For an ISO year, month or day. Either end may be open."""
    return and_(text >= low, text < f"{high or 9999}~") if low or high else false()


def moment_between(asker: Asker, at: ColumnElement[Any], low: str, high: str) -> Condition:
    def midnight(day: date, later: int) -> str:
        start = min(max(day, _EARLIEST), _LATEST) + timedelta(days=later)
        return stored_time(datetime.combine(start, time(), asker.zone))

    if not (low or high):
        return false()
    return and_(
        at >= midnight(first_day(low), 0) if low else true(), at < midnight(last_day(high), 1) if high else true()
    )
