"""The dates of a query: a year, a month, a day, or a day counted from today."""

import re
from calendar import monthrange
from datetime import date, timedelta

from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import read_date
from editdesk.model.query import Term
from editdesk.model.text import shortened

_RELATIVE = re.compile(r"([+-][0-9]{1,6})([dwmy])")


def date_bounds(term: Term, today: date) -> tuple[str, str]:
    """Its first and its last year, month or day. An open end is empty."""
    low, high = term.bounds or (term.text, term.text)
    return _iso(low, today), _iso(high, today)


def first_day(iso: str) -> date:
    year, month, day = (*map(int, iso.split("-")), 1, 1)[:3]
    return date(year, month, day)


def last_day(iso: str) -> date:
    year, month, day = (*map(int, iso.split("-")), 0, 0)[:3]
    return date(year, month or 12, day or monthrange(year, month or 12)[1])


def _iso(text: str, today: date) -> str:
    if not text:
        return ""
    if text.lower() == "today":
        return today.isoformat()
    if found := _RELATIVE.fullmatch(text.lower()):
        try:
            return _shifted(today, int(found[1]), found[2]).isoformat()
        except (ValueError, OverflowError):
            raise BadInput(f'"{text}" is further from today than dates go.') from None
    if iso := read_date(text).iso:
        return iso
    raise BadInput(
        f'"{shortened(text)}" is not a date; write a year, a month such as 2019-05, a range such as 2019..2021, '
        "or one from today such as -90d..today."
    )


def _shifted(day: date, amount: int, unit: str) -> date:
    if unit in "dw":
        return day + timedelta(days=amount * (7 if unit == "w" else 1))
    year, month = divmod(day.year * 12 + day.month - 1 + amount * (12 if unit == "y" else 1), 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
