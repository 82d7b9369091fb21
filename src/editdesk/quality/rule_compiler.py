"""Compiles a rule file's elements (`if`, `choose`, `foreach`, `set`, `print`, `issue`…) into functions."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fixes import FIXES, fix_for
from editdesk.model.plugin_api import CurrentIssue, Fault
from editdesk.model.text import one_line
from editdesk.quality.rule_file import DEEPEST, SOURCE, Element
from editdesk.quality.script.compiler import GLOBALS, Compiled, Variables, compile_expression, compile_template
from editdesk.quality.script.fields import readers_for
from editdesk.quality.script.values import Readers, Scope, ScriptError, as_list, displayed, is_true, no_such

_LONGEST_KEY = 200
_STEPS_TO_PRINT = 3
_STEPS_TO_REPORT = 5
_UNPRINTABLE = "[?]"
_BREAKS = frozenset(("br", "p", "div", "li", "tr", "td", "th", "dt", "dd", "epc:param"))
_LONGEST_TEXT = 2000


Step: TypeAlias = Callable[[Scope, list[Any]], None]
"""A compiled element. It appends issues to the list or, inside an `<issue>`, pieces of its description."""


class Context(NamedTuple):
    """What an element inherits from those around it."""

    variables: Variables = GLOBALS
    fields: tuple[str, ...] = ()
    """The fields read by the tests that lead here, the nearest last."""
    printed: list[str] | None = None
    """Inside an `<issue>`, gathers the fields that it prints."""
    depth: int = 0

    def under(self, test: Compiled) -> "Context":
        return self._replace(fields=self.fields + test.fields)

    def binding(self, name: str, slot: object, fields: tuple[str, ...]) -> "Context":
        variable = Compiled(lambda scope: scope.bound[slot], fields)
        return self._replace(variables={**self.variables, name: variable})


def _no_op(scope: Scope, out: list[Any]) -> None:
    pass


def _literal(text: str) -> Step:
    return lambda scope, out: out.append(text)


def _sequence(steps: list[Step]) -> Step:
    if len(steps) == 1:
        return steps[0]

    def run_each(scope: Scope, out: list[Any]) -> None:
        for step in steps:
            step(scope, out)

    return run_each


def _text_of(body: Step, scope: Scope) -> str:
    pieces: list[str] = []
    body(scope, pieces)
    text = one_line("".join(pieces))
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def _likely_field(fields: tuple[str, ...]) -> str | None:
    """Guesses an issue's field. Rules select records and then test them, so it is the field read last."""
    likely = [field for field in fields if field != "work_type"] or fields
    return likely[-1] if likely else None


class RuleCompiler:
    """A fault disables only the innermost element that has it."""

    def __init__(self, fields: Fields) -> None:
        self._fields, self.readers = fields, readers_for(fields)
        self.faults: list[Fault] = []
        self.faulty_types: set[str] = set()

    def fault(self, element: Element, message: str) -> Fault:
        self.faulty_types.update(element.issue_types())
        return Fault(SOURCE, element.line, one_line(message))

    def element(self, element: Element, context: Context) -> Step:
        context = context._replace(depth=context.depth + 1)
        if context.depth > DEEPEST:
            return self._refuse(element, f"The rule is nested too deeply (over {DEEPEST} elements); split it.")
        if element.name in _CONTROLS:
            return _CONTROLS[element.name](self, element, context)
        if element.name in ("when", "otherwise"):
            return self._refuse(element, f"<{element.tag}> must stand directly inside <epc:choose>.")
        if context.printed is None or (element.tag != element.name and element.tag not in _BREAKS):
            return self._refuse(element, no_such("element", element.name, _CONTROLS, "remove it."))
        body = self._children(element, context)
        return _sequence([_literal(" "), body, _literal(" ")]) if element.tag in _BREAKS else body

    def _refuse(self, element: Element, message: str) -> Step:
        self.faults.append(self.fault(element, message))
        return _no_op

    def _children(self, element: Element, context: Context) -> Step:
        return _sequence(
            [
                self.element(child, context) if isinstance(child, Element) else _literal(child)
                for child in element.children
                if isinstance(child, Element) or context.printed is not None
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
        context: Context,
        compile_text: Callable[[str, Readers, Variables], Compiled] = compile_expression,
    ) -> Compiled | None:
        if (source := self._required(element, attribute)) is None:
            return None
        try:
            return compile_text(source, self.readers, context.variables)
        except ScriptError as error:
            self._refuse(element, f"{error} (At character {(error.position or 0) + 1} of {attribute}.)")
            return None

    def _if(self, element: Element, context: Context) -> Step:
        test = self._compile(element, "test", context)
        body = self._children(element, context.under(test) if test else context)
        if test is None:
            return _no_op
        evaluate = test.evaluate

        def run_if(scope: Scope, out: list[Any]) -> None:
            try:
                if (value := evaluate(scope)) and value != "0":
                    body(scope, out)
            except ScriptError as error:
                scope.faults.append(self.fault(element, str(error)))

        return run_if

    def _choose(self, element: Element, context: Context) -> Step:
        branches: list[tuple[Element, Compiled | None, Step]] = []
        children = [child for child in element.children if isinstance(child, Element)]
        for child in children:
            if child.name == "when":
                test = self._compile(child, "test", context)
                context = context.under(test) if test else context
                branches.append((child, test, self._children(child, context)))
                if test is None:
                    self.faulty_types.update(element.issue_types())
            elif child.name != "otherwise":
                self._refuse(child, f"<{child.tag}> cannot stand directly inside a choose; put it in a when.")
        fallbacks = [self._children(child, context) for child in children if child.name == "otherwise"]
        otherwise = fallbacks[0] if fallbacks else _no_op

        def run_choose(scope: Scope, out: list[Any]) -> None:
            # If a test fails to evaluate, the right branch is unknown, so none is taken.
            for child, test, body in branches:
                try:
                    if test is None:
                        return
                    if is_true(test.evaluate(scope)):
                        body(scope, out)
                        return
                except ScriptError as error:
                    self.faulty_types.update(element.issue_types())
                    scope.faults.append(self.fault(child, str(error)))
                    return
            otherwise(scope, out)

        return run_choose

    def _foreach(self, element: Element, context: Context) -> Step:
        items, name = self._compile(element, "expr", context), self._required(element, "iterator")
        slot, index_slot = object(), object()
        inner = context.under(items) if items else context
        inner = inner.binding("index", index_slot, ()).binding(name or "", slot, items.fields if items else ())
        body = self._children(element, inner)
        written_limit = element.attributes.get("limit", "").strip()
        if written_limit and not (written_limit.isdecimal() and len(written_limit) < 10):
            return self._refuse(element, "The limit of a foreach must be a whole number.")
        if items is None or name is None:
            return _no_op
        evaluate, limit = items.evaluate, int(written_limit) if written_limit else None

        def run_foreach(scope: Scope, out: list[Any]) -> None:
            try:
                values = as_list(evaluate(scope))
            except ScriptError as error:
                scope.faults.append(self.fault(element, str(error)))
                return
            if values:
                values, bound = values[:limit], scope.bound
                scope.spend(len(values))
                for bound[index_slot], bound[slot] in enumerate(values):
                    body(scope, out)

        return run_foreach

    def _set(self, element: Element, context: Context) -> Step:
        value, name, slot = self._compile(element, "expr", context), self._required(element, "name"), object()
        body = self._children(element, context.binding(name or "", slot, value.fields if value else ()))
        if value is None or name is None:
            return _no_op

        def run_set(scope: Scope, out: list[Any]) -> None:
            try:
                scope.bound[slot] = value.evaluate(scope)
            except ScriptError as error:
                scope.faults.append(self.fault(element, str(error)))
                return
            body(scope, out)

        return run_set

    def _print(self, element: Element, context: Context) -> Step:
        value = self._compile(element, "expr", context)
        if context.printed is None:
            return _no_op
        if value is None:
            return _literal(_UNPRINTABLE)
        context.printed.extend(value.fields)
        given_first = "order=gf" in element.attributes.get("opts", "").replace(" ", "").split(";")

        def run_print(scope: Scope, out: list[Any]) -> None:
            scope.spend(_STEPS_TO_PRINT)
            try:
                out.append(displayed(value.evaluate(scope), given_first)[: _LONGEST_TEXT + 1])
            except ScriptError as error:
                scope.faults.append(self.fault(element, str(error)))
                out.append(_UNPRINTABLE)

        return run_print

    def _phrase(self, element: Element, context: Context) -> Step:
        """A desk has no phrase files, so the phrase's name stands in for it."""
        if context.printed is None:
            return _no_op
        return _sequence([_literal(element.attributes.get("ref", "")), self._children(element, context)])

    def _list(self, element: Element, context: Context) -> Step:
        body, separator = self._children(element, context), element.attributes.get("join", ", ")
        if context.printed is None:
            return body

        def run_list(scope: Scope, out: list[Any]) -> None:
            items: list[str] = []
            body(scope, items)
            out.append(separator.join(item for item in items if item.strip()))

        return run_list

    def _item(self, element: Element, context: Context) -> Step:
        body = self._children(element, context)
        return body if context.printed is None else lambda scope, out: out.append(_text_of(body, scope))

    def _issue(self, element: Element, context: Context) -> Step:
        if context.printed is not None:
            return self._refuse(element, "An <issue> cannot stand inside another; close the first one before it.")
        type_ = self._compile(element, "type", context, compile_template)
        has_key = bool(element.attributes.get("issue_id", "").strip())
        key = self._compile(element, "issue_id", context, compile_template) if has_key else type_
        printed: list[str] = []
        body = self._children(element, context._replace(printed=printed))
        field = self._named_field(element) or _likely_field((*printed[:1], *context.fields))
        fix = self._named_fix(element)
        if type_ is None or key is None:
            return _no_op

        def run_issue(scope: Scope, out: list[Any]) -> None:
            scope.spend(_STEPS_TO_REPORT)
            try:
                issue_type = one_line(type_.evaluate(scope)[:_LONGEST_KEY]) or "issue"
                issue_key = one_line(key.evaluate(scope)[:_LONGEST_KEY]) or issue_type
            except ScriptError as error:
                scope.faults.append(self.fault(element, str(error)))
                return
            description = _text_of(body, scope) or issue_type.replace("_", " ")
            remedy = FIXES[fix] if fix else fix_for(issue_type)
            out.append(CurrentIssue(issue_type, description, issue_key, field, remedy.name if remedy else None))

        return run_issue

    def _named_field(self, element: Element) -> str | None:
        if not (name := element.attributes.get("field")):
            return None
        if field := self.readers[name].field if name in self.readers else None:
            return field
        self._refuse(element, no_such("field", name, self._fields, "name a field of the form."))
        return None

    def _named_fix(self, element: Element) -> str | None:
        name = element.attributes.get("fix")
        if name and name not in FIXES:
            self._refuse(element, no_such("fix", name, FIXES, f"the fixes are {', '.join(FIXES)}."))
            return None
        return name


_CONTROLS: dict[str, Callable[[RuleCompiler, Element, Context], Step]] = {
    "if": RuleCompiler._if,
    "choose": RuleCompiler._choose,
    "foreach": RuleCompiler._foreach,
    "set": RuleCompiler._set,
    "print": RuleCompiler._print,
    "issue": RuleCompiler._issue,
    "phrase": RuleCompiler._phrase,
    "list": RuleCompiler._list,
    "item": RuleCompiler._item,
    "pin": lambda compiler, element, context: _no_op,
    "debug": lambda compiler, element, context: _no_op,
}
