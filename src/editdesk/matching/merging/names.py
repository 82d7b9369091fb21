"""Merges two lists of people, so that each appears once, with the fullest form of their name."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import product, zip_longest

from rapidfuzz.distance import OSA

from editdesk.matching.judging.creator_evidence import are_namesakes, may_be_same
from editdesk.matching.people import Person, are_run_together, family_words
from editdesk.matching.vocabulary import SMALL_WORDS
from editdesk.model.metadata.forenames import UMLAUT, Given, forenames_agree, is_form_of, split_given
from editdesk.model.metadata.people import Name, known_to_differ, same_person
from editdesk.model.metadata.roles import role_named
from editdesk.model.text import fold, words

_REACH = 40
"""How many unpaired names on each side a name is compared with. Lists may hold thousands."""
_FILLERS = {word for word in SMALL_WORDS if len(word) > 1}
_TRANSCRIBED = re.compile(r"(?<=[aou])e|(?<=a)a|(?<=s)s")
"""The second letter of those that stand for ä, ö, ü, å and ß."""
_UNREADABLE = re.compile("[?\ufffd]|[ÃÂ][^\x00-\x7f]")
_FORENAME = re.compile(r"-?[^\s.\-‐]+\.?")
_SYLLABLE = r"(?:[zcs]h|[b-df-hj-np-tw-z])[aeiou]{1,3}(?:ng?)?"
_TWO_SYLLABLES = re.compile(rf"{_SYLLABLE}({_SYLLABLE})")


class _Entry:
    def __init__(self, name: Name) -> None:
        self.name = name
        self.words = words(name.display)
        family = family_words(name) or words(name.family) or [name.display]
        self.person = Person(tuple(family), name.given, name.orcid)
        self.spelling = name.spelling
        self.role = role_named(name.role).casefold()
        self.forenames = split_given(name.given).forenames


def joined_names(kept: Sequence[Name], offered: Sequence[Name]) -> list[Name]:
    """A kept name absorbs at most one offered name, since co-authors can share a family name and initials.

    One person in two roles stays as two entries.
    """
    ours, theirs = (dict(enumerate(map(_Entry, names))) for names in (kept, offered))
    joined = list(kept)
    for group_of, roles_fit in product(_SUREST_FIRST, (_have_one_role, _only_one_has_a_role)):
        for own, other in _pairs(ours, theirs, group_of, roles_fit):
            joined[own] = _fullest(ours.pop(own), theirs.pop(other))
    return [*joined, *(entry.name for entry in theirs.values())]


_SUREST_FIRST: tuple[Callable[[_Entry], Hashable], ...] = (
    lambda entry: entry.person.orcid,
    lambda entry: entry.spelling,
    lambda entry: entry.person.family,
    lambda entry: "everyone",
)


def _have_one_role(a: _Entry, b: _Entry) -> bool:
    return a.role == b.role


def _only_one_has_a_role(a: _Entry, b: _Entry) -> bool:
    return bool(a.role) != bool(b.role)


def _pairs(
    ours: dict[int, _Entry],
    theirs: dict[int, _Entry],
    group_of: Callable[[_Entry], Hashable],
    roles_fit: Callable[[_Entry, _Entry], bool],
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
        near = places[max(middle - _REACH, 0) : middle + _REACH]
        same = [own for own in near if roles_fit(ours[own], entry) and _are_same(ours[own], entry)]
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
    """Whether they are one person. In two records of one work, a small difference is most likely a slip.

    Stricter than the matcher, which does not tell Li from Lei.
    """
    if known_to_differ(a.name, b.name):
        return False
    if not may_be_same(a.person, b.person) and a.spelling != b.spelling:
        return False
    return same_person(a.name, b.name) or (not are_namesakes(a.person, b.person) and _differ_by_slip(a, b))


def _differ_by_slip(a: _Entry, b: _Entry) -> bool:
    """A misspelling, a part left out, parts swapped, or an acronym."""
    if a.name.organisation or b.name.organisation:
        return _same_organisation(a, b)
    if a.person.family != b.person.family and any(are_run_together(one.name, one.person.family) for one in (a, b)):
        return False
    if _is_swapped(a, b) or _is_swapped(b, a):
        return _forenames_agree(*(_without(one.words, _shared_words(a, b)) for one in (a, b)))
    families = {*a.person.family, *b.person.family}
    return _forenames_agree(*(_without(words(one.forenames), families) or words(one.forenames) for one in (a, b)))


def _differ_by_typo(a: _Entry, b: _Entry) -> bool:
    """Petrov and Petrova. Such names are merged only if they have the same index."""
    families = [one.name.family for one in (a, b)]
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
    family = words(b.name.family)
    return bool(set(a.person.family) & set(words(b.forenames))) and set(a.person.family).isdisjoint(family)


def _shared_words(a: _Entry, b: _Entry) -> set[str]:
    return {word for word in a.words if len(word) > 1 and word in b.words}


def _without(some: list[str], others: set[str]) -> list[str]:
    return [word for word in some if word not in others]


def _fullest(kept: _Entry, offered: _Entry) -> Name:
    name = _fullest_wording(kept, offered).with_details_of(kept.name).with_details_of(offered.name)
    return name._replace(dates=max(kept.name.dates, offered.name.dates, key=len))


def _fullest_wording(kept: _Entry, offered: _Entry) -> Name:
    ours, theirs = kept.name.bare, offered.name.bare
    if ours.organisation or theirs.organisation:
        is_acronym = len(kept.words) == 1 < len(offered.words)
        # Only a person can have an ORCID.
        return theirs if offered.name.orcid or (is_acronym and not kept.name.orcid) else ours
    if kept.spelling == offered.spelling and bool(ours.given) != bool(theirs.given):
        return ours if ours.given else theirs
    if _is_swapped(kept, offered) or _is_swapped(offered, kept):
        return theirs if len(offered.spelling) > len(kept.spelling) else ours
    if _differ_by_typo(kept, offered):  # parts of both would make a name that neither record has
        says_more = len(offered.forenames) > len(kept.forenames) and not kept.name.orcid
        return theirs if says_more or offered.name.orcid else ours
    families = [ours.family, theirs.family]
    # With one ORCID they may have quite different names, and then the kept one stands.
    family = (
        max(families, key=_fullness) if may_be_same(kept.person._replace(orcid=""), offered.person) else families[0]
    )
    return Name(family, fullest_given(ours, theirs, family))


def _fullness(family: str) -> tuple[int, ...]:
    readable = not _UNREADABLE.search(family)
    return readable, len(words(family.replace("'", "").replace("’", ""))), not family.isascii(), not family.isupper()


def _forenames_agree(a: list[str], b: list[str]) -> bool:
    return forenames_agree(a, b, _is_form_or_typo)


def _is_form_or_typo(a: str, b: str) -> bool:
    return is_form_of(a, b) or _is_typo(a, b) or _is_typo(b, a)


def _is_typo(a: str, b: str) -> bool:
    """Giuseppe and Guiseppe, but not Mario and Maria, or Xiaoming and Xiaoling."""
    if min(len(a), len(b)) < 6 or (a[0], a[-1]) != (b[0], b[-1]) or _TWO_SYLLABLES.fullmatch(a):
        return False
    return OSA.distance(a, b) == 1


def fullest_given(kept: Name, offered: Name, family: str) -> str:
    """The fullest given name to go with `family`, which comes from one of the two."""
    a, b = (split_given(_given_beside(family, name)) for name in (kept, offered))
    fullest = Given(_fullest_forenames(a.forenames, b.forenames), a.suffix or b.suffix, a.particles or b.particles)
    if fullest == split_given(kept.given):
        return kept.given
    return ", ".join(filter(None, [f"{fullest.forenames} {fullest.particles}".strip(), fullest.suffix]))


def _given_beside(family: str, name: Name) -> str:
    """The given name minus words in `family`: García Márquez takes García from Gabriel García, or G. from G. G."""
    taken = set(words(family)) - set(words(name.family))
    first, *others = name.given.split(" ")
    taken |= {f"{word[0]}." for word in taken - set(words(name.given))}
    return " ".join([first, *(piece for piece in others if fold(piece).rstrip(",") not in taken)])


def _fullest_forenames(kept: str, offered: str) -> str:
    a, b = words(kept), words(offered)
    if not _forenames_agree(a, b):
        return kept
    if "".join(a) == "".join(b) or not all(map(_is_form_or_typo, a, b)):
        return max(kept, offered, key=_forename_fullness)
    for whole, initials in ((kept, b), (offered, a)):  # X. M. is Xiaoming
        if len(initials) == 2 and (found := _TWO_SYLLABLES.fullmatch(fold(whole))) and found[1][0] == initials[1]:
            return whole
    ours, theirs = _FORENAME.findall(kept), _FORENAME.findall(offered)
    pieces = [max(pair, key=_forename_fullness) for pair in zip_longest(ours, theirs, fillvalue="")]
    return kept if pieces == ours else offered if pieces == theirs else " ".join(pieces).replace(" -", "-")


def _forename_fullness(forename: str) -> tuple[int, ...]:
    letters = "".join(words(forename))
    return len(UMLAUT.sub("", letters)), not forename.isascii(), not forename.isupper()
