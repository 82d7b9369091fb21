"""Merges two lists of people, so that each appears once, with the fullest form of their name."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rapidfuzz.distance import OSA

from editdesk.matching.judging.creator_evidence import are_namesakes, may_be_same
from editdesk.matching.people import Person, are_run_together, family_words
from editdesk.matching.vocabulary import NAME_PARTICLES, SMALL_WORDS
from editdesk.model.metadata.fields import Name
from editdesk.model.metadata.names import SUFFIXES, display_name
from editdesk.model.text import fold, words

_REACH = 40
"""How many unpaired names on each side a name is compared with. Lists may hold thousands."""
_WORDING = ("name", "family", "given")
_FILLERS = {word for word in SMALL_WORDS if len(word) > 1}
_TRANSCRIBED = re.compile(r"(?<=[aou])e|(?<=a)a|(?<=s)s")
"""The second letter of those that stand for ä, ö, ü, å and ß."""
_UNREADABLE = re.compile("[?\ufffd]|[ÃÂ][^\x00-\x7f]")
_SUFFIX = re.compile(rf"(?:^|,? )({SUFFIXES})$")
_FORENAME = re.compile(r"-?[^\s.\-‐]+\.?")
_UMLAUT = re.compile(r"(?<=[aou])e|(?<=a)a")
_SYLLABLE = r"(?:[zcs]h|[b-df-hj-np-tw-z])[aeiou]{1,3}(?:ng?)?"
_TWO_SYLLABLES = re.compile(rf"{_SYLLABLE}({_SYLLABLE})")


class _Entry:
    def __init__(self, name: Name) -> None:
        self.name = name
        self.words = words(display_name(name))
        family = family_words(name) or words(name.get("family", "")) or [display_name(name)]
        self.person = Person(tuple(family), name.get("given", ""), name.get("orcid", ""))
        self.spelling = "".join(self.words) or display_name(name)
        given = split_given(name.get("given", ""))
        self.forenames, self.suffix = given.forenames, given.suffix.rstrip(".").replace("nr", "r")


def joined_names(kept: Sequence[Name], offered: Sequence[Name]) -> list[Name]:
    """A kept name absorbs at most one offered name, since co-authors can share a family name and initials."""
    ours, theirs = (dict(enumerate(map(_Entry, names))) for names in (kept, offered))
    joined = list(kept)
    for group_of in _SUREST_FIRST:
        for own, other in _pairs(ours, theirs, group_of):
            joined[own] = _fullest(ours.pop(own), theirs.pop(other))
    return [*joined, *(entry.name for entry in theirs.values())]


_SUREST_FIRST: tuple[Callable[[_Entry], Hashable], ...] = (
    lambda entry: entry.person.orcid,
    lambda entry: entry.spelling,
    lambda entry: entry.person.family,
    lambda entry: "everyone",
)


def _pairs(
    ours: dict[int, _Entry], theirs: dict[int, _Entry], group_of: Callable[[_Entry], Hashable]
) -> list[tuple[int, int]]:
    """Pairs the indexes of the same person within each group, nearest first."""
    groups = defaultdict(list)
    for own, entry in ours.items():
        if group := group_of(entry):
            groups[group].append(own)
    possible = []
    for other, entry in theirs.items():
        places = groups.get(group_of(entry), [])
        middle = bisect_left(places, other)
        same = [own for own in places[max(middle - _REACH, 0) : middle + _REACH] if _are_same(ours[own], entry)]
        same = [own for own in same if own == other or not _differ_by_typo(ours[own], entry)]
        if entry.person.orcid and other not in same and len({ours[own].spelling for own in same}) > 1:
            continue  # a guess would give one person another's ORCID
        possible += [(abs(own - other), own, other) for own in same]
    paired: dict[int, int] = {}
    taken = set()
    for _, own, other in sorted(possible):
        if own not in paired and other not in taken:
            paired[own] = other
            taken.add(other)
    return list(paired.items())


def _are_same(a: _Entry, b: _Entry) -> bool:
    """Stricter than the matcher, which does not tell Li from Lei."""
    if a.person.orcid and b.person.orcid:
        return a.person.orcid == b.person.orcid
    if a.spelling == b.spelling:
        return True
    if not may_be_same(a.person, b.person) or are_namesakes(a.person, b.person):
        return False
    if "name" in a.name or "name" in b.name:
        return _same_organisation(a, b)
    if a.suffix and b.suffix and a.suffix != b.suffix:
        return False
    if a.person.family != b.person.family and any(are_run_together(one.name, one.person.family) for one in (a, b)):
        return False
    if _is_swapped(a, b) or _is_swapped(b, a):
        return forenames_agree(*(_without(one.words, _shared_words(a, b)) for one in (a, b)))
    families = {*a.person.family, *b.person.family}
    return forenames_agree(*(_without(words(one.forenames), families) or words(one.forenames) for one in (a, b)))


def _differ_by_typo(a: _Entry, b: _Entry) -> bool:
    """Petrov and Petrova. Such names are merged only if they have the same index."""
    families = [one.name.get("family", "") for one in (a, b)]
    if not all(families) or _UNREADABLE.search("".join(families)) or (a.person.orcid and b.person.orcid):
        return False
    x, y = (_TRANSCRIBED.sub("", "".join(one.person.family)) for one in (a, b))
    return x != y and set(a.words).isdisjoint(b.person.family) and set(b.words).isdisjoint(a.person.family)


def _same_organisation(a: _Entry, b: _Entry) -> bool:
    """One word more can make another body, so only small words may differ, or one be the other's initials."""
    short, long = sorted((_without(one.words, _FILLERS) for one in (a, b)), key=len)
    return short == long or (len(long) > 1 and short == ["".join(word[0] for word in long)])


def _is_swapped(a: _Entry, b: _Entry) -> bool:
    """Whether the one's family name is the other's given name."""
    family = words(b.name.get("family", ""))
    return bool(set(a.person.family) & set(words(b.forenames))) and set(a.person.family).isdisjoint(family)


def _shared_words(a: _Entry, b: _Entry) -> set[str]:
    return {word for word in a.words if len(word) > 1 and word in b.words}


def _without(some: list[str], others: set[str]) -> list[str]:
    return [word for word in some if word not in others]


def _fullest(kept: _Entry, offered: _Entry) -> Name:
    both = offered.name | kept.name
    return _fullest_wording(kept, offered) | {part: text for part, text in both.items() if part not in _WORDING}


def _fullest_wording(kept: _Entry, offered: _Entry) -> Name:
    ours, theirs = ({part: one.name[part] for part in _WORDING if part in one.name} for one in (kept, offered))
    if "name" in ours or "name" in theirs:
        is_acronym = len(kept.words) == 1 < len(offered.words)
        # Only a person can have an ORCID.
        return theirs if "orcid" in offered.name or (is_acronym and "orcid" not in kept.name) else ours
    if kept.spelling == offered.spelling and ("given" in ours) != ("given" in theirs):
        return ours if "given" in ours else theirs
    if _is_swapped(kept, offered) or _is_swapped(offered, kept):
        return theirs if len(offered.spelling) > len(kept.spelling) else ours
    if _differ_by_typo(kept, offered):  # parts of both would make a name that neither record has
        says_more = len(offered.forenames) > len(kept.forenames) and "orcid" not in kept.name
        return theirs if says_more or "orcid" in offered.name else ours
    families = [one.get("family", "") for one in (ours, theirs)]
    # With one ORCID they may have quite different names, and then the kept one stands.
    family = (
        max(families, key=_fullness) if may_be_same(kept.person._replace(orcid=""), offered.person) else families[0]
    )
    given = fullest_given(ours, theirs, family)
    return {"family": family} | ({"given": given} if given else {})


def _fullness(family: str) -> tuple[int, ...]:
    readable = not _UNREADABLE.search(family)
    return readable, len(words(family.replace("'", "").replace("’", ""))), not family.isascii(), not family.isupper()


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


def forenames_agree(a: list[str], b: list[str]) -> bool:
    """Compares folded words. A name agrees with its initial, and a missing name with any."""
    return "".join(a) == "".join(b) or _are_in_step(a, b) or _lacks_only_the_first(a, b) or _lacks_only_the_first(b, a)


def _are_in_step(a: list[str], b: list[str]) -> bool:
    return all(_shortens(x, y) or _shortens(y, x) for x, y in zip(a, b, strict=False))


def _lacks_only_the_first(short: list[str], full: list[str]) -> bool:
    """Robert and J. Robert."""
    return len(full) > 1 and len(full[0]) == 1 and _are_in_step(short, full[1:]) and len(full[1]) > 1


def _shortens(short: str, full: str) -> bool:
    """Chris is short for Christopher, but Paul is not for Paula. Jörg is folded to jorg, and written Joerg."""
    if full.startswith(short) and (len(short) == 1 or _is_clipped(short, full)):
        return True
    return (_UMLAUT.sub("", short) == _UMLAUT.sub("", full) and min(len(short), len(full)) > 3) or _is_typo(short, full)


def _is_typo(a: str, b: str) -> bool:
    """Giuseppe and Guiseppe, but not Mario and Maria, or Xiaoming and Xiaoling."""
    if min(len(a), len(b)) < 6 or (a[0], a[-1]) != (b[0], b[-1]) or _TWO_SYLLABLES.fullmatch(a):
        return False
    return OSA.distance(a, b) == 1


def _is_clipped(short: str, full: str) -> bool:
    return short == full or (len(full) - len(short) > 2 and (len(short) > 2 or short[-1] not in "aeiou"))


def fullest_given(kept: Name, offered: Name, family: str) -> str:
    """The fullest given name to go with `family`, which comes from one of the two."""
    a, b = (split_given(_given_beside(family, name)) for name in (kept, offered))
    fullest = Given(_fullest_forenames(a.forenames, b.forenames), a.suffix or b.suffix, a.particles or b.particles)
    if fullest == split_given(kept.get("given", "")):
        return kept.get("given", "")
    return ", ".join(filter(None, [f"{fullest.forenames} {fullest.particles}".strip(), fullest.suffix]))


def _given_beside(family: str, name: Name) -> str:
    """The given name minus words in `family`: García Márquez takes García from Gabriel García, or G. from G. G."""
    taken = set(words(family)) - set(words(name.get("family", "")))
    first, *others = name.get("given", "").split(" ")
    taken |= {f"{word[0]}." for word in taken - set(words(name.get("given", "")))}
    return " ".join([first, *(piece for piece in others if fold(piece).rstrip(",") not in taken)])


def _fullest_forenames(kept: str, offered: str) -> str:
    a, b = words(kept), words(offered)
    if not forenames_agree(a, b):
        return kept
    if "".join(a) == "".join(b) or not _are_in_step(a, b):
        return max(kept, offered, key=_forename_fullness)
    for whole, initials in ((kept, b), (offered, a)):  # X. M. is Xiaoming
        if len(initials) == 2 and (found := _TWO_SYLLABLES.fullmatch(fold(whole))) and found[1][0] == initials[1]:
            return whole
    ours, theirs = _FORENAME.findall(kept), _FORENAME.findall(offered)
    pieces = [max(pair, key=_forename_fullness) for pair in zip_longest(ours, theirs, fillvalue="")]
    return kept if pieces == ours else offered if pieces == theirs else " ".join(pieces).replace(" -", "-")


def _forename_fullness(forename: str) -> tuple[int, ...]:
    letters = "".join(words(forename))
    return len(_UMLAUT.sub("", letters)), not forename.isascii(), not forename.isupper()
