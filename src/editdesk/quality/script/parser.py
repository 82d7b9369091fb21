"""Parses an expression into a tree."""

import re
from collections.abc import Container
from typing import Literal, NamedTuple

from editdesk.quality.script.values import ScriptError

DEEPEST = 40
_LONGEST_NUMBER = 18

_LEVELS = (("or",), ("and",), ("=", "!=", "lt", "gt"), ("+", "-"), ("*", "/", "%"))
_LEVEL_OF = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}
_SUMS = _LEVEL_OF["+"]
_TOKEN = re.compile(
    r"""\s*(?:(?P<number>[0-9]+)|(?P<text>'[^']*'|"[^"]*")|(?P<name>[A-Za-z]\w*)|(?P<variable>\$[A-Za-z][\w-]*)"""
    r"|(?P<key>\{\s*[A-Za-z][\w-]*\s*\})|(?P<sign>!=|==|&&|\|\||\S)|(?P<end>))",
    re.ASCII,
)
_INSTEAD = {
    **dict.fromkeys(("==", "eq"), "write ="),
    **dict.fromkeys(("and", "&&"), "write and"),
    **dict.fromkeys(("or", "||"), "write or"),
    **dict.fromkeys(("lt", "<"), "write lt"),
    **dict.fromkeys(("gt", ">"), "write gt"),
    **dict.fromkeys(("'", '"'), "close the quotation"),
    "ne": "write !=",
    "not": "write !",
    "le": "write !(a gt b)",
    "ge": "write !(a lt b)",
    "{": "write {name}, or use property()",
}


class Node(NamedTuple):
    kind: Literal["number", "text", "field", "variable", "key", "call", "not", "minus", "chain"]
    position: int
    text: str = ""
    parts: tuple["Node", ...] = ()
    operators: tuple[str, ...] = ()
    """The operators between a chain's parts. Chains are flat, so a long run of `or` is not deep."""


def parse(source: str, variables: Container[str] = ()) -> Node:
    """Raises `ScriptError`, with a position. `variables` tells the name `$first-name` from the sum `$index-1`."""
    parser = _Parser(source, variables)
    tree = parser.expression(0, 0)
    if parser.kind != "end":
        raise parser.unexpected("an operator")
    return tree


class _Parser:
    def __init__(self, source: str, variables: Container[str]) -> None:
        self.source = source
        self.variables = variables
        self.kind = self.token = ""
        self.position = 0
        self.advance()

    def advance(self) -> None:
        match = _TOKEN.match(self.source, self.position + len(self.token))
        assert match and match.lastgroup  # the last two alternatives leave nothing unmatched
        self.kind = match.lastgroup
        self.token, self.position = match[self.kind], match.start(self.kind)
        if self.kind == "variable":
            while "-" in self.token and self.token[1:] not in self.variables:
                self.token = self.token.rpartition("-")[0]

    def take(self, sign: str) -> bool:
        if self.token != sign:
            return False
        self.advance()
        return True

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            raise self.unexpected(f'"{sign}"')

    def unexpected(self, wanted: str) -> ScriptError:
        if self.kind == "end":
            return ScriptError(f"The expression ends where {wanted} should follow.", self.position)
        hint = None if self.token in _LEVEL_OF else _INSTEAD.get(self.token.lower())
        ending = f"; {hint}." if hint else "."
        return ScriptError(f'Found "{self.token[:30]}" where {wanted} should be{ending}', self.position)

    def deeper(self, depth: int) -> int:
        if depth >= DEEPEST:
            raise ScriptError(f"The expression is nested too deeply (over {DEEPEST} levels); split it.", self.position)
        return depth + 1

    def expression(self, loosest: int, depth: int) -> Node:
        tree = self.prefixed(depth)
        while (level := _LEVEL_OF.get(self.token, -1)) >= loosest:
            parts, operators = [tree], []
            while _LEVEL_OF.get(self.token) == level:
                operators.append(self.token)
                self.advance()
                parts.append(self.expression(level + 1, self.deeper(depth)))
            tree = Node("chain", tree.position, parts=tuple(parts), operators=tuple(operators))
        return tree

    def prefixed(self, depth: int) -> Node:
        position = self.position
        if self.take("!"):
            return Node("not", position, parts=(self.expression(_SUMS, self.deeper(depth)),))
        if self.take("-"):
            return Node("minus", position, parts=(self.prefixed(self.deeper(depth)),))
        return self.postfixed(depth)

    def postfixed(self, depth: int) -> Node:
        tree = self.atom(depth)
        while self.kind == "key" or self.token == ".":
            depth = self.deeper(depth)
            if self.take("."):
                if self.kind != "name":
                    raise self.unexpected("the name of a function")
                name, position = self.token, self.position
                self.advance()
                tree = Node("call", position, name, (tree, *self.arguments(depth)))
            else:
                tree = Node("key", self.position, self.token[1:-1].strip(), (tree,))
                self.advance()
        return tree

    def atom(self, depth: int) -> Node:
        kind, token, position = self.kind, self.token, self.position
        if self.take("("):
            tree = self.expression(0, self.deeper(depth))
            self.expect(")")
            return tree
        if kind not in ("number", "text", "variable", "name") or token in _LEVEL_OF or token == "not":
            raise self.unexpected("a value")
        self.advance()
        if kind == "number":
            if len(token) > _LONGEST_NUMBER:
                raise ScriptError(f"A number has at most {_LONGEST_NUMBER} digits; put this one in quotes.", position)
            return Node("number", position, token)
        if kind == "text":
            return Node("text", position, token[1:-1])
        if kind == "variable":
            return Node("variable", position, token[1:])
        if self.token == "(":
            return Node("call", position, token, self.arguments(self.deeper(depth)))
        return Node("field", position, token)

    def arguments(self, depth: int) -> tuple[Node, ...]:
        self.expect("(")
        if self.take(")"):
            return ()
        found = [self.expression(0, depth)]
        while self.take(","):
            found.append(self.expression(0, depth))
        self.expect(")")
        return tuple(found)


def split_template(template: str) -> list[tuple[int, str]]:
    """Splits into alternating text and `{expressions}`, starting with text, each with its offset."""
    pieces, start, depth, quote = [], 0, 0, ""
    for position, character in enumerate(template):
        if quote:
            quote = "" if character == quote else quote
        elif depth and character in "'\"":
            quote = character
        elif character == "{" or (depth and character == "}"):
            before, depth = depth, depth + (1 if character == "{" else -1)
            if 0 in (before, depth):
                pieces.append((start, template[start:position]))
                start = position + 1
    if depth:
        raise ScriptError('A "{" is never closed; add the "}".', start - 1)
    return [*pieces, (start, template[start:])]
