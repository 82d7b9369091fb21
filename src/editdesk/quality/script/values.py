"""The language's values and errors, and how a value converts to text, a number and a truth value."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from difflib import get_close_matches
from typing import Any, NamedTuple, TypeAlias

from editdesk.model.metadata.terms import Terms
from editdesk.model.plugin_api import AuditedRecord, Fault

Value: TypeAlias = Any
"""None (unset), a bool, a number, text, a list, a dict (a name, a row or a document) or a `Scope` (the record)."""

_LEADING_NUMBER = re.compile(r"\s*[-+]?(?:[0-9]+(\.[0-9]+)?|(\.[0-9]+))")
_STEPS = 100_000


class Scope:
    """All that a rule can reach while it checks one record. As a value, it stands for that record."""

    __slots__ = ("bound", "faults", "has_read_files", "readers", "record", "steps_left", "terms", "today", "values")

    def __init__(self, record: AuditedRecord, today: date, terms: Terms, readers: "Readers") -> None:
        self.record = record
        self.values = record.values
        self.today = today
        self.terms = terms
        self.readers = readers
        self.bound: dict[object, Value] = {}
        self.faults: list[Fault] = []
        self.refill()

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise Runaway

    def refill(self) -> None:
        """Start the next rule."""
        self.steps_left = _STEPS
        self.has_read_files = False


Expression: TypeAlias = Callable[[Scope], Value]


class Reader(NamedTuple):
    read: Expression
    field: str | None = None
    """The field of the form that holds the value."""


Readers: TypeAlias = Mapping[str, Reader]
"""By the name that a rule uses."""


class Day(str):
    """An ISO 8601 year, month, day or moment, which is ordered as text."""


class PlainText(str):
    """Text that is never ordered as a date, whatever it looks like."""


class Login(str):
    """The depositor's name, which `as_item` can follow."""


class Choice(str):
    """Text with other spellings that it equals, such as EPrints' word for an option, or the code of a term."""

    spellings: frozenset[str]
    label: str

    def __new__(cls, word: str, *also: str, label: str = "") -> "Choice":
        choice = super().__new__(cls, word)
        choice.spellings = frozenset((word, *also))
        choice.label = (label or word).replace("_", " ")
        return choice


def is_true(value: Value) -> bool:
    return bool(value) and value != "0"


def is_set(value: Value) -> bool:
    if isinstance(value, str):
        return value != ""
    if isinstance(value, list):
        return any(map(is_set, value))
    if isinstance(value, dict):
        return any(map(is_set, value.values()))
    return value is not None


def as_list(value: Value) -> list[Value]:
    if isinstance(value, list):
        return value
    return [value] if is_set(value) else []


def as_text(value: Value) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, list):
        return "; ".join(map(as_text, value))
    if isinstance(value, dict):
        return _compound_text(value)
    if isinstance(value, Scope):
        return value.record.id
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _compound_text(value: dict[str, Value]) -> str:
    if "name" in value:
        return as_text(value["name"])
    parts = (value.get("family"), value.get("given")) if "family" in value or "given" in value else value.values()
    return ", ".join(as_text(part) for part in parts if is_set(part))


def displayed(value: Value, given_first: bool = False) -> str:
    """The text that `print` shows."""
    if isinstance(value, Choice):
        return value.label
    if isinstance(value, list):
        return "; ".join(displayed(each, given_first) for each in value)
    if given_first and isinstance(value, dict) and "family" in value:
        return f"{as_text(value.get('given'))} {as_text(value['family'])}".strip()
    return as_text(value)


def as_number(value: Value) -> int | float:
    """The number that it starts with, or 0."""
    if isinstance(value, int | float):
        return value + 0  # a bool becomes 0 or 1
    match = _LEADING_NUMBER.match(as_text(value)[:100])
    if not match:
        return 0
    return float(match[0]) if match.lastindex else int(match[0])


class ScriptError(Exception):
    """An expression cannot be parsed or evaluated. Messages never quote a record: the reader may not see it."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position
        """The offset in the expression, from 0. Every error found on loading has one."""


class Runaway(Exception):
    """A rule has taken too many steps on one record."""


def no_such(kind: str, name: str, known: Iterable[str], otherwise: str) -> str:
    near = get_close_matches(name.lower(), list(known), n=1, cutoff=0.75)
    return f'There is no {kind} "{name}"; ' + (f"did you mean {near[0]}?" if near else otherwise)
