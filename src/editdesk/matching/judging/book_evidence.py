"""Compares what identifies a work that stands alone: its publisher, place, extent and carrier."""

import re
from functools import lru_cache

from editdesk.matching.extents import carrier_of
from editdesk.matching.judging import evidence
from editdesk.matching.judging.container_evidence import abbreviates, is_acronym
from editdesk.matching.judging.evidence import Evidence
from editdesk.matching.judging.profile import Profile
from editdesk.matching.languages import only_one_is_latin
from editdesk.matching.vocabulary import ORGANISATION_WORDS, PLACE_WORDS
from editdesk.model.text import words

_LONGEST = 300
_NOT_KNOWN = re.compile(r"\W*(?:s\W*[nl]|n\W*p|o\W*[ov]|[\w ]*(?:not identified|unknown))\W*", re.I)
_STAND_IN = re.compile(
    r"^\W*(?:the )?author\W*$|\bprinted (?:by|at)\b|\bprinters?\b|\bprint(?:ing|\.) off|stationery off|\bg\W*p\W*o\b"
    r"|\bthe (?:association|bureau|college|commission|committee|council|department|dept|institute|museum|office"
    r"|society)\W*(?:[;:,]|$)",
    re.I,
)
"""A printer, or "The Society" for the body that wrote the book."""
_FRAGMENT = 10  # Pages. So few are more often what is left of "2 p. l., 359 p." than a whole book.
_UNNUMBERED_PAGES = 2
_LIKE_LENGTHS = 0.9


def book_evidence(a: Profile, b: Profile) -> list[Evidence]:
    """Nothing for a work in a journal or a book, since journals change hands and come out in several carriers."""
    if "container" in a.values or "container" in b.values:
        return []
    publisher, place = _publisher(a, b), _place(a, b)
    extent = _extent(a, b)
    rest_agrees = place is evidence.SAME_PLACE and extent in (evidence.SAME_EXTENT, evidence.SAME_VOLUME_COUNT)
    if publisher is evidence.PUBLISHERS_DIFFER and (rest_agrees or a.provisional or b.provisional):
        publisher = evidence.PUBLISHED_OTHERWISE
    return [each for each in (publisher, place, extent, _carrier(a, b)) if each]


def may_be_dated_by_copyright(a: Profile, b: Profile, found: list[Evidence]) -> bool:
    """Whether two books dated a year apart may be one. A body's yearly report often keeps its length, so it is not."""
    if evidence.SAME_PUBLISHER not in found or evidence.SAME_EXTENT not in found or not a.extent.is_distinctive:
        return False
    return all(each.text("work_type") == "book" and not all(one.is_body for one in each.people) for each in (a, b))


def _publisher(a: Profile, b: Profile) -> Evidence | None:
    x, y = _stated(a, "publisher"), _stated(b, "publisher")
    if not x or not y:
        return None
    if x == y or _telling(x) == _telling(y) or _share_a_word(x, y) or is_acronym(x, y) or is_acronym(y, x):
        return evidence.SAME_PUBLISHER
    if _share_a_word(x, _after_place(b)) or _share_a_word(y, _after_place(a)):
        return evidence.SAME_PUBLISHER
    if _STAND_IN.search(x) or _STAND_IN.search(y) or _is_a_creator(x, a, b) or _is_a_creator(y, a, b):
        return evidence.PUBLISHER_STANDS_IN
    return evidence.PUBLISHERS_DIFFER


def _stated(record: Profile, field: str) -> str:
    text = record.text(field)[:_LONGEST]
    return "" if _NOT_KNOWN.fullmatch(text) else text


@lru_cache(maxsize=4096)
def _telling(name: str) -> tuple[str, ...]:
    """Without initials, if there is more: "J. Wiley" is not "J. Murray"."""
    found = [word for word in words(name) if word not in ORGANISATION_WORDS]
    return tuple([word for word in found if len(word) > 1 or not word.isascii()] or found)


def _share_a_word(a: str, b: str) -> bool:
    x, y = _telling(a), _telling(b)
    return any(p[0] == q[0] and abbreviates(p, q) for p in x for q in y)


def _after_place(record: Profile) -> str:
    """Where a publisher stands that was keyed with the place, as in "Leeds : Weir Press"."""
    return record.text("place")[:_LONGEST].partition(":")[2]


def _is_a_creator(publisher: str, *records: Profile) -> bool:
    return any(_share_a_word(publisher, " ".join(one.family)) for each in records for one in each.everyone)


def _place(a: Profile, b: Profile) -> Evidence | None:
    x, y = ([word for word in words(_stated(record, "place")) if word not in PLACE_WORDS] for record in (a, b))
    if not x or not y or only_one_is_latin(x[0], y[0]):
        return None
    if any(p[0] == q[0] and abbreviates(p, q) for p, q in (*((x[0], q) for q in y), *((p, y[0]) for p in x))):
        return evidence.SAME_PLACE
    return evidence.PLACES_DIFFER


def _extent(a: Profile, b: Profile) -> Evidence | None:
    x, y = a.extent, b.extent
    if x.pages and y.pages:
        fewer, more = sorted((x.pages, y.pages))
        if fewer == more:
            return evidence.SAME_EXTENT
        if more - fewer <= _UNNUMBERED_PAGES:
            return evidence.EXTENTS_ALIKE
        if fewer < _FRAGMENT:
            return None
        if 2 * fewer < more and not (a.provisional or b.provisional):
            return evidence.EXTENTS_FAR_APART
        return evidence.EXTENTS_DIFFER if fewer < _LIKE_LENGTHS * more else None
    if x.volumes and x.volumes == y.volumes:
        return evidence.SAME_VOLUME_COUNT if x.volumes > 1 else evidence.EXTENTS_ALIKE
    return None


def _carrier(a: Profile, b: Profile) -> Evidence | None:
    x, y = carrier_of(a.values), carrier_of(b.values)
    if x == y:
        return None
    if x and y:
        return evidence.CARRIERS_DIFFER
    # Records of printed books seldom say so.
    return evidence.ONE_IS_ONLINE if "online" in (x, y) else None
