"""Compares the names of journals and meetings, which may be abbreviated."""

import re
from functools import lru_cache

from rapidfuzz.distance import OSA, LCSseq

from editdesk.matching.judging import evidence
from editdesk.matching.judging.evidence import Evidence
from editdesk.matching.languages import only_one_is_latin
from editdesk.matching.titles import without_markup
from editdesk.matching.vocabulary import MEETING_WORDS, NUMBERS, SMALL_WORDS
from editdesk.model.text import words

_LONGEST = 300
_QUALIFIER = re.compile(r"\s[-–—=]\s|[:(\[/]|\.\s*Conference")
_ACRONYM = re.compile(r"\b[A-Z]{3,8}\b")


@lru_cache(maxsize=20_000)
def container_evidence(a: str, b: str) -> Evidence | None:
    a, b = without_markup(a[:_LONGEST]), without_markup(b[:_LONGEST])
    x, y = _key_words(a), _key_words(b)
    if not x or not y:
        return None
    if "".join(x) == "".join(y) or is_acronym(_unqualified(a), b) or is_acronym(_unqualified(b), a):
        return evidence.SAME_CONTAINER
    if is_acronym(a, b) or is_acronym(b, a):
        return evidence.SAME_CONTAINER
    if any(len(p) == len(q) == _in_common(p, q) for p in _names(a) for q in _names(b)):
        return evidence.SAME_CONTAINER
    shared, fewer = _in_common(x, y), min(len(x), len(y))
    if shared == fewer or (shared >= 3 and shared >= 0.75 * fewer):
        return evidence.CONTAINERS_ALIKE
    return None if only_one_is_latin(x[0], y[0]) else evidence.CONTAINERS_DIFFER


def _key_words(name: str) -> list[str]:
    return [
        word
        for word in words(name)
        if word not in SMALL_WORDS
        and word not in MEETING_WORDS
        and not word[0].isdigit()
        and (word not in NUMBERS or len(word) == 1)
    ]


def names_a_meeting(container: str) -> bool:
    return not MEETING_WORDS.isdisjoint(words(container[:_LONGEST]))


def _unqualified(name: str) -> str:
    found = _QUALIFIER.search(name, 2)
    return name[: found.start()] if found else name


def _names(name: str) -> list[list[str]]:
    """The name with and without its society, subtitle, place or translation."""
    forms = list({name, _unqualified(name)})
    if (society := _ACRONYM.match(name)) and name.count(" ") > 1 and not name.isupper():
        forms.append(name[society.end() :])
    return list(filter(None, map(_key_words, forms)))


def _in_common(a: list[str], b: list[str]) -> int:
    """How many words pair off in order, in full or abbreviated."""
    row = [0] * (len(b) + 1)
    for x in a:
        above, row = row, [0]
        for at, y in enumerate(b):
            row.append(above[at] + 1 if x[0] == y[0] and abbreviates(x, y) else max(row[at], above[at + 1]))
    return row[-1]


def abbreviates(a: str, b: str) -> bool:
    short, long = sorted((a, b), key=len)
    if long.startswith(short) or (len(short) > 5 and OSA.distance(a, b) == 1):
        return True
    return len(short) <= 5 and short[-1] == long[-1] and LCSseq.similarity(a, b) == len(short)  # Natl, Ztg


def is_acronym(short: str, long: str) -> bool:
    """Whether `short` is an acronym of `long`, perhaps after a society's prefix."""
    found = words(long)
    initials = {
        "".join(word[0] for word in found if word not in skipped and not word[0].isdigit())
        for skipped in ((), SMALL_WORDS, SMALL_WORDS | MEETING_WORDS)
    }
    own = _key_words(short)
    if len(own) == 1 and len(own[0]) > 1 and own[0] in initials:
        return True
    acronyms = [acronym.lower() for acronym in _ACRONYM.findall(short)] if len(own) == 1 else []
    return any(len(each) > 2 and each.endswith(acronym[-3:]) for acronym in acronyms for each in initials)
