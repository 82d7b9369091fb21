"""Compares creators: whether two names may be one person's, or only share a family name."""

from rapidfuzz import fuzz

from editdesk.matching.judging import evidence
from editdesk.matching.judging.evidence import Evidence
from editdesk.matching.judging.profile import Profile
from editdesk.matching.people import Person
from editdesk.model.text import words

_SAME_SPELLING = 80  # Müller and Mueller, or a letter lost in a wrong encoding.


def creator_evidence(a: Profile, b: Profile) -> Evidence:
    x, y = a.people, b.people
    if not x or not y:
        return evidence.NO_CREATORS
    fewer, more = sorted((len(x), len(y)))
    if fewer == more and all(p.family == q.family for p, q in zip(x, y, strict=True)):
        shared = fewer
    elif shared := _found_among(x, y):
        shared = min(shared, _found_among(y, x))
    if not shared:
        in_one_script = (x[0].family[0] < "\u0250") == (y[0].family[0] < "\u0250")
        return evidence.CREATORS_DIFFER if in_one_script else evidence.OTHER_SCRIPT
    if fewer == 1 and are_namesakes(x[0], y[0]):
        return evidence.NAMESAKES
    if shared == more:
        return evidence.SAME_CREATORS
    if shared == fewer and (fewer > 1 or not set(x[0].family).isdisjoint(y[0].family)):
        return evidence.CREATORS_CUT
    return evidence.MOST_CREATORS if shared >= 0.65 * fewer and shared > 1 else evidence.SOME_CREATORS


def _found_among(people: list[Person], others: list[Person]) -> int:
    families = {other.family for other in others}
    return sum(person.family in families or any(may_be_same(person, other) for other in others) for person in people)


def may_be_same(a: Person, b: Person) -> bool:
    x, y = set(a.family), set(b.family)
    if x <= y or y <= x or (a.orcid and a.orcid == b.orcid):
        return True
    if fuzz.ratio("".join(a.family), "".join(b.family)) >= (_SAME_SPELLING if min(len(x), len(y)) == 1 else 92):
        return True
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
