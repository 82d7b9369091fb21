"""What two records' titles say of them."""

import re

from rapidfuzz.distance import Indel, LCSseq

from editdesk.matching import evidence as ev
from editdesk.matching.evidence import Evidence
from editdesk.matching.place_evidence import Place
from editdesk.matching.profile import Profile, Title
from editdesk.matching.titles import is_generic, main_title, title_words
from editdesk.matching.vocabulary import NOTICE_UNSPACED, NOTICE_WORDS
from editdesk.matching.wording import Difference, difference, names_a_part, tokens

_SPECIFIC = 24  # Bytes of UTF-8, which counts the denser scripts for more.
_CITES_THE_ORIGINAL = re.compile(r"\(vol\.? \w+, p+g?\.? ?\w+, \d{4}\)", re.I)
_NAMES_A_YEAR = re.compile(r"\b(?:1[89]|20)\d\d\b|\bannual\b", re.I)
_ENGLISH = frozenset(("the", "of", "and", "with", "for", "on", "to", "from", "by"))

_WITHOUT_PLACE = {
    ev.TITLE_REWORDED: (Place.WORK, ev.TITLE_REWORDED_UNPLACED),
    ev.TITLE_RESEMBLES: (Place.WORK, ev.TITLE_RESEMBLES_UNPLACED),
    ev.TITLE_TRANSLATED: (Place.WORK, ev.TITLES_DIFFER),
    ev.FIGURES_DIFFER: (Place.WORK, ev.NUMBERS_DIFFER),
    ev.PART_DROPPED: (Place.PAGE, ev.PART_UNSTATED),
    ev.GENERIC_TITLE: (Place.PAGE, ev.GENERIC_TITLE_UNPLACED),
    ev.NO_TITLE: (Place.WORK, ev.NO_TITLE_UNPLACED),
}
"""Weak findings: how closely the other fields must pin the records to one place, and what is left if they do not."""
_DECISIVE = (ev.NOTICE, ev.NUMBERS_DIFFER, ev.FIGURES_DIFFER, ev.PART_DROPPED)
_STAND_ALONE = frozenset(("book", "report", "thesis"))


def may_agree(a: Profile, b: Profile) -> bool:
    """A quick test that lets through all titles that could count for a pair."""
    if a.renderings or b.renderings or a.provisional or b.provisional:
        return True
    x, y = a.title.letters, b.title.letters
    return LCSseq.similarity(x, y) >= 0.75 * min(len(x), len(y))


def title_evidence(a: Profile, b: Profile, place: Place) -> Evidence:
    found = _likeness(a.title, b.title)
    if found.weight < ev.TITLE_SPELLING.weight and found not in _DECISIVE:
        others = [(half, b.title) for half in a.renderings] + [(a.title, half) for half in b.renderings]
        others += zip(a.renderings, b.renderings[::-1], strict=False)
        found = max([found, *(_likeness(*pair) for pair in others)], key=_rank)
    if (a.provisional or b.provisional) and found.weight < ev.SAME_WORKING_TITLE.weight and _working_title(a, b):
        return ev.SAME_WORKING_TITLE
    same_in_one_year = a.title.letters == b.title.letters and a.year == b.year
    if found is ev.GENERIC_TITLE and same_in_one_year and _one_a_year(a) and _one_a_year(b):
        return ev.COMMON_BOOK_TITLE
    needed, otherwise = _WITHOUT_PLACE.get(found, (Place.UNKNOWN, found))
    return found if place >= needed else otherwise


def _one_a_year(record: Profile) -> bool:
    """Whether its creator is unlikely to use its common title twice in a year, as with an annual report."""
    if not record.year or not record.people:
        return False
    return record.text("work_type") in _STAND_ALONE or bool(_NAMES_A_YEAR.search(record.title.text))


def _rank(found: Evidence) -> tuple[float, str]:
    return found.weight, found.reason


def _working_title(a: Profile, b: Profile) -> bool:
    pairs = [(x, y) for x in a.working_titles for y in (b.title, *b.working_titles)]
    pairs += [(a.title, y) for y in b.working_titles]
    return any(_likeness(*pair).weight >= ev.TITLE_SPELLING.weight for pair in pairs)


def _likeness(a: Title, b: Title) -> Evidence:
    if not a.letters or not b.letters:
        return ev.NO_TITLE
    if a.letters == b.letters:
        if a.generic or b.generic:
            return ev.GENERIC_TITLE
        return ev.SAME_TITLE if _is_specific(a) else ev.SAME_SHORT_TITLE
    short, long = sorted((a, b), key=lambda title: (len(title.letters), title.letters))
    ratio = Indel.normalized_similarity(a.letters, b.letters)
    short_words, long_words = tokens(short.text), tokens(long.text)
    found = difference(short_words, long_words)
    shared = 1 - len(found.left) / len(short_words)
    if shared < 0.6 and ratio < 0.7:
        return ev.TITLE_TRANSLATED if _in_two_languages(short, long) else ev.TITLES_DIFFER
    if _is_notice(found, short, long):
        return ev.NOTICE
    if found.relabelled:
        return ev.NUMBERS_DIFFER if found.other_part or ratio < 0.9 else ev.FIGURES_DIFFER
    if short.generic:
        return ev.TITLE_RESEMBLES if found.left else ev.GENERIC_TITLE
    if not found.left and not found.right:
        return ev.TITLE_SPELLING
    if found.left and found.right:
        if long.letters.startswith(short.letters) and _is_specific(short):  # Cut off in the middle of a word.
            return ev.TITLE_EXTENDED
        return ev.TITLE_REWORDED if ratio >= 0.8 else ev.TITLE_RESEMBLES
    return _with_extra_words(found, short, long, ratio)


def _with_extra_words(found: Difference, short: Title, long: Title, ratio: float) -> Evidence:
    if any(map(names_a_part, found.left_edges + found.right_edges)):
        return ev.PART_DROPPED
    if found.inside:
        return ev.TITLE_WORDS_ADDED if ratio >= 0.9 else ev.TITLE_REWORDED if ratio >= 0.7 else ev.TITLE_RESEMBLES
    if "".join(title_words(main_title(long.text))) == short.letters or is_generic(found.left + found.right):
        return ev.SUBTITLE_DROPPED
    return ev.TITLE_EXTENDED if _is_specific(short) else ev.SHORT_TITLE_EXTENDED


def _is_specific(title: Title) -> bool:
    return len(title.letters.encode(errors="replace")) >= _SPECIFIC


def _is_notice(found: Difference, a: Title, b: Title) -> bool:
    """Whether just one of them is headed or tailed as a piece about another."""
    marked = [
        bool(_CITES_THE_ORIGINAL.search(title.text)) or any(map(_marks_a_notice, edges))
        for title, edges in ((a, found.left_edges), (b, found.right_edges))
    ]
    return marked[0] != marked[1]


def _marks_a_notice(run: list[str]) -> bool:
    if "".join(run[:2]) in NOTICE_UNSPACED or "".join(run[-2:]) in NOTICE_UNSPACED:
        return True
    return run[0] in NOTICE_WORDS or (len(run) <= 4 and not NOTICE_WORDS.isdisjoint(run))


def _in_two_languages(a: Title, b: Title) -> bool:
    if a.text.startswith("[") != b.text.startswith("[") or (a.letters[0] < "\u0250") != (b.letters[0] < "\u0250"):
        return True
    return _ENGLISH.isdisjoint(title_words(a.text)) != _ENGLISH.isdisjoint(title_words(b.text))
