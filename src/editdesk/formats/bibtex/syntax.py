"""Parses a .bib file one entry at a time. Keys may repeat, hold spaces or be missing."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from editdesk.formats.streams.limits import MAX_DEPTH, MAX_RECORD, record_too_large
from editdesk.formats.streams.source import Source

ENTRY_START = re.compile(r"[ \t\ufeff]*@[ \t]*([A-Za-z]+)\s*([{(])")
_NEXT_ENTRY = re.compile(rf"%.*|{ENTRY_START.pattern.partition('*')[2]}")
_STARTS_LINE = re.compile(rf"{ENTRY_START.pattern}|[ \t]*@[A-Za-z]+\s*$")
_KEY = re.compile(r"\s*+([^,=\n]{0,500}|[^,\s{}\"]{0,500})\s*+(?:,|(?=[})]))")
_GAP = re.compile(r"(?:[\s,\0]+|%.*)*+")
_NAME = re.compile(r"([^\s=,{}\"#][^=,{}\"#\n]{0,80}?)\s*=\s*")
_BARE = re.compile(r"[^\s,#{}\")]*")
_JOIN = re.compile(r"\s*#\s*")
_NESTING = re.compile(r"\\[\\\"]|\\[{}]|[{}\"]")


class BibEntry(NamedTuple):
    line: int
    type: str
    key: str
    fields: list[tuple[str, str]]
    """Lower-case names, and values that are still LaTeX but have abbreviations resolved."""


class _Broken(Exception):
    """Says why an entry is skipped."""


def bib_entries(source: Source, skip: Callable[[str, str], None]) -> Iterator[BibEntry]:
    abbreviations: dict[str, str] = {}
    for line, block in _blocks(source):
        position = 0
        while start := _NEXT_ENTRY.search(block, position):
            line += block.count("\n", position, start.start())
            kind, position = (start[1] or "").lower(), start.end()
            if kind in ("", "comment", "preamble"):
                with suppress(_Broken):
                    position = _part(block, position - 1, {})[1] if start[2] == "{" else position
                line += block.count("\n", start.start(), position)
                continue
            key = _KEY.match(block, position) if kind != "string" else None
            try:
                fields, position = _fields(block, key.end() if key else position, abbreviations)
            except _Broken as broken:
                skip(f"line {line}", str(broken))
                break
            if kind == "string":
                abbreviations.update(fields)
            else:
                yield BibEntry(line, kind, key[1].strip() if key else "", fields)
            line += block.count("\n", start.start(), position)


def split_outside_braces(text: str, separator: str) -> list[str]:
    """`separator` is a regular expression."""
    parts, depth, start = [], 0, 0
    for found in re.finditer(rf"\\.|[{{}}]|({separator})", text):
        depth += (found[0] == "{") - (found[0] == "}")
        if found[1] and not depth:
            parts.append(text[start : found.start()])
            start = found.end()
    return [stripped for part in (*parts, text[start:]) if (stripped := part.strip())]


def _blocks(source: Source) -> Iterator[tuple[int, str]]:
    """Splits at each line that opens an entry, so that a missing brace loses only one entry."""
    lines: list[str] = []
    first, size = 1, 0
    for number, line in enumerate(source.lines(), 1):
        if "@" in line and _STARTS_LINE.match(line):
            yield first, "".join(lines)
            lines, first, size = [], number, 0
        lines.append(line)
        size += len(line)
        if size > MAX_RECORD:
            raise record_too_large(f"line {first}")
    yield first, "".join(lines)


def _end_of(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return found.end() if found else position


def _fields(block: str, position: int, abbreviations: dict[str, str]) -> tuple[list[tuple[str, str]], int]:
    fields: list[tuple[str, str]] = []
    room = MAX_RECORD
    while (position := _end_of(_GAP, block, position)) < len(block):
        if block[position] in "})":
            return fields, position + 1
        name = _NAME.match(block, position)
        if not name:
            raise _Broken("it has text that is not of the form name = {value}; check its braces and quotes")
        parts, position = [], name.end()
        while True:
            part, position = _part(block, position, abbreviations)
            parts.append(part)
            if (room := room - len(part)) < 0:
                raise _Broken("its abbreviations expand past the limit on a record's size")
            if not (join := _JOIN.match(block, position)):
                break
            position = join.end()
        fields.append((name[1].lower(), "".join(parts)))
    raise _Broken("a closing brace is missing")


def _part(block: str, position: int, abbreviations: dict[str, str]) -> tuple[str, int]:
    opener = block[position : position + 1]
    if opener not in ("{", '"'):
        end = _end_of(_BARE, block, position)
        return abbreviations.get(block[position:end].lower(), block[position:end]), end
    depth = 0
    for found in _NESTING.finditer(block, position + 1):
        # A value may end in a backslash, as a Windows path does.
        mark = "}" if found[0] == "\\}" and not depth and block.startswith(",\n", found.end()) else found[0]
        if not depth and mark == ("}" if opener == "{" else '"'):
            return block[position + 1 : found.end() - 1], found.end()
        depth += (mark == "{") - (mark == "}")
        if depth > MAX_DEPTH:
            raise _Broken(f"its braces are nested deeper than the limit of {MAX_DEPTH}")
    raise _Broken("a closing brace or quote is missing")
