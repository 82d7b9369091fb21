"""A CSL date as text, and a record's date as CSL's."""

from itertools import takewhile
from typing import Any

from editdesk.formats.mapping.raw_text import as_whole_number
from editdesk.formats.streams.safe_json import Object, as_text, listed
from editdesk.model.metadata.dates import date_fault
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.full_dates import DATE, as_written, parts_of
from editdesk.model.metadata.work_dates import SEASONS

_SEASONS_AS_MONTHS = {str(first + number): season for first in (13, 17, 21) for number, season in enumerate(SEASONS)}
_SEASONS = {str(number): season for number, season in enumerate(SEASONS, 1)} | _SEASONS_AS_MONTHS
_OPEN_END = "0"
_NO = (None, False, "", "0", "false")


def date_text(value: Object) -> str:
    """From `date-parts`, or else from any of the shapes that came before it."""
    ends = [_parts(end) for end in _ends(value)]
    written = "/".join(filter(None, map(_written, ends))) if ends and _written(ends[0]) not in ("", "..") else ""
    written = written or as_text(
        value.get("raw") or value.get("literal") or value.get("edtf") or value.get("date-time")
    )
    if written and (season := as_text(value.get("season"))):
        is_year = len(ends) == 1 and len(ends[0]) == 1
        written = f"{_SEASONS.get(season, season)} {written}" if is_year else f"{written} (season {season})"
    return f"c. {written}" if written and value.get("circa") not in _NO else written


def with_its_wrapper(date: Any) -> Any:
    """Some programs give the parts of a date bare, as [2019, 5] or [[2019, 5]]."""
    parts = [part for end in date for part in listed(end)] if isinstance(date, list) else []
    are_parts = parts and all(isinstance(part, str) and part.lstrip("-").isdecimal() for part in parts)
    return {"date-parts": date} if are_parts else date


def as_csl(values: Values) -> Object | None:
    date = parts_of(values)
    if date.start:
        ends = [date.start] if date.end is None else [date.start, date.end or (int(_OPEN_END),)]
        said = {"date-parts": ends, "season": date.season, "circa": date.is_approximate or date.is_uncertain}
        return {key: part for key, part in said.items() if part}
    iso = values.get(DATE)
    if iso and not date_fault(iso):
        return {"date-parts": [[int(part) for part in iso.split("-")]]}
    return {"literal": text} if (text := as_written(values)) else None


def _ends(value: Object) -> list[Any]:
    given = listed(value.get("date-parts") or value.get("date_parts") or value.get("dateParts"))
    if not any(isinstance(end, list) for end in given):
        given = [given]  # one list, where there should be a list of lists
    if not any(map(_parts, given)) and value.get("year"):
        given = [[value.get(part + end) for part in ("year", "month", "day")] for end in ("", "_end")]
        return [end for end in given if end[0] is not None]
    return given


def _parts(end: Any) -> list[str]:
    """Those after a missing one are ignored."""
    return [as_whole_number(as_text(part)) for part in takewhile(bool, listed(end))]


def _written(parts: list[str]) -> str:
    """CSL has no year 0, so -44 is 44 BCE."""
    if not parts or parts[0] == _OPEN_END:
        return ".." * bool(parts)
    year, *rest = parts
    era = " BCE" * year.startswith("-")
    year = year.removeprefix("-")
    if len(rest) == 1 and rest[0] in _SEASONS_AS_MONTHS:
        return f"{_SEASONS_AS_MONTHS[rest[0]]} {year}{era}"
    is_padded = year.isdecimal() and (rest or not era)
    return "-".join([year.zfill(4) if is_padded else year, *(part.zfill(2) for part in rest)]) + era
