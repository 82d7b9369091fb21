"""Whether two given names can be one person's, and the fullest that can be made of them."""

import re
from itertools import zip_longest
from typing import NamedTuple

from rapidfuzz.distance import OSA

from editdesk.matching.vocabulary import NAME_PARTICLES
from editdesk.model.metadata.fields import Name
from editdesk.model.metadata.names import SUFFIXES
from editdesk.model.text import fold, words

_SUFFIX = re.compile(rf"(?:^|,? )({SUFFIXES})$")
_FORENAME = re.compile(r"-?[^\s.\-‐]+\.?")
_UMLAUT = re.compile(r"(?<=[aou])e|(?<=a)a")
_SYLLABLE = r"(?:[zcs]h|[b-df-hj-np-tw-z])[aeiou]{1,3}(?:ng?)?"
_TWO_SYLLABLES = re.compile(rf"{_SYLLABLE}({_SYLLABLE})")


class Given(NamedTuple):
    forenames: str
    suffix: str
    """Such as Jr."""
    particles: str
    """Those of the family name, where it is written "Veen, Jan van der"."""


def split_given(given: str) -> Given:
    suffix = _SUFFIX.search(given)
    pieces = given[: suffix.start() if suffix else None].split()
    end = len(pieces)
    while end > 1 and pieces[end - 1] in NAME_PARTICLES:
        end -= 1
    return Given(" ".join(pieces[:end]), suffix[1] if suffix else "", " ".join(pieces[end:]))


def forenames_agree(a: list[str], b: list[str]) -> bool:
    """Of folded words. A name agrees with its initial, and a missing name with any."""
    return "".join(a) == "".join(b) or _are_in_step(a, b) or _lacks_only_the_first(a, b) or _lacks_only_the_first(b, a)


def _are_in_step(a: list[str], b: list[str]) -> bool:
    return all(_shortens(x, y) or _shortens(y, x) for x, y in zip(a, b, strict=False))


def _lacks_only_the_first(short: list[str], full: list[str]) -> bool:
    """As Robert does of J. Robert."""
    return len(full) > 1 and len(full[0]) == 1 and _are_in_step(short, full[1:]) and len(full[1]) > 1


def _shortens(short: str, full: str) -> bool:
    """Chris is short for Christopher, but Paul is not for Paula. Jörg is folded to jorg, and written Joerg."""
    if full.startswith(short) and (len(short) == 1 or _is_clipped(short, full)):
        return True
    return (_UMLAUT.sub("", short) == _UMLAUT.sub("", full) and min(len(short), len(full)) > 3) or _is_slip(short, full)


def _is_slip(a: str, b: str) -> bool:
    """Giuseppe and Guiseppe, but not Mario and Maria, or Xiaoming and Xiaoling."""
    if min(len(a), len(b)) < 6 or (a[0], a[-1]) != (b[0], b[-1]) or _TWO_SYLLABLES.fullmatch(a):
        return False
    return OSA.distance(a, b) == 1


def _is_clipped(short: str, full: str) -> bool:
    return short == full or (len(full) - len(short) > 2 and (len(short) > 2 or short[-1] not in "aeiou"))


def fullest_given(kept: Name, offered: Name, family: str) -> str:
    """To go with this family name, which is that of one of them."""
    a, b = (split_given(_given_beside(family, name)) for name in (kept, offered))
    fullest = Given(_fullest_forenames(a.forenames, b.forenames), a.suffix or b.suffix, a.particles or b.particles)
    if fullest == split_given(kept.get("given", "")):
        return kept.get("given", "")
    return ", ".join(filter(None, [f"{fullest.forenames} {fullest.particles}".strip(), fullest.suffix]))


def _given_beside(family: str, name: Name) -> str:
    """Without what this family name takes over from it, as García Márquez does from Gabriel García, or G. G."""
    taken = set(words(family)) - set(words(name.get("family", "")))
    first, *others = name.get("given", "").split(" ")
    taken |= {f"{word[0]}." for word in taken - set(words(name.get("given", "")))}
    return " ".join([first, *(piece for piece in others if fold(piece).rstrip(",") not in taken)])


def _fullest_forenames(kept: str, offered: str) -> str:
    a, b = words(kept), words(offered)
    if not forenames_agree(a, b):
        return kept
    if "".join(a) == "".join(b) or not _are_in_step(a, b):
        return max(kept, offered, key=_fullness)
    for whole, initials in ((kept, b), (offered, a)):  # X. M. is Xiaoming
        if len(initials) == 2 and (found := _TWO_SYLLABLES.fullmatch(fold(whole))) and found[1][0] == initials[1]:
            return whole
    ours, theirs = _FORENAME.findall(kept), _FORENAME.findall(offered)
    pieces = [max(pair, key=_fullness) for pair in zip_longest(ours, theirs, fillvalue="")]
    return kept if pieces == ours else offered if pieces == theirs else " ".join(pieces).replace(" -", "-")


def _fullness(forename: str) -> tuple[int, ...]:
    letters = "".join(words(forename))
    return len(_UMLAUT.sub("", letters)), not forename.isascii(), not forename.isupper()
