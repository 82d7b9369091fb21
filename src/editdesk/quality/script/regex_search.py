"""`contains`: regular expressions, with a limit on the time that they take."""

import re
from math import prod
from time import thread_time
from typing import Any

from editdesk.quality.script.values import ScriptError, Value, as_list, as_text

_SECONDS = 0.5
_SECONDS_PER_SEARCH = 0.002
_SPECIAL = frozenset("\\.^$*+?{}[]|()")
_COUNTED_REPEAT = re.compile(r"(\)?)\s*\{\s*([0-9]{1,12})")
_LARGEST_EXPANSION = 100_000
_MOST_GROUPS = 5000


def _compiled(pattern: str) -> Any:
    # The library writes counted repeats out in full as it compiles, and its timeout does not cover that.
    repeats = [(bool(group), int(count) or 1) for group, count in _COUNTED_REPEAT.findall(pattern)]
    size = len(pattern) + sum(count for of_group, count in repeats if not of_group)
    copies = prod(count for of_group, count in repeats if of_group)
    if size * copies > _LARGEST_EXPANSION or pattern.count("(") * copies > _MOST_GROUPS:
        raise ScriptError("The pattern is too large once its repeats are counted; use + or * for them.")

    import regex  # 11 ms, which the default rules do not need

    try:
        return regex.compile(pattern)
    except Exception as error:  # besides its own error, it raises ValueError, KeyError and RecursionError
        cause = getattr(error, "msg", "it is too involved").partition(" '")[0]
        raise ScriptError(f"The pattern is not a regular expression ({cause}); correct it.") from None


def _from_perl(pattern: str) -> str:
    r"""Perl writes a character's code as \x{2013}."""
    return re.sub(
        r"\\(?:x\{([0-9A-Fa-f]{1,6})\}|.)", lambda match: f"\\U{match[1]:0>8}" if match[1] else match[0], pattern
    )


class Searcher:
    """One `contains` call. Once too slow, it fails at once from then on, so an audit waits only once."""

    def __init__(self, fixed_pattern: str | None) -> None:
        self._name = "The pattern" if fixed_pattern is None else f'The pattern "{fixed_pattern[:60]}"'
        self._seconds_left = _SECONDS
        self._latest: tuple[str, Any] = ("", None)
        if fixed_pattern:
            self._expression(fixed_pattern)

    def _expression(self, pattern: str) -> Any:
        """None for plain text, which needs no library."""
        latest = self._latest
        if latest[0] != pattern:
            latest = self._latest = pattern, None if _SPECIAL.isdisjoint(pattern) else _compiled(_from_perl(pattern))
        return latest[1]

    def __call__(self, value: Value, pattern: Value) -> bool:
        return any(self._search(as_text(each), as_text(pattern)) for each in as_list(value))

    def _search(self, text: str, pattern: str) -> bool:
        if self._seconds_left > 0:
            started = thread_time()
            try:
                expression = self._expression(pattern)
                found = pattern in text if expression is None else expression.search(text, timeout=_SECONDS)
            except (TimeoutError, MemoryError):
                self._seconds_left = 0
            else:
                # A pattern that is always just inside the timeout would still hold an audit up for hours.
                self._seconds_left = min(_SECONDS, self._seconds_left + _SECONDS_PER_SEARCH - (thread_time() - started))
                return bool(found)
        raise ScriptError(f"{self._name} takes too long and was stopped; simplify it.")
