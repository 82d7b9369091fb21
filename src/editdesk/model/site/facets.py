"""The ways in which the public catalogue is browsed, narrowed, and divided into sets for harvesters."""

import re
from collections.abc import Iterable
from enum import StrEnum
from hashlib import blake2b
from typing import NamedTuple

from editdesk.model.metadata.field_text import plain_text
from editdesk.model.metadata.fields import Values, items_in
from editdesk.model.query import ALIASES, Term

UNDATED = "undated"
"""The year of a record that has none."""
_YEAR = re.compile(r"[0-9]{4}")
_PLAIN_WORD = re.compile(r"[a-z0-9_]{1,60}")


class Facet(StrEnum):
    YEAR = "year"
    TYPE = "type"
    COLLECTION = "collection"
    SUBJECT = "subject"
    CREATOR = "creator"

    @property
    def field_name(self) -> str:
        return ALIASES.get(self, self.value)

    def term_for(self, value: str) -> Term:
        """The term of a query that finds the records under one of its values."""
        if self is not Facet.YEAR:
            return Term(self.field_name, value, whole=True)
        return Term("missing", self.field_name) if value == UNDATED else Term(self.field_name, value)


class Heading(NamedTuple):
    facet: Facet
    value: str


NARROWING = (Facet.YEAR, Facet.TYPE, Facet.COLLECTION, Facet.SUBJECT)
"""Those that a search offers."""
OF_SETS = (Facet.TYPE, Facet.COLLECTION)

Headings = dict[str, list[str]]
"""A record's values by facet."""

_WITH_TEXTS = [(facet.value, facet.field_name) for facet in Facet if facet is not Facet.YEAR]


def headings_of(values: Values) -> Headings:
    year = _YEAR.match(values.get("published_date", ""))
    headings = {Facet.YEAR.value: [year[0] if year else UNDATED]}
    for facet, field_name in _WITH_TEXTS:
        if field_name in values:
            headings[facet] = list(dict.fromkeys(filter(None, map(plain_text, items_in(values[field_name])))))
    return headings


def set_spec(facet: Facet, value: str) -> str:
    """A set's name in OAI-PMH. A collection's is a hash, since a deleted record keeps it, even after a redaction."""
    is_plain = facet is Facet.TYPE and _PLAIN_WORD.fullmatch(value)
    return f"{facet}-{value if is_plain else blake2b(value.encode(), digest_size=6).hexdigest()}"


def sets_of(headings: Headings) -> list[str]:
    return [set_spec(facet, value) for facet in OF_SETS for value in headings.get(facet, ())]


def terms_for(headings: Iterable[Heading]) -> list[Term]:
    return [facet.term_for(value) for facet, value in headings]
