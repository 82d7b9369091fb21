"""Tells works from the other things that DSpace keeps as items, such as people and projects."""

import re
from collections.abc import Iterable

from editdesk.formats.dublin_core.terms import Statement, term_of
from editdesk.formats.streams.source import Source

_ENTITY_TYPE = ("dspace.entity.type", "relationship.type")
"""The second is that of DSpace 7's first releases."""
# Those of DSpace and DSpace-CRIS. A type of a site's own is taken for a work, so that none is lost.
_NOT_WORKS = re.compile(r"person|orgunit|project|funding|funder|equipment|event|journal(?:volume|issue)?", re.I)


def is_a_work(source: Source, place: str, statements: Iterable[Statement]) -> bool:
    """If it is not, a warning says that it is skipped."""
    said = {term_of(label): text.strip() for label, text in statements if text.strip()}
    kind = next((said[term] for term in _ENTITY_TYPE if term in said), "")
    if not kind and "person.familyname" in said and said.keys().isdisjoint(("date.issued", "type")):
        kind = "Person"
    if _NOT_WORKS.fullmatch(kind):
        source.skip(place, f"it is not a work (its type of entity in DSpace is {kind})")
        return False
    return True
