"""Compiling the elements of a rule file: `if`, `choose`, `foreach`, `set`, `print` and `issue`."""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple, TypeAlias

from editdesk.model.metadata.fields import FIELDS
from editdesk.model.metadata.fixes import FIXES, fix_for
from editdesk.model.plugin_api import AuditedRecord, CurrentIssue, Fault
from editdesk.model.text import one_line
from editdesk.quality.rule_file import DEEPEST, SOURCE, Element
from editdesk.quality.script.compiler import GLOBALS, Compiled, Variables, compile_expression, compile_template
from editdesk.quality.script.fields import READERS
from editdesk.quality.script.values import Runaway, Scope, ScriptError, as_list, displayed, is_true, no_such

_LONGEST_KEY = 200
_STEPS_TO_PRINT = 3
_STEPS_TO_REPORT = 5
_UNPRINTABLE = "[?]"
_BREAKS = frozenset(("br", "p", "div", "li", "tr", "td", "th", "dt", "dd", "epc:param"))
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


def _field_concerned(fields: tuple[str, ...]) -> str | None:
    """Rules say which records they mean and then what is wrong, so the field read last is the best guess."""
    likely = [field for field in fields if field != "work_type"] or fields
    return likely[-1] if likely else None


class RuleCompiler:
    """A fault costs only the innermost element that has it."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.faulty_types: set[str] = set()

    def fault(self, element: Element, message: str) -> Fault:
        self.faulty_types.update(element.issue_types())
        return Fault(SOURCE, element.line, one_line(message))

    def element(self, element: Element, place: Place) -> Step:
        place = place._replace(depth=place.depth + 1)
        if place.depth > DEEPEST:
            return self._refuse(element, f"The rule is nested too deeply (over {DEEPEST} elements); split it.")
        if element.name in _CONTROLS:
            return _CONTROLS[element.name](self, element, place)
        if element.name in ("when", "otherwise"):
            return self._refuse(element, f"<{element.tag}> must stand directly inside <epc:choose>.")
        if place.printed is None or (element.tag != element.name and element.tag not in _BREAKS):
            return self._refuse(element, no_such("element", element.name, _CONTROLS, "remove it."))
        body = self._children(element, place)
        return in_turn([saying(" "), body, saying(" ")]) if element.tag in _BREAKS else body

    def _refuse(self, element: Element, message: str) -> Step:
        self.faults.append(self.fault(element, message))
        return nothing

    def _children(self, element: Element, place: Place) -> Step:
        return in_turn(
            [
                self.element(child, place) if isinstance(child, Element) else saying(child)
                for child in element.children
                if isinstance(child, Element) or place.printed is not None
            ]
        )

    def _required(self, element: Element, attribute: str) -> str | None:
        if text := element.attributes.get(attribute, "").strip():
            return text
        self._refuse(element, f'<{element.tag}> needs a value for "{attribute}"; add one.')
        return None

    def _compile(
        self,
        element: Element,
        attribute: str,
        place: Place,
        compile_text: Callable[[str, Variables], Compiled] = compile_expression,
    ) -> Compiled | None:
        if (source := self._required(element, attribute)) is None:
            return None
        try:
            return compile_text(source, place.variables)
        except ScriptError as error:
            self._refuse(element, f"{error} (At character {(error.position or 0) + 1} of {attribute}.)")
            return None

    def _if(self, element: Element, place: Place) -> Step:
        test = self._compile(element, "test", place)
        body = self._children(element, place.under(test) if test else place)
        if test is None:
            return nothing
        evaluate = test.evaluate

        def run_if(check: Check, out: list[Any]) -> None:
            try:
                if (value := evaluate(check)) and value != "0":
                    body(check, out)
            except ScriptError as error:
                check.faults.append(self.fault(element, str(error)))

        return run_if

    def _choose(self, element: Element, place: Place) -> Step:
        branches: list[tuple[Element, Compiled | None, Step]] = []
        children = [child for child in element.children if isinstance(child, Element)]
        for child in children:
            if child.name == "when":
                test = self._compile(child, "test", place)
                place = place.under(test) if test else place
                branches.append((child, test, self._children(child, place)))
                if test is None:
                    self.faulty_types.update(element.issue_types())
            elif child.name != "otherwise":
                self._refuse(child, f"<{child.tag}> cannot stand directly inside a choose; put it in a when.")
        fallbacks = [self._children(child, place) for child in children if child.name == "otherwise"]
        otherwise = fallbacks[0] if fallbacks else nothing

        def run_choose(check: Check, out: list[Any]) -> None:
            # After a test that cannot be worked out, nobody knows which branch is meant, so none is taken.
            for child, test, body in branches:
                try:
                    if test is None:
                        return
                    if is_true(test.evaluate(check)):
                        body(check, out)
                        return
                except ScriptError as error:
                    self.faulty_types.update(element.issue_types())
                    check.faults.append(self.fault(child, str(error)))
                    return
            otherwise(check, out)

        return run_choose

    def _foreach(self, element: Element, place: Place) -> Step:
        items, name = self._compile(element, "expr", place), self._required(element, "iterator")
        slot, index_slot = object(), object()
        inner = place.under(items) if items else place
        inner = inner.binding("index", index_slot, ()).binding(name or "", slot, items.fields if items else ())
        body = self._children(element, inner)
        written_limit = element.attributes.get("limit", "").strip()
        if written_limit and not (written_limit.isdecimal() and len(written_limit) < 10):
            return self._refuse(element, "The limit of a foreach must be a whole number.")
        if items is None or name is None:
            return nothing
        evaluate, limit = items.evaluate, int(written_limit) if written_limit else None

        def run_foreach(check: Check, out: list[Any]) -> None:
            try:
                values = as_list(evaluate(check))
            except ScriptError as error:
                check.faults.append(self.fault(element, str(error)))
                return
            if values:
                values, bound = values[:limit], check.bound
                check.spend(len(values))
                for bound[index_slot], bound[slot] in enumerate(values):
                    body(check, out)

        return run_foreach

    def _set(self, element: Element, place: Place) -> Step:
        value, name, slot = self._compile(element, "expr", place), self._required(element, "name"), object()
        body = self._children(element, place.binding(name or "", slot, value.fields if value else ()))
        if value is None or name is None:
            return nothing

        def run_set(check: Check, out: list[Any]) -> None:
            try:
                check.bound[slot] = value.evaluate(check)
            except ScriptError as error:
                check.faults.append(self.fault(element, str(error)))
                return
            body(check, out)

        return run_set

    def _print(self, element: Element, place: Place) -> Step:
        value = self._compile(element, "expr", place)
        if place.printed is None:
            return nothing
        if value is None:
            return saying(_UNPRINTABLE)
        place.printed.extend(value.fields)
        given_first = "order=gf" in element.attributes.get("opts", "").replace(" ", "").split(";")

        def run_print(check: Check, out: list[Any]) -> None:
            check.spend(_STEPS_TO_PRINT)
            try:
                out.append(displayed(value.evaluate(check), given_first)[: LONGEST_DESCRIPTION + 1])
            except ScriptError as error:
                check.faults.append(self.fault(element, str(error)))
                out.append(_UNPRINTABLE)

        return run_print

    def _phrase(self, element: Element, place: Place) -> Step:
        """A desk has no phrase files, so the phrase's name stands in for it."""
        if place.printed is None:
            return nothing
        return in_turn([saying(element.attributes.get("ref", "")), self._children(element, place)])

    def _list(self, element: Element, place: Place) -> Step:
        body, separator = self._children(element, place), element.attributes.get("join", ", ")
        if place.printed is None:
            return body

        def run_list(check: Check, out: list[Any]) -> None:
            items: list[str] = []
            body(check, items)
            out.append(separator.join(item for item in items if item.strip()))

        return run_list

    def _item(self, element: Element, place: Place) -> Step:
        body = self._children(element, place)
        return body if place.printed is None else lambda check, out: out.append(text_of(body, check))

    def _issue(self, element: Element, place: Place) -> Step:
        if place.printed is not None:
            return self._refuse(element, "An <issue> cannot stand inside another; close the first one before it.")
        type_ = self._compile(element, "type", place, compile_template)
        has_key = bool(element.attributes.get("issue_id", "").strip())
        key = self._compile(element, "issue_id", place, compile_template) if has_key else type_
        printed: list[str] = []
        body = self._children(element, place._replace(printed=printed))
        field = self._named_field(element) or _field_concerned((*printed[:1], *place.fields))
        fix = self._named_fix(element)
        if type_ is None or key is None:
            return nothing

        def run_issue(check: Check, out: list[Any]) -> None:
            check.spend(_STEPS_TO_REPORT)
            try:
                issue_type = one_line(type_.evaluate(check)[:_LONGEST_KEY]) or "issue"
                issue_key = one_line(key.evaluate(check)[:_LONGEST_KEY]) or issue_type
            except ScriptError as error:
                check.faults.append(self.fault(element, str(error)))
                return
            description = text_of(body, check) or issue_type.replace("_", " ")
            remedy = FIXES[fix] if fix else fix_for(issue_type)
            out.append(CurrentIssue(issue_type, description, issue_key, field, remedy.name if remedy else None))

        return run_issue

    def _named_field(self, element: Element) -> str | None:
        if not (name := element.attributes.get("field")):
            return None
        if field := READERS[name].field if name in READERS else None:
            return field
        self._refuse(element, no_such("field", name, FIELDS, "name a field of the form."))
        return None

    def _named_fix(self, element: Element) -> str | None:
        name = element.attributes.get("fix")
        if name and name not in FIXES:
            self._refuse(element, no_such("fix", name, FIXES, f"the fixes are {', '.join(FIXES)}."))
            return None
        return name


_CONTROLS: dict[str, Callable[[RuleCompiler, Element, Place], Step]] = {
    "if": RuleCompiler._if,
    "choose": RuleCompiler._choose,
    "foreach": RuleCompiler._foreach,
    "set": RuleCompiler._set,
    "print": RuleCompiler._print,
    "issue": RuleCompiler._issue,
    "phrase": RuleCompiler._phrase,
    "list": RuleCompiler._list,
    "item": RuleCompiler._item,
    "pin": lambda compiler, element, place: nothing,
    "debug": lambda compiler, element, place: nothing,
}
