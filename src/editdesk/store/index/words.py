"""Which words of a record go into the search index. They are folded here, so that both databases find the same."""

from functools import lru_cache
from typing import Any

from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.identifiers import compact_isbn
from editdesk.model.metadata.people import names_in
from editdesk.model.text import spaced_words, words
from editdesk.store.engines.backend import INDEXED_FIELDS, Document

LONGEST_WORD = 64
_SHAPES = b"x" * 32 + b" " + b"x" * 223
"""Turns every byte but a space into an x."""
_TOO_LONG = b"x" * (LONGEST_WORD + 1)


def search_words(text: str) -> list[str]:
    return [word[:LONGEST_WORD] for word in words(text)]


@lru_cache(maxsize=256)
def exact_word(value: str) -> str:
    """One word for a whole value, which no typed word can match by chance."""
    return "_" + "_".join(words(value))


def document_of(values: Values) -> Document:
    document = {}
    for field in filter(values.__contains__, INDEXED_FIELDS):
        value = values[field]
        if not isinstance(value, str):
            document[field] = _indexed(_repeated_text(field, value))
        elif field == "work_type" or field == "publication_status":
            document[field] = exact_word(value)
        else:
            document[field] = _indexed(value[:4] if field == "published_date" else value)
    return document


def _indexed(text: str) -> str:
    """The same words as `search_words`, joined, but nearly always without the cost of splitting the text."""
    spaced = spaced_words(text)
    if len(spaced) > LONGEST_WORD and _TOO_LONG in spaced.encode().translate(_SHAPES):
        return " ".join(search_words(text))
    return spaced


def _repeated_text(field: str, value: Any) -> str:
    if field == "creators" or field == "contributor":
        return " ".join([f"{name.family} {name.given} {name.organisation} {name.orcid}" for name in names_in(value)])
    if field == "extra":
        return " ".join([text for texts in value.values() for text in texts])
    if field == "isbn":
        value = [*value, *filter(None, map(compact_isbn, value))]
    return " ".join(value)
