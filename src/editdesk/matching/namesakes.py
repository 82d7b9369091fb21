"""Whether two names may be one person's, or are those of two people with one family name."""

from rapidfuzz import fuzz

from editdesk.matching.people import Person
from editdesk.model.text import words

_SAME_SPELLING = 80  # Müller and Mueller, or a letter lost in a wrong encoding.


def may_be(a: Person, b: Person) -> bool:
    x, y = set(a.family), set(b.family)
    if x <= y or y <= x or (a.orcid and a.orcid == b.orcid):
        return True
    if fuzz.ratio("".join(a.family), "".join(b.family)) >= (_SAME_SPELLING if min(len(x), len(y)) == 1 else 92):
        return True
    return _stands_for(a, b) or _stands_for(b, a)


def _stands_for(a: Person, b: Person) -> bool:
    """Whether the one's family name is the other's given name, or an organisation's initials."""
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
