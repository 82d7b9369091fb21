"""Given names: their parts, and whether two may be one person's."""

import re
from collections.abc import Callable
from typing import NamedTuple

SUFFIXES = r"(?:[JS]n?r\b\.?|II\b|III\b|IV\b|2nd|3rd|[4-6]th)"
NAME_PARTICLES = frozenset(
    "al bin da das de del della den der di do dos du el ii iii jr la le mac mc md phd sr st ten ter van von".split()  # noqa: SIM905
)
UMLAUT = re.compile(r"(?<=[aou])e|(?<=a)a")
"""The second letter of those that stand for ä, ö, ü and å."""
_SUFFIX = re.compile(rf"(?:^|,? )({SUFFIXES})$")


class Given(NamedTuple):
    forenames: str
    suffix: str
    """Such as Jr."""
    particles: str
    """The family name's particles, as in "Veen, Jan van der"."""


def split_given(given: str) -> Given:
    suffix = _SUFFIX.search(given)
    pieces = given[: suffix.start() if suffix else None].split()
    end = len(pieces)
    while end > 1 and pieces[end - 1] in NAME_PARTICLES:
        end -= 1
    return Given(" ".join(pieces[:end]), suffix[1] if suffix else "", " ".join(pieces[end:]))


def is_form_of(a: str, b: str) -> bool:
    """Of two folded words. Chris is short for Christopher, but Paul is not for Paula. Jörg may be written Joerg."""
    short, full = sorted((a, b), key=len)
    if full.startswith(short) and (len(short) == 1 or _is_clipped(short, full)):
        return True
    return len(short) > 3 and UMLAUT.sub("", short) == UMLAUT.sub("", full)


def forenames_agree(a: list[str], b: list[str], alike: Callable[[str, str], bool] = is_form_of) -> bool:
    """Compares folded words. A name agrees with its initial, and a missing name with any."""
    if "".join(a) == "".join(b) or all(map(alike, a, b)):
        return True
    return _lacks_only_the_first(a, b, alike) or _lacks_only_the_first(b, a, alike)


def _lacks_only_the_first(short: list[str], full: list[str], alike: Callable[[str, str], bool]) -> bool:
    """Robert and J. Robert."""
    return len(full) > 1 and len(full[0]) == 1 and len(full[1]) > 1 and all(map(alike, short, full[1:]))


def _is_clipped(short: str, full: str) -> bool:
    return short == full or (len(full) - len(short) > 2 and (len(short) > 2 or short[-1] not in "aeiou"))
