"""Compiles an expression to a closure, resolving every name once."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

from editdesk.quality.script.functions import ANY_NUMBER, FUNCTIONS, OPERATORS, date_unit, equals_text, read_key
from editdesk.quality.script.parser import Node, parse, split_template
from editdesk.quality.script.regex_search import Searcher
from editdesk.quality.script.values import (
    Day,
    Expression,
    Readers,
    Scope,
    ScriptError,
    Value,
    as_number,
    displayed,
    is_set,
    no_such,
)


class Compiled(NamedTuple):
    evaluate: Expression
    fields: tuple[str, ...] = ()
    """The fields of the form that it reads, in order."""


Variables = Mapping[str, Compiled]

_ITEM = Compiled(lambda scope: scope)
GLOBALS: Variables = {
    "item": _ITEM,
    # Rules read the record and nothing else, so they find the same whoever runs them.
    "config": Compiled(lambda scope: {}),
    "current_user": Compiled(lambda scope: None),
    "current_lang": Compiled(lambda scope: "en"),
}
_ARGUMENT_COUNTS = {name: (function.fewest, function.most) for name, function in FUNCTIONS.items()} | {
    "today": (0, 0),
    "contains": (2, 2),
}
_day = lru_cache(maxsize=2)(Day)


def compile_expression(source: str, readers: Readers, variables: Variables = GLOBALS) -> Compiled:
    """Raises `ScriptError`, with a position."""
    compiler = _Compiler(readers, variables)
    return Compiled(compiler.compile(parse(source, variables)), tuple(compiler.fields))


def compile_template(template: str, readers: Readers, variables: Variables) -> Compiled:
    """Compiles an attribute in which each `{expression}` is replaced by its text."""
    pieces: list[Expression] = []
    for number, (offset, text) in enumerate(split_template(template)):
        try:
            pieces.append(compile_expression(text, readers, variables).evaluate if number % 2 else _constant(text))
        except ScriptError as error:
            raise ScriptError(str(error), offset + (error.position or 0)) from None
    return Compiled(lambda scope: "".join([displayed(piece(scope)) for piece in pieces]))


def _constant(value: Value) -> Expression:
    return lambda scope: value


class _Compiler:
    def __init__(self, readers: Readers, variables: Variables) -> None:
        self.readers = readers
        self.variables = variables
        self.fields: list[str] = []

    def compile(self, node: Node) -> Expression:
        try:
            return self._by_kind(node)
        except ScriptError as error:
            if error.position is None:
                error.position = node.position
            raise

    def _by_kind(self, node: Node) -> Expression:
        match node.kind:
            case "number":
                return _constant(int(node.text))
            case "text":
                return _constant(node.text)
            case "field":
                return self._field(node.text)
            case "variable":
                return self._variable(node.text)
            case "key":
                return self._key(node.parts[0], node.text)
            case "call":
                return self._call(node.text, node.parts)
            case "not":
                operand = self.compile(node.parts[0])
                return lambda scope: not (value := operand(scope)) or value == "0"
            case "minus":
                operand = self.compile(node.parts[0])
                return lambda scope: -as_number(operand(scope))
            case "chain":
                return self._chain(node)

    def _field(self, name: str) -> Expression:
        if name not in self.readers:
            raise ScriptError(no_such("field", name, self.readers, f"an imported value is read as extra{{{name}}}."))
        reader = self.readers[name]
        if reader.field:
            self.fields.append(reader.field)
        return reader.read

    def _variable(self, name: str) -> Expression:
        if name not in self.variables:
            known = [f"${variable}" for variable in self.variables]
            raise ScriptError(no_such("variable", f"${name}", known, "bind it with set or foreach."))
        self.fields += self.variables[name].fields[-2:]
        return self.variables[name].evaluate

    def _is_item(self, node: Node) -> bool:
        return node.kind == "variable" and self.variables.get(node.text) is _ITEM

    def _key(self, holder: Node, key: str) -> Expression:
        if self._is_item(holder):
            return self._field(key)
        evaluate = self.compile(holder)
        return lambda scope: value.get(key) if type(value := evaluate(scope)) is dict else read_key(value, key)

    def _call(self, name: str, arguments: tuple[Node, ...]) -> Expression:
        _check_call(name, len(arguments))
        if name == "today":
            return lambda scope: _day(scope.today)
        last_text = arguments[-1].text if arguments[-1].kind == "text" else None
        if name in ("property", "is_set") and len(arguments) == 2 and self._is_item(arguments[0]) and last_text:
            field = self._field(last_text)
            return field if name == "property" else _applied(is_set, [field])
        if name == "datemath" and last_text is not None:
            date_unit(last_text)
        operands = [self.compile(argument) for argument in arguments]
        if name == "is_set" and len(operands) == 1:
            return _applied(is_set, operands)
        return _applied(Searcher(last_text) if name == "contains" else FUNCTIONS[name].call, operands)

    def _chain(self, node: Node) -> Expression:
        operands = [self.compile(part) for part in node.parts]
        sign, last = node.operators[0], node.parts[-1]
        if sign in ("and", "or"):
            return _all_of(operands) if sign == "and" else _any_of(operands)
        first = operands[0]
        if node.operators == ("=",) and last.kind == "text":
            text = last.text
            return lambda scope: equals_text(first(scope), text)
        if len(operands) == 2:
            return _applied(OPERATORS[sign], operands)
        steps = [(OPERATORS[each], operand) for each, operand in zip(node.operators, operands[1:], strict=True)]

        def from_the_left(scope: Scope) -> Value:
            value = first(scope)
            for operate, operand in steps:
                value = operate(value, operand(scope))
            return value

        return from_the_left


def _check_call(name: str, given: int) -> None:
    if name not in _ARGUMENT_COUNTS:
        raise ScriptError(no_such("function", name, _ARGUMENT_COUNTS, "write this check as a plugin."))
    fewest, most = _ARGUMENT_COUNTS[name]
    if not fewest <= given <= most:
        wanted = str(fewest) if fewest == most else f"{fewest} or {'more' if most == ANY_NUMBER else most}"
        noun = "argument" if wanted == "1" else "arguments"
        raise ScriptError(f"{name}() takes {wanted} {noun}, counting a value before the dot, but has {given}.")


def _applied(function: Callable[..., Value], operands: list[Expression]) -> Expression:
    match operands:
        case [only]:
            return lambda scope: function(only(scope))
        case [left, right]:
            return lambda scope: function(left(scope), right(scope))
    return lambda scope: function(*[operand(scope) for operand in operands])


# These two spell out `is_true` and loop by hand: they are most of what an audit's rules do.
def _all_of(operands: list[Expression]) -> Expression:
    def all_of(scope: Scope) -> bool:
        for operand in operands:  # noqa: SIM110
            if not (value := operand(scope)) or value == "0":
                return False
        return True

    return all_of


def _any_of(operands: list[Expression]) -> Expression:
    def any_of(scope: Scope) -> bool:
        for operand in operands:  # noqa: SIM110
            if (value := operand(scope)) and value != "0":
                return True
        return False

    return any_of
