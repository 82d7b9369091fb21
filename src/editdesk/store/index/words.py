"""Which words of a record go into the search index. They are folded here, so that both databases find the same.

Every field goes in by the shape of its value, not by its declaration. So declarations can change with no new index.
"""

import re
from functools import lru_cache
from typing import Any
from zlib import crc32

from editdesk.model.markup import without_markup
from editdesk.model.metadata.field_set import label_key
from editdesk.model.metadata.fields import Values, items_in
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.identifiers import compact_isbn
from editdesk.model.metadata.people import Name
from editdesk.model.search.letters import signs_in
from editdesk.model.search.readings import LONGEST_WORD, indexed_readings, search_words
from editdesk.model.text import words
from editdesk.store.engines.backend import LABELLED, Document

EDGE = "_"
"""The mark before and after each value. It keeps a phrase within one value, and lets a query ask for a whole one."""
ORCID = "__orcid"
"""The mark before an ORCID."""
ONE_WORD = ("work_type", "publication_status")
"""The fields that are indexed as their `exact_word`."""
UNINDEXED = frozenset({"visibility", "embargo_until", "parent", "confidential", "authority"})
"""They say who may see a record, and have filters of their own."""

AWARD = "__award"
"""The mark before an award, which keeps it from passing for a funder."""
_MOST_FAMILY_WORDS = 4
_LONGEST_EXACT_WORD = 500
"""PostgreSQL refuses a word of over 2,046 bytes."""
_GIVEN_FIRST = "__given"
"""Keeps a name in running order from passing for one that starts with its family name."""
_BETWEEN = f" {EDGE} "
_REREAD = "__reread"
"""Ends another reading of a value, and keeps that from passing for a whole value."""
_MOST_REMEMBERED, _LONGEST_REMEMBERED = 8192, 60
_FORENAME = re.compile(r"\w\w")


@lru_cache(maxsize=256)
def exact_word(value: str) -> str:
    """One word for a whole value, which no typed word can match by chance."""
    return "_" + "_".join(words(value))[:_LONGEST_EXACT_WORD]


def value_words(text: str) -> str:
    """Its words and then a mark for its signs, if it has any. That tells A+ from A when a whole value is asked for."""
    return _with_signs(" ".join(search_words(text)), without_markup(text))


def affiliations_of(field: str) -> str:
    """The part that holds the affiliations of a field's people."""
    return f"{field}.at"


def details_of(field: str) -> str:
    """The part that holds the roles and life dates of a field's people, so that those do not pass for names."""
    return f"{field}.details"


def name_start(family_words: int) -> str:
    """The mark before a name, which tells where its forenames begin. An organisation has no family words."""
    return EDGE if family_words == 1 else f"__family{min(family_words, _MOST_FAMILY_WORDS)}"


def funding_words(funding: Funding) -> list[str]:
    """One entry for the funder and one for the award."""
    funder = [value_words(funding.funder)] if funding.funder else []
    return [*funder, f"{AWARD} {value_words(funding.award)}"] if funding.award else funder


def label_part(key: str) -> str:
    """The part that holds the words under a label of `extra`, given its `label_key`."""
    return LABELLED + key[:LONGEST_WORD]


def field_of(part: str) -> str:
    return part.partition(".")[0]


def document_of(values: Values) -> Document:
    parts: dict[str, list[str]] = {}
    document = {}
    for field, value in values.items():
        if field in ONE_WORD:
            document[field] = exact_word(value)
        elif field == "published_date":
            document[field] = _short_readings(value[:4])[0]
        elif field in UNINDEXED or value is True:
            continue
        elif isinstance(value, str):
            document[field] = f"{EDGE} {_entry(value)} {EDGE}"
        elif field == "extra":
            _add_extra(parts, value)
        else:
            _add_items(parts, field, items_in(value))
    return document | {part: f"{EDGE} {_BETWEEN.join(items)} {EDGE}" for part, items in parts.items() if items}


def _add_extra(parts: dict[str, list[str]], extra: dict[str, list[str]]) -> None:
    parts["extra"] = []
    for label, texts in extra.items():
        indexed = [*map(_entry, texts)]
        parts["extra"] += indexed
        parts.setdefault(label_part(label_key(label)), []).extend(indexed)


def _add_items(parts: dict[str, list[str]], field: str, items: list[Any]) -> None:
    indexed = parts[field] = []
    if field == "isbn":
        items = [*items, *filter(None, map(compact_isbn, items))]
    for item in items:
        if isinstance(item, str):
            indexed.append(_entry(item))
        elif is_funding(item):
            funding = Funding.of(item)
            others = [other for text in (funding.funder, funding.award) for other in _short_readings(text)[1:]]
            indexed.append(_BETWEEN.join(funding_words(funding)) + _reread(others))
        elif isinstance(item, dict):
            name = Name.of(item)
            indexed += _name_items(name)
            if name.affiliations:
                parts.setdefault(affiliations_of(field), []).extend(map(_entry, name.affiliations))
            if name.role or name.dates:
                parts.setdefault(details_of(field), []).append(
                    _BETWEEN.join(_short_readings(f"{name.role} {name.dates}"))
                )


def _name_items(name: Name) -> list[str]:
    items: list[str] = []
    ending = ""
    givens, has_forename = _given_readings(name.given)
    for family, marked in _family_readings(name.family, name.organisation):
        for given in givens:
            items.append(f"{marked} {given}{ending}")
            if has_forename:
                items.append(f"{_GIVEN_FIRST} {given} {family}")
            ending = f" {_REREAD}"
    if name.orcid:
        items.append(f"{ORCID} {' '.join(search_words(name.orcid))}")
    return items


@lru_cache(maxsize=2 * _MOST_REMEMBERED)
def _family_readings(family: str, organisation: str) -> list[tuple[str, str]]:
    """Each as it is, and behind its `name_start` where the edge of the value does not serve for that."""
    found = []
    for reading in _readings_of(family or organisation):
        start = name_start(len(reading.split()) if family else 0)
        found.append((reading, reading if start == EDGE else f"{start} {reading}"))
    return found


@lru_cache(maxsize=_MOST_REMEMBERED)
def _given_readings(given: str) -> tuple[list[str], bool]:
    """The readings of a given name, and whether it is more than initials."""
    return _readings_of(given), _FORENAME.search(given) is not None


def _readings_of(text: str) -> list[str]:
    return indexed_readings(without_markup(text))


_short_readings = lru_cache(maxsize=_MOST_REMEMBERED)(_readings_of)
"""For years, roles and the like, which often recur."""


def _entry(text: str) -> str:
    """As `value_words`, followed by its other readings. Short values often recur, and are remembered."""
    return _remembered_entry(text) if len(text) <= _LONGEST_REMEMBERED else _new_entry(text)


def _new_entry(text: str) -> str:
    plain = without_markup(text)
    first, *others = indexed_readings(plain)
    return _with_signs(first, plain) + _reread(others) if others else _with_signs(first, plain)


_remembered_entry = lru_cache(maxsize=_MOST_REMEMBERED)(_new_entry)


def _reread(others: list[str]) -> str:
    return "".join([f"{_BETWEEN}{spaced} {_REREAD}" for spaced in others])


def _with_signs(spaced: str, plain: str) -> str:
    signs = signs_in(plain)
    return f"{spaced} __{crc32(signs) & 0xFFFF}" if signs else spaced
