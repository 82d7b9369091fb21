"""Lets strong agreement elsewhere make up for a field that is missing, or that differs for a known cause."""

from editdesk.matching.judging import evidence
from editdesk.matching.judging.citation_evidence import CitationMatch
from editdesk.matching.judging.creator_evidence import AGREEING_CREATORS
from editdesk.matching.judging.evidence import Evidence
from editdesk.matching.judging.profile import Profile
from editdesk.matching.vocabulary import COLLECTION_WORDS
from editdesk.model.text import words

_LONG_TITLE = 40  # Letters. Nobody is likely to use so long a title twice.


def outweighed(a: Profile, b: Profile, place: CitationMatch, found: list[Evidence]) -> list[Evidence]:
    """`found` starts with the evidence of the titles and that of the creators."""
    title, creators, *rest = found
    if title.weight < evidence.TITLE_EXTENDED.weight:
        return found
    if bool(a.year) != bool(b.year) and _needs_no_year(a, b, found):
        rest.insert(0, evidence.YEAR_NOT_NEEDED)
    if (
        evidence.LANGUAGES_DIFFER in rest
        and place is CitationMatch.PRINTING
        and a.title.is_specific
        and b.title.is_specific
    ):
        rest[rest.index(evidence.LANGUAGES_DIFFER)] = evidence.LANGUAGE_MISTAKEN
    return [title, _creators(a, b, place, creators, rest), *rest]


def _needs_no_year(a: Profile, b: Profile, found: list[Evidence]) -> bool:
    """Whether the rest leaves no room for a column or a book that comes out again under one title."""
    if evidence.SAME_VOLUME in found or evidence.SAME_EXTENT in found:
        return True
    if a.comes_in_editions or b.comes_in_editions:
        return False
    by_several = min(len(a.people), len(b.people)) > 1 and a.title.is_specific and b.title.is_specific
    return any(each in found for each in AGREEING_CREATORS) and (by_several or _have_long_titles(a, b))


def _creators(a: Profile, b: Profile, place: CitationMatch, creators: Evidence, rest: list[Evidence]) -> Evidence:
    if creators is evidence.CREATORS_DIFFER:
        if place is CitationMatch.WORK:
            return evidence.CREDITED_OTHERWISE
        if place is CitationMatch.PRINTING and _rules_out_another_author(a, b, rest):
            return evidence.PEN_NAME
    elif creators in (evidence.NO_CREATORS, evidence.ONLY_A_BODY) and a.title.is_specific and b.title.is_specific:
        one_imprint = evidence.SAME_YEAR in rest and evidence.SAME_PUBLISHER in rest and _have_long_titles(a, b)
        in_one_issue = place is CitationMatch.ISSUE and evidence.SAME_CONTAINER in rest
        if in_one_issue or one_imprint or place is CitationMatch.PRINTING:
            return evidence.CREATORS_NOT_NEEDED
    return creators


def _rules_out_another_author(a: Profile, b: Profile, found: list[Evidence]) -> bool:
    """Two authors in one series may both have "Selected poems" of 96 pages."""
    if evidence.SAME_PUBLISHER not in found or evidence.SAME_EXTENT not in found:
        return False
    if not COLLECTION_WORDS.isdisjoint(words(f"{a.title.text} {b.title.text}")):
        return _have_long_titles(a, b)
    return a.extent.is_distinctive or (a.title.is_specific and b.title.is_specific)


def _have_long_titles(a: Profile, b: Profile) -> bool:
    return min(len(a.title.letters), len(b.title.letters)) >= _LONG_TITLE
