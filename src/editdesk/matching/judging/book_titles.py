"""Compares the titles of two books with one year and extent, which two cataloguers may have copied from one page."""

from editdesk.matching.judging import evidence
from editdesk.matching.judging.evidence import Evidence
from editdesk.matching.judging.profile import Profile, Title
from editdesk.matching.judging.word_differences import capitalised, difference, names_among, tokens, unexplained
from editdesk.matching.titles import main_title, title_words
from editdesk.matching.vocabulary import NEGATIONS

_LOOSE = (
    evidence.TITLE_REWORDED,
    evidence.TITLE_RESEMBLES,
    evidence.TITLES_DIFFER,
    evidence.TITLE_TRANSLATED,
    evidence.GENERIC_TITLE,
)
_LENGTHENED = (evidence.SHORT_TITLE_EXTENDED, evidence.TITLE_WORDS_ADDED, evidence.TITLE_ABRIDGED)


def in_one_printing(a: Profile, b: Profile, found: Evidence) -> Evidence:
    """Revises what was `found` of the titles. A usual extent, such as 32 pages, makes up for no difference."""
    is_distinctive = a.extent.is_distinctive and b.extent.is_distinctive
    if found is evidence.TITLE_CUT or (found is evidence.ONE_LETTER_DIFFERS and not is_distinctive):
        return evidence.TITLE_REWORDED
    # A comment on a book would not have the book's own extent.
    if found in _LOOSE or (found is evidence.NOTICE and is_distinctive):
        x, y = sorted((a.title, b.title), key=lambda title: title.text)
        found = _as_copied(x, y, is_distinctive) or found
    is_brief = not all(each.title.is_specific or each.title.generic for each in (a, b))
    return evidence.TITLE_REWORDED if found in _LENGTHENED and is_brief and not is_distinctive else found


def _as_copied(a: Title, b: Title, is_distinctive: bool) -> Evidence | None:
    """Cataloguers abbreviate words and leave out parts of a long title, and may take a subtitle from the cover."""
    found = difference(tokens(a.text), tokens(b.text), capitalised(a.text) | capitalised(b.text))
    if found.relabelled or not NEGATIONS.isdisjoint(found.left + found.right):
        return None
    left, right = unexplained(found, (a.text, b.text))
    if not left or not right:
        return evidence.TITLE_ABRIDGED
    if names_among(left, a.text) and names_among(right, b.text):  # As for a series with a book on each county.
        return None
    x, y = ("".join(title_words(main_title(title.text))) for title in (a, b))
    return evidence.SUBTITLE_REWORDED if x == y and is_distinctive else None
