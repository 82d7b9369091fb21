"""The binary operators, other than `and` and `or`."""

import operator
import re
from collections.abc import Callable
from typing import Any

from editdesk.quality.script.errors import ScriptError
from editdesk.quality.script.values import Choice, Day, PlainText, Value, as_number, as_text

_FULLER_THAN_A_YEAR = re.compile(r"[0-9]{4}-(?:0[1-9]|1[0-2])(?:-[0-3][0-9](?:[ T].*)?)?")
_BOOLEAN_SPELLINGS = {True: frozenset(("TRUE", "1")), False: frozenset(("FALSE", "0", ""))}
_LARGEST = 10**30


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


def _differs(left: Value, right: Value) -> bool:
    return not equals(left, right)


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
    "!=": _differs,
    "lt": _ordering(operator.lt),
    "gt": _ordering(operator.gt),
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(_divide),
    "%": _arithmetic(operator.mod),
}
