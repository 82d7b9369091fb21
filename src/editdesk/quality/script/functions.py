"""The language's functions and operators. `and`, `or`, `today` and `contains` are in the compiler."""

import operator
import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from editdesk.model.metadata.fixes import is_cjk
from editdesk.model.metadata.identifiers import isbn_is_valid, issn_is_valid
from editdesk.quality.script.fields import Document, documents
from editdesk.quality.script.values import (
    Choice,
    Day,
    Login,
    PlainText,
    Scope,
    ScriptError,
    Value,
    as_list,
    as_number,
    as_text,
    is_set,
    is_true,
)

_DATE = re.compile(r"([0-9]{4})(?:-([0-9]{1,2})(?:-([0-9]{1,2})(?:[ T].*)?)?)?")
_LONGEST_TEXT = 1_000_000
ANY_NUMBER = 1_000_000
_FULLER_THAN_A_YEAR = re.compile(r"[0-9]{4}-(?:0[1-9]|1[0-2])(?:-[0-3][0-9](?:[ T].*)?)?")
_BOOLEAN_SPELLINGS = {True: frozenset(("TRUE", "1")), False: frozenset(("FALSE", "0", ""))}
_LARGEST = 10**30


class Function(NamedTuple):
    call: Callable[..., Value]
    fewest: int = 1
    most: int = 1


def read_key(holder: Value, key: Value) -> Value:
    if isinstance(holder, dict):
        return holder.get(key if type(key) is str else as_text(key))
    if isinstance(holder, Scope):
        if reader := holder.readers.get(as_text(key)):
            return reader.read(holder)
        raise ScriptError("It asks the record for a field that does not exist; check the name.")
    if isinstance(holder, str) and holder and key in ("url", "type"):
        return holder if key == "url" else None  # EPrints' related URLs are rows, and ours are plain text
    if holder is None:
        raise ScriptError("It reads a part of a value that is not set; test the value with is_set() first.")
    if isinstance(holder, list):
        raise ScriptError("It reads a part of a list; go through the list with foreach.")
    raise ScriptError("It reads a part of a value that has no parts; only names, rows and documents have them.")


def _is_set(value: Value, *keys: Value) -> bool:
    return is_set(read_key(value, keys[0]) if keys and isinstance(value, Scope | dict) else value)


def _one_of(value: Value, *candidates: Value) -> bool:
    return is_set(value) and any(equals(value, candidate) for candidate in candidates)


def date_unit(unit: str) -> str:
    if (singular := unit.removesuffix("s")) in ("day", "month", "year"):
        return singular
    raise ScriptError("The unit of datemath() must be 'day', 'month' or 'year'.")


@lru_cache(maxsize=256)
def _shifted(text: str, amount: int, unit: str) -> Day:
    unit = date_unit(unit)
    if not (match := _DATE.fullmatch(text)):
        raise ScriptError("datemath() was given something that is not a date; give it YYYY, YYYY-MM or YYYY-MM-DD.")
    year, month, day = (int(part or 1) for part in match.groups())
    try:
        date(year, month, day)
        year, month = divmod(year * 12 + month - 1 + amount * {"year": 12, "month": 1, "day": 0}[unit], 12)
        return Day(date(year, month + 1, 1) + timedelta(days=day - 1 + (amount if unit == "day" else 0)))
    except (ValueError, OverflowError):
        raise ScriptError("datemath() met a date that does not exist; keep within the years 1 to 9999.") from None


def _datemath(start: Value, amount: Value, unit: Value) -> Day | None:
    return _shifted(as_text(start), int(as_number(amount)), as_text(unit)) if is_set(start) else None


def _substr(value: Value, start: Value, *length: Value) -> str:
    rest = as_text(value)[int(as_number(start)) :]
    return rest[: int(as_number(length[0]))] if length else rest


def _join(values: Value, separator: Value) -> str:
    texts, between = [as_text(value) for value in as_list(values)], as_text(separator)
    if len(texts) * len(between) > _LONGEST_TEXT:
        raise ScriptError("join() would make a text of over a million characters; use a shorter separator.")
    return between.join(texts)


def _documents(record: Value) -> list[Document]:
    if not isinstance(record, Scope):
        raise ScriptError("documents() takes the record; write $item.documents().")
    return documents(record)


def _document(value: Value) -> Document:
    if not isinstance(value, Document):
        raise ScriptError("is_public() and doc_size() take one document; go through $item.documents() with foreach.")
    return value


def _as_item(reference: Value) -> Value:
    if isinstance(reference, Login):
        return {"userid": reference, "username": str(reference)}
    if isinstance(reference, Scope) or not is_set(reference):
        return reference or None
    raise ScriptError("A rule reads its own record only, so as_item() follows nothing but userid; use a plugin.")


def _filter_compound_list(rows: Value, key: Value, value: Value, *out: Value) -> list[Value]:
    chosen = [row for row in as_list(rows) if equals(read_key(row, key), value)]
    return [read_key(row, out[0]) for row in chosen] if out else chosen


def _every(is_valid: Callable[[str], bool]) -> Callable[[Value], bool]:
    remembered = lru_cache(maxsize=16384)(is_valid)  # an ISSN recurs with each article
    return lambda value: all(remembered(as_text(each)) for each in as_list(value))


FUNCTIONS = {
    "is_set": Function(_is_set, 1, ANY_NUMBER),
    "length": Function(lambda value: len(as_list(value)) if is_set(value) else 0),
    "strlen": Function(lambda value: len(as_text(value))),
    "one_of": Function(_one_of, 1, ANY_NUMBER),
    "datemath": Function(_datemath, 3, 3),
    "substr": Function(_substr, 2, 3),
    "as_string": Function(lambda value: PlainText(as_text(value))),
    "yesno": Function(lambda value: "yes" if is_true(value) else "no"),
    "join": Function(_join, 2, 2),
    "reverse": Function(lambda value: value[::-1] if isinstance(value, list) else as_text(value)[::-1]),
    "property": Function(read_key, 2, 2),
    "documents": Function(_documents),
    "is_public": Function(lambda value: _document(value).is_public),
    "doc_size": Function(lambda value: _document(value).get("size") or 0),
    "as_item": Function(_as_item),
    "filter_compound_list": Function(_filter_compound_list, 3, 4),
    # EPrints has none of these.
    "is_cjk": Function(lambda value: is_cjk(as_text(value))),
    "is_valid_isbn": Function(_every(isbn_is_valid)),
    "is_valid_issn": Function(_every(issn_is_valid)),
}


def _spellings(value: Value) -> frozenset[str]:
    if isinstance(value, Choice):
        return value.spellings
    if isinstance(value, bool):
        return _BOOLEAN_SPELLINGS[value]
    if isinstance(value, list):
        # An empty repeating field is like any other empty field, so `issn = ''` holds.
        return frozenset().union(*map(_spellings, value)) if value else frozenset(("",))
    return frozenset((as_text(value),))


def equals_text(value: Value, text: str) -> bool:
    if type(value) is Choice:
        return text in value.spellings
    if value is None:
        return not text
    return value == text if type(value) is str else text in _spellings(value)


def equals(left: Value, right: Value) -> bool:
    return not _spellings(left).isdisjoint(_spellings(right))


def _is_date(value: Value) -> bool:
    return isinstance(value, Day) or (type(value) is str and _FULLER_THAN_A_YEAR.fullmatch(value) is not None)


def _ordered_as_dates(left: Value, right: Value) -> bool:
    if isinstance(left, Day):
        return True
    if isinstance(left, int | float | PlainText):
        return False
    return isinstance(right, Day) or (_is_date(left) and _is_date(right))


def _ordering(compare: Callable[[Any, Any], bool]) -> Callable[[Value, Value], bool]:
    def ordered(left: Value, right: Value) -> bool:
        if type(left) is int and type(right) is int:
            return compare(left, right)
        if _ordered_as_dates(left, right):
            return compare(as_text(left) or "0000", as_text(right) or "0000")
        return compare(as_number(left), as_number(right))

    return ordered


def _arithmetic(calculate: Callable[[Any, Any], Any]) -> Callable[[Value, Value], Value]:
    def calculated(left: Value, right: Value) -> Value:
        try:
            result = calculate(as_number(left), as_number(right))
        except ZeroDivisionError:
            raise ScriptError("It divides by zero; test the divisor first.") from None
        if abs(result) > _LARGEST:
            raise ScriptError("A number has grown past 30 digits; check the arithmetic.")
        return result

    return calculated


def _divide(left: float, right: float) -> int:
    whole = int(abs(left) // abs(right))
    return whole if (left < 0) == (right < 0) else -whole


OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "=": equals,
    "!=": lambda left, right: not equals(left, right),
    "lt": _ordering(operator.lt),
    "gt": _ordering(operator.gt),
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(_divide),
    "%": _arithmetic(operator.mod),
}
