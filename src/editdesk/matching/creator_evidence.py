"""What two records' creators say of them."""

from editdesk.matching import evidence as ev
from editdesk.matching.evidence import Evidence
from editdesk.matching.namesakes import are_namesakes, may_be
from editdesk.matching.people import Person
from editdesk.matching.profile import Profile


def creator_evidence(a: Profile, b: Profile) -> Evidence:
    x, y = a.people, b.people
    if not x or not y:
        return ev.NO_CREATORS
    fewer, more = sorted((len(x), len(y)))
    if fewer == more and all(p.family == q.family for p, q in zip(x, y, strict=True)):
        shared = fewer
    elif shared := _found_among(x, y):
        shared = min(shared, _found_among(y, x))
    if not shared:
        in_one_script = (x[0].family[0] < "\u0250") == (y[0].family[0] < "\u0250")
        return ev.CREATORS_DIFFER if in_one_script else ev.OTHER_SCRIPT
    if fewer == 1 and are_namesakes(x[0], y[0]):
        return ev.NAMESAKES
    if shared == more:
        return ev.SAME_CREATORS
    if shared == fewer and (fewer > 1 or not set(x[0].family).isdisjoint(y[0].family)):
        return ev.CREATORS_CUT
    return ev.MOST_CREATORS if shared >= 0.65 * fewer and shared > 1 else ev.SOME_CREATORS


def _found_among(people: list[Person], others: list[Person]) -> int:
    families = {other.family for other in others}
    return sum(person.family in families or any(may_be(person, other) for other in others) for person in people)
