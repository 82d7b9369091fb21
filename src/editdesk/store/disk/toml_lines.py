"""Finding the line of a key in a TOML file, which tomllib does not tell."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any


def line_of(path: Sequence[str], text: str) -> int:
    """The first line of the statement that gives this key or, failing that, as much of the way to it as any does."""
    best, depth = 1, 0
    for line, statement in _statements(text):
        if (reached := _depth_of(path, statement)) > depth:
            best, depth = line, reached
    return best


def _statements(text: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each statement, read by itself under its table's heading. A statement ends where it first makes sense."""
    heading, start, lines = "", 0, re.split(r"\r?\n", text)
    for end in range(1, len(lines) + 1):
        written = "\n".join(lines[start:end])
        is_heading = written.lstrip().startswith("[")
        try:
            statement = tomllib.loads(written if is_heading else f"{heading}\n{written}")
        except tomllib.TOMLDecodeError:
            continue
        yield start + 1, statement
        heading, start = written if is_heading else heading, end


def _depth_of(path: Sequence[str], table: Any) -> int:
    if not path or not isinstance(table, dict) or path[0] not in table:
        return 0
    return 1 + _depth_of(path[1:], table[path[0]])
