"""Says what the likeness of two titles shows."""

import re

from rapidfuzz.distance import Hamming, Indel, LCSseq

from editdesk.matching.judging import evidence
from editdesk.matching.judging.book_titles import in_one_printing
from editdesk.matching.judging.citation_evidence import CitationMatch
from editdesk.matching.judging.companions import companion_evidence
from editdesk.matching.judging.evidence import Evidence
from editdesk.matching.judging.profile import Profile, Title
from editdesk.matching.judging.word_differences import (
    Difference,
    are_opposed,
    capitalised,
    difference,
    names_a_part,
    tokens,
)
from editdesk.matching.languages import only_one_is_latin
from editdesk.matching.titles import is_generic, main_title, title_words, without_footnote_mark
from editdesk.matching.vocabulary import (
    ENGLISH_WORDS,
    NEGATIONS,
    NOTICES,
    OTHER_LANGUAGES_WORDS,
)
from editdesk.model.text import words

_NOTICE_FORMS = {
    "correction": re.compile(r"^erratum|\(vol\.? \w+, p+g?\.? ?\w+, \d{4}\)", re.I),
    "supplement": re.compile(
        r"^(?:replication |supporting )?(?:data(?: ?set)?|code|information) (?:for|from) ?[:\"“]", re.I
    ),
}
_NAMES_A_YEAR = re.compile(r"\b(?:1[89]|20)\d\d\b|\bannual\b", re.I)


_WITHOUT_PLACE = {
    evidence.TITLE_REWORDED: (CitationMatch.WORK, evidence.TITLE_REWORDED_UNPLACED),
    evidence.ONE_LETTER_DIFFERS: (CitationMatch.ISSUE, evidence.ONE_LETTER_UNPLACED),
    evidence.TITLE_CUT: (CitationMatch.ISSUE, evidence.TITLE_CUT_UNPLACED),
    evidence.TITLE_RESEMBLES: (CitationMatch.WORK, evidence.TITLE_RESEMBLES_UNPLACED),
    evidence.TITLE_TRANSLATED: (CitationMatch.WORK, evidence.TITLES_DIFFER),
    evidence.FIGURES_DIFFER: (CitationMatch.WORK, evidence.NUMBERS_DIFFER),
    evidence.PART_DROPPED: (CitationMatch.PAGE, evidence.PART_UNSTATED),
    evidence.GENERIC_TITLE: (CitationMatch.PAGE, evidence.GENERIC_TITLE_UNPLACED),
    evidence.NO_TITLE: (CitationMatch.WORK, evidence.NO_TITLE_UNPLACED),
}
"""For weak evidence: the citation match that it needs, and what it becomes without one."""
_CONTRADICTING = (evidence.NOTICE, evidence.NUMBERS_DIFFER, evidence.FIGURES_DIFFER)
_DECISIVE = (*_CONTRADICTING, evidence.PART_DROPPED)
_SELDOM_CUT_BELOW = 50  # Letters. A shorter title that ends as another word begins is whole: "Java", "JavaScript".
_STAND_ALONE = frozenset(("book", "report", "thesis"))


def may_agree(a: Profile, b: Profile) -> bool:
    """A quick filter that passes all titles that could match."""
    if a.translations or b.translations or a.provisional or b.provisional:
        return True
    x, y = a.title.letters, b.title.letters
    return LCSseq.similarity(x, y) >= 0.75 * min(len(x), len(y))


def title_evidence(a: Profile, b: Profile, place: CitationMatch) -> Evidence:
    found = _likeness(a.title, b.title)
    if found.weight < evidence.SAME_TITLE.weight:
        found = _without_footnote(a, b, found)
    if found.weight < evidence.TITLE_SPELLING.weight and found not in _DECISIVE:
        if (a.provisional or b.provisional) and _working_title(a, b):
            return evidence.SAME_WORKING_TITLE
        others = [(half, b.title) for half in a.translations] + [(a.title, half) for half in b.translations]
        others += zip(a.translations, b.translations[::-1], strict=False)
        found = max([found, *(_likeness(*pair) for pair in others)], key=lambda each: (each.weight, each.reason))
    if place is CitationMatch.PRINTING:
        found = in_one_printing(a, b, found)
    companion = companion_evidence(a, b, same_extent=place is CitationMatch.PRINTING)
    if companion and companion.weight <= found.weight and found is not evidence.TITLES_DIFFER:
        return companion
    lengthened = found in (evidence.TITLE_EXTENDED, evidence.TITLE_WORDS_ADDED)
    if lengthened and place < CitationMatch.PAGE and a.comes_in_sets and b.comes_in_sets:
        found = evidence.TITLE_REWORDED
    same_in_one_year = a.title.letters == b.title.letters and a.year == b.year
    if found is evidence.GENERIC_TITLE and same_in_one_year and _is_yearly(a) and _is_yearly(b):
        return evidence.COMMON_BOOK_TITLE
    needed, otherwise = _WITHOUT_PLACE.get(found, (CitationMatch.UNKNOWN, found))
    return found if place >= needed else otherwise


def _without_footnote(a: Profile, b: Profile, found: Evidence) -> Evidence:
    """What the titles show once one loses its footnote mark, if that is more than was `found`."""
    may_be_numbered = a.comes_in_editions or b.comes_in_editions
    unmarked = [
        (Title(text), other)
        for title, other in ((a.title, b.title), (b.title, a.title))
        if (text := without_footnote_mark(title.text, may_be_numbered)) != title.text
    ]
    if len(unmarked) != 1 or (better := _likeness(*unmarked[0])).weight <= found.weight:
        return found
    if found in _CONTRADICTING and better.weight < evidence.TITLE_SPELLING.weight:
        return found
    return evidence.TITLE_FOOTNOTED if better in (evidence.SAME_TITLE, evidence.SAME_SHORT_TITLE) else better


def _is_yearly(record: Profile) -> bool:
    """Whether its creator is unlikely to use its common title twice in a year, as with an annual report."""
    if not record.year or not record.people:
        return False
    return record.text("work_type") in _STAND_ALONE or bool(_NAMES_A_YEAR.search(record.title.text))


def _working_title(a: Profile, b: Profile) -> bool:
    pairs = [(x, y) for x in a.working_titles for y in (b.title, *b.working_titles)]
    pairs += [(a.title, y) for y in b.working_titles]
    return any(_likeness(*pair).weight >= evidence.TITLE_SPELLING.weight for pair in pairs)


def _likeness(a: Title, b: Title) -> Evidence:
    if not a.letters or not b.letters:
        return evidence.NO_TITLE
    if a.letters == b.letters:
        if a.generic or b.generic:
            return evidence.GENERIC_TITLE
        return evidence.SAME_TITLE if a.is_specific else evidence.SAME_SHORT_TITLE
    short, long = sorted((a, b), key=lambda title: (len(title.letters), title.letters))
    ratio = Indel.normalized_similarity(a.letters, b.letters)
    short_words, long_words = tokens(short.text), tokens(long.text)
    found = difference(short_words, long_words, capitalised(a.text) | capitalised(b.text))
    shared = 1 - len(found.left) / len(short_words)
    if shared < 0.6 and ratio < 0.7:
        return evidence.TITLE_TRANSLATED if _in_two_languages(short, long) else evidence.TITLES_DIFFER
    if _notices(short, found.left_edges) != _notices(long, found.right_edges):
        return evidence.NOTICE
    if found.relabelled:
        return evidence.NUMBERS_DIFFER if found.other_part or ratio < 0.9 else evidence.FIGURES_DIFFER
    if short.generic:
        return evidence.TITLE_RESEMBLES if found.left else evidence.GENERIC_TITLE
    if not found.left and not found.right:
        return evidence.TITLE_SPELLING
    if found.left and found.right:
        if long.letters.startswith(short.letters) and short.is_specific:  # Cut off in the middle of a word.
            return evidence.TITLE_CUT if len(short.letters) < _SELDOM_CUT_BELOW else evidence.TITLE_EXTENDED
        if short.is_specific and _differ_in_one_letter(found.left, found.right):
            return evidence.ONE_LETTER_DIFFERS
        return evidence.TITLE_REWORDED if ratio >= 0.8 else evidence.TITLE_RESEMBLES
    return _with_extra_words(found, short, long, ratio)


def _differ_in_one_letter(left: list[str], right: list[str]) -> bool:
    """Not in a script where one sign is a syllable or a word."""
    x, y = "".join(left), "".join(right)
    return len(x) == len(y) and x < "\u0e00" and Hamming.distance(x, y) == 1 and not are_opposed(x, y)


def _with_extra_words(found: Difference, short: Title, long: Title, ratio: float) -> Evidence:
    if any(map(names_a_part, found.left_edges + found.right_edges)):
        return evidence.PART_DROPPED
    if not NEGATIONS.isdisjoint(found.left + found.right) and found.inside:
        return evidence.TITLE_REWORDED
    if found.inside:
        return (
            evidence.TITLE_WORDS_ADDED
            if ratio >= 0.9
            else evidence.TITLE_REWORDED
            if ratio >= 0.7
            else evidence.TITLE_RESEMBLES
        )
    if "".join(title_words(main_title(long.text))) == short.letters or is_generic(found.left + found.right):
        return evidence.SUBTITLE_DROPPED
    return evidence.TITLE_EXTENDED if short.is_specific else evidence.SHORT_TITLE_EXTENDED


def _notices(title: Title, own_edges: list[list[str]]) -> set[str]:
    """The kinds of notice, such as correction or reply, that its extra first or last words announce."""
    kinds = {kind for kind, pattern in _NOTICE_FORMS.items() if pattern.search(title.text)}
    for run in own_edges:
        signs = [*(run if len(run) <= 4 else run[:1]), "".join(run[:2]), "".join(run[-2:])]
        kinds.update(NOTICES[sign] for sign in signs if sign in NOTICES)
    return kinds


def _in_two_languages(a: Title, b: Title) -> bool:
    if a.text.startswith("[") != b.text.startswith("[") or only_one_is_latin(a.letters, b.letters):
        return True
    (english, other), (english_too, other_too) = map(_language_signs, (a, b))
    return (english > other and other_too > english_too) or (other > english and english_too > other_too)


def _language_signs(title: Title) -> tuple[int, int]:
    found = words(title.text)
    has_accents = not title.text.isascii() and any(sign.isalpha() and not sign.isascii() for sign in title.text)
    return len(ENGLISH_WORDS.intersection(found)), len(OTHER_LANGUAGES_WORDS.intersection(found)) + has_accents
