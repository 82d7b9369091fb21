"""The pieces that a compiled rule is made of."""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple, TypeAlias

from editdesk.model.plugin_api import AuditedRecord, Fault
from editdesk.model.text import one_line
from editdesk.quality.script.compiler import GLOBALS, Compiled, Variables
from editdesk.quality.script.errors import Runaway
from editdesk.quality.script.values import Scope

LONGEST_DESCRIPTION = 2000


class Check(Scope):
    """The scope, with the faults met on this record."""

    __slots__ = ("faults",)

    def __init__(self, record: AuditedRecord, today: date) -> None:
        Scope.__init__(self, record, today)
        self.faults: list[Fault] = []

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise Runaway


Step: TypeAlias = Callable[[Check, list[Any]], None]
"""Adds to a list: issues outside an `<issue>`, and pieces of its description inside."""


class Place(NamedTuple):
    """What surrounds an element."""

    variables: Variables = GLOBALS
    fields: tuple[str, ...] = ()
    """The fields read by the tests that lead here, the nearest last."""
    printed: list[str] | None = None
    """Inside an `<issue>`, gathers the fields that it prints."""
    depth: int = 0

    def under(self, test: Compiled) -> "Place":
        return self._replace(fields=self.fields + test.fields)

    def binding(self, name: str, slot: object, fields: tuple[str, ...]) -> "Place":
        variable = Compiled(lambda scope: scope.bound[slot], fields)
        return self._replace(variables={**self.variables, name: variable})


def nothing(check: Check, out: list[Any]) -> None:
    pass


def saying(text: str) -> Step:
    return lambda check, out: out.append(text)


def in_turn(steps: list[Step]) -> Step:
    if len(steps) == 1:
        return steps[0]

    def run_each(check: Check, out: list[Any]) -> None:
        for step in steps:
            step(check, out)

    return run_each


def text_of(body: Step, check: Check) -> str:
    pieces: list[str] = []
    body(check, pieces)
    text = one_line("".join(pieces))
    return text if len(text) <= LONGEST_DESCRIPTION else text[: LONGEST_DESCRIPTION - 1] + "…"
