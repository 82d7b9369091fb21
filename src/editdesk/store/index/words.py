"""Which words of a record go into the search index. They are folded here, so that both databases find the same.

Every field goes in by the shape of its value, not by its declaration. So declarations can change with no new index.
"""

import re
from functools import lru_cache
from string import ascii_letters, digits, whitespace
from typing import Any
from zlib import crc32

from editdesk.model.metadata.field_set import label_key
from editdesk.model.metadata.fields import Values, items_in
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.identifiers import compact_isbn
from editdesk.model.metadata.people import Name
from editdesk.model.text import fold, spaced_words, words
from editdesk.store.engines.backend import LABELLED, Document

LONGEST_WORD = 64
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
_SHAPES = b"x" * 32 + b" " + b"x" * 223
"""Turns every byte but a space into an x."""
_TOO_LONG = b"x" * (LONGEST_WORD + 1)
# Double quotes do not count as signs, since a query cannot hold them.
_NO_ASCII_SIGNS = f'{ascii_letters}{digits}{whitespace}"'.encode()
_NO_SIGNS = re.compile(r'[^\W_]|[\s"“”]')
_FORENAME = re.compile(r"\w\w")


def search_words(text: str) -> list[str]:
    return [word[:LONGEST_WORD] for word in words(text)]


@lru_cache(maxsize=256)
def exact_word(value: str) -> str:
    """One word for a whole value, which no typed word can match by chance."""
    return "_" + "_".join(words(value))[:_LONGEST_EXACT_WORD]


def value_words(text: str) -> str:
    """Its words and then a mark for its signs, if it has any. That tells C++ from C when a whole value is asked for."""
    signs = text.encode().translate(None, _NO_ASCII_SIGNS) if text.isascii() else _NO_SIGNS.sub("", fold(text)).encode()
    return f"{_indexed(text)} __{crc32(signs) & 0xFFFF}" if signs else _indexed(text)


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
            document[field] = _indexed(value[:4])
        elif field in UNINDEXED or value is True:
            continue
        elif isinstance(value, str):
            document[field] = f"{EDGE} {value_words(value)} {EDGE}"
        elif field == "extra":
            _add_extra(parts, value)
        else:
            _add_items(parts, field, items_in(value))
    return document | {part: f"{EDGE} {_BETWEEN.join(items)} {EDGE}" for part, items in parts.items() if items}


def _add_extra(parts: dict[str, list[str]], extra: dict[str, list[str]]) -> None:
    parts["extra"] = []
    for label, texts in extra.items():
        indexed = [*map(value_words, texts)]
        parts["extra"] += indexed
        parts.setdefault(label_part(label_key(label)), []).extend(indexed)


def _add_items(parts: dict[str, list[str]], field: str, items: list[Any]) -> None:
    indexed = parts[field] = []
    if field == "isbn":
        items = [*items, *filter(None, map(compact_isbn, items))]
    for item in items:
        if isinstance(item, str):
            indexed.append(value_words(item))
        elif is_funding(item):
            indexed += funding_words(Funding.of(item))
        elif isinstance(item, dict):
            name = Name.of(item)
            indexed += _name_items(name)
            if name.affiliations:
                parts.setdefault(affiliations_of(field), []).extend(map(value_words, name.affiliations))
            if name.role or name.dates:
                parts.setdefault(details_of(field), []).append(_indexed(f"{name.role} {name.dates}"))


def _name_items(name: Name) -> list[str]:
    whole = _indexed(f"{name.short} {name.given}")
    is_one_word = name.family.isascii() and name.family.isalpha()
    start = EDGE if is_one_word else name_start(len(words(name.family)))
    items = [whole if start == EDGE else f"{start} {whole}"]
    if _FORENAME.search(name.given):
        items.append(f"{_GIVEN_FIRST} {_indexed(f'{name.given} {name.family}')}")
    if name.orcid:
        items.append(f"{ORCID} {_indexed(name.orcid)}")
    return items


def _indexed(text: str) -> str:
    """The same words as `search_words`, joined, but nearly always without the cost of splitting the text."""
    spaced = spaced_words(text)
    if len(spaced) > LONGEST_WORD and _TOO_LONG in spaced.encode().translate(_SHAPES):
        return " ".join(search_words(text))
    return spaced
