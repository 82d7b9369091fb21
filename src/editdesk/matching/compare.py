"""The verdict on a pair of records."""

from rapidfuzz.distance import Indel

from editdesk.matching.profile import Profile
from editdesk.model.verdicts import Match, Verdict


def compare(a: Profile, b: Profile) -> Match | None:
    """Symmetric, and dependent on the two records alone."""
    likeness = Indel.normalized_similarity(a.title, b.title)
    if not a.title or likeness < 0.95:
        return None
    title = "same title" if a.title == b.title else "nearly the same title"
    if a.year and a.year == b.year and a.families & b.families:
        return Match(Verdict.DUPLICATE, likeness, (title, "same creators", "same year"))
    return Match(Verdict.POSSIBLE, likeness / 2, (title,))
