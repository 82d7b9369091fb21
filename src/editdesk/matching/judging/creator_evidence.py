"""Compares creators: whether two names may be one person's, or only share a family name."""

from rapidfuzz import fuzz

from editdesk.matching.judging import evidence
from editdesk.matching.judging.container_evidence import abbreviates
from editdesk.matching.judging.evidence import Evidence
from editdesk.matching.judging.misreadings import may_be_misread
from editdesk.matching.judging.profile import Profile
from editdesk.matching.languages import only_one_is_latin
from editdesk.matching.people import Person, is_unspaced
from editdesk.model.text import fold, words

AGREEING_CREATORS = (
    evidence.SAME_CREATORS,
    evidence.CREATORS_CUT,
    evidence.CREATORS_WITH_BODY,
    evidence.CREATORS_SWAPPED,
    evidence.MOST_CREATORS,
)
_FEW_SIGNS = 6  # In a name of no more, one other sign makes another person.
_SAME_SPELLING = 80  # Müller and Mueller, or a letter lost in a wrong encoding.


def creator_evidence(a: Profile, b: Profile) -> Evidence:
    x, y = a.people, b.people
    if not x or not y:
        return evidence.NO_CREATORS
    found = _likeness(x, y)
    if found.weight >= evidence.MOST_CREATORS.weight or found is evidence.NAMESAKES:
        return found
    if _are_swapped(x, y):
        return evidence.CREATORS_SWAPPED
    ours, theirs = ([person for person in people if not person.is_body] for people in (x, y))
    if ours and theirs and (ours, theirs) != (x, y) and _likeness(ours, theirs).weight >= evidence.MOST_CREATORS.weight:
        return evidence.CREATORS_WITH_BODY
    # Libraries differ in whom they put first, and in whether an editor or a sponsor is a creator.
    if a.comes_in_editions and b.comes_in_editions and _found_among(a.everyone, b.everyone):
        all_named = _found_among(x, b.everyone) == len(x) or _found_among(y, a.everyone) == len(y)
        return evidence.AMONG_CREATORS if all_named else evidence.SOME_CREATORS
    if found is not evidence.CREATORS_DIFFER:
        return found
    return evidence.ONLY_A_BODY if (not ours and theirs == y) or (not theirs and ours == x) else found


def _likeness(x: list[Person], y: list[Person]) -> Evidence:
    fewer, more = sorted((len(x), len(y)))
    if fewer == more and all(p.family == q.family for p, q in zip(x, y, strict=True)):
        shared = fewer
    elif shared := _found_among(x, y):
        shared = min(shared, _found_among(y, x))
    if not shared:
        return evidence.OTHER_SCRIPT if only_one_is_latin(x[0].family[0], y[0].family[0]) else evidence.CREATORS_DIFFER
    if fewer == 1 and _are_only_namesakes(x, y):
        return evidence.NAMESAKES
    if shared == more:
        return evidence.SAME_CREATORS
    if shared == fewer and (fewer > 1 or not set(x[0].family).isdisjoint(y[0].family)):
        return evidence.CREATORS_CUT
    return evidence.MOST_CREATORS if shared >= 0.65 * fewer and shared > 1 else evidence.SOME_CREATORS


def _are_only_namesakes(x: list[Person], y: list[Person]) -> bool:
    relatives = [(p, q) for p in x for q in y if p.family == q.family]
    return bool(relatives) and all(are_namesakes(*pair) for pair in relatives)


def _are_swapped(x: list[Person], y: list[Person]) -> bool:
    """Whether in each place one list has the family name's initial where the other has the given name's."""
    return len(x) == len(y) > 1 and all(
        fold(p.given[:1]) == q.family[0][0] and fold(q.given[:1]) == p.family[0][0] for p, q in zip(x, y, strict=True)
    )


def _found_among(people: list[Person], others: list[Person]) -> int:
    families = {other.family for other in others}
    return sum(person.family in families or any(may_be_same(person, other) for other in others) for person in people)


def may_be_same(a: Person, b: Person) -> bool:
    x, y = set(a.family), set(b.family)
    if x <= y or y <= x or (a.orcid and a.orcid == b.orcid):
        return True
    ours, theirs = "".join(a.family), "".join(b.family)
    if is_unspaced(ours) and is_unspaced(theirs):  # The family and given names are one word, in either order.
        is_one = len(ours) == len(theirs) and ours in theirs * 2
        if is_one or max(len(ours), len(theirs)) <= _FEW_SIGNS:
            return is_one
    if fuzz.ratio(ours, theirs) >= (_SAME_SPELLING if min(len(x), len(y)) == 1 else 92):
        return True
    if may_be_misread(ours, theirs):
        return True
    if a.is_organisation and b.is_organisation and len(a.family) == len(b.family):
        return all(p[0] == q[0] and abbreviates(p, q) for p, q in zip(a.family, b.family, strict=True))
    return _stands_for(a, b) or _stands_for(b, a)


def _stands_for(a: Person, b: Person) -> bool:
    """Whether a's family name is b's given name, or an organisation's initials."""
    name = a.family[0]
    if len(b.family) > 1 and name == "".join(word[0] for word in b.family):
        return True
    return len(name) > 1 and name in b.given.lower() and name in words(b.given)


def are_namesakes(a: Person, b: Person) -> bool:
    if a.family != b.family:
        return False
    if a.orcid and b.orcid:
        return a.orcid != b.orcid
    x, y = ({word[0] for word in words(person.given)} for person in (a, b))
    return bool(x and y) and x.isdisjoint(y)
