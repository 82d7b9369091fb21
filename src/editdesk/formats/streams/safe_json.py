"""Reads JSON one object at a time, so that a broken one loses only itself. Numbers are read as text."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from editdesk.formats.streams.limits import MAX_DEPTH, MAX_RECORD, TOO_DEEP, record_too_large
from editdesk.formats.streams.source import WINDOW, Scanner, Source
from editdesk.model.errors import BadInput

Object: TypeAlias = dict[str, Any]

_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
_NEXT_VALUE = re.compile(r"(?=[^\s,\[\]\ufeff])")
_NEXT_OBJECT = re.compile(r"(?=\{)")
_NEXT_IN_LIST = re.compile(r"[},\n][ \t]{0,40}(?=\{)")
_LONGEST_TOKEN = 12
_MOST_FAULTS_IN_A_ROW = 1000


def parsed(text: str) -> Any:
    """Raises BadInput with a clause that says what is wrong."""
    try:
        value = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise BadInput(_broken(error)) from None
    except RecursionError:
        raise BadInput(f"it {TOO_DEEP}") from None
    if _is_too_deep(value, text):
        raise BadInput(f"it {TOO_DEEP}")
    return value


def objects(source: Source, is_record: Callable[[Object], bool]) -> Iterator[tuple[str, Object]]:
    """The place and value of each outermost object, whether it stands alone, in a list or on a line of its own.

    After a fault, `is_record` tells the next record from the parts of the broken one.
    """
    with source.text() as text:
        scanner = Scanner(text)
        number = faults = 0
        while scanner.advance(_NEXT_IN_LIST if faults else _NEXT_VALUE):
            place = f"record {number + 1} (line {scanner.line})"
            if scanner.window[scanner.position] != "{":
                source.skip(f"line {scanner.line}", "it holds something other than a JSON object")
                scanner.advance(_NEXT_OBJECT)
                continue
            try:
                value, end = _decoded(scanner, place)
            except json.JSONDecodeError as error:
                number += 1
                faults += 1
                if faults > _MOST_FAULTS_IN_A_ROW:
                    raise BadInput(f"The JSON is broken throughout, up to {place}; export it again.") from None
                source.skip(place, _broken(error))
                scanner.take(scanner.position + 1)
                continue
            passed = scanner.take(end)
            if faults and not is_record(value):
                continue
            number, faults = number + 1, 0
            if _is_too_deep(value, passed):
                source.skip(place, f"it {TOO_DEEP}")
            else:
                yield place, value


def _decoded(scanner: Scanner, place: str) -> tuple[Object, int]:
    while True:
        try:
            return _DECODER.raw_decode(scanner.window, scanner.position)
        except RecursionError:
            raise BadInput(f"The JSON at {place} {TOO_DEEP}; take that record out.") from None
        except json.JSONDecodeError as error:
            if error.pos < len(scanner.window) - _LONGEST_TOKEN and not error.msg.startswith("Unterminated"):
                raise
            ahead = len(scanner.window) - scanner.position
            if ahead >= MAX_RECORD:
                raise record_too_large(place) from None
            if not scanner.widen(min(max(ahead, WINDOW), MAX_RECORD - ahead)):
                raise


def _broken(error: json.JSONDecodeError) -> str:
    return f"its JSON is broken ({error.msg.removesuffix(' at').removesuffix(' starting').lower()})"


def _is_too_deep(value: Any, text: str) -> bool:
    if text.count("{") + text.count("[") <= MAX_DEPTH:
        return False
    level = [value]
    for _ in range(MAX_DEPTH):
        inner = (item for outer in level for item in (outer.values() if isinstance(outer, dict) else listed(outer)))
        level = [item for item in inner if isinstance(item, dict | list)]
    return bool(level)


def listed(value: Any) -> list[Any]:
    """Producers disagree about which values are lists."""
    return value if isinstance(value, list) else [] if value is None else [value]


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "" if value in (None, [], {}) else json.dumps(value, ensure_ascii=False)
