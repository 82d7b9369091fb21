"""Tells works from the other things that DSpace keeps as items, such as people and projects."""

from collections.abc import Iterable

from editdesk.formats.streams.source import Source

ENTITY_LABELS = ("dspace.entity.type", "relationship.type")
"""The second is that of DSpace 7's first releases."""
# Those of DSpace and DSpace-CRIS. A type of a site's own is taken for a work, so that none is lost.
_NOT_WORKS = frozenset(
    {"person", "orgunit", "project", "funding", "funder", "equipment", "event", "journal", "journalvolume"}
    | {"journalissue"}
)


def is_a_work(source: Source, place: str, statements: Iterable[tuple[str, str]]) -> bool:
    """If it is not, a warning says that it is skipped."""
    for label, text in statements:
        if label.lower().startswith(ENTITY_LABELS) and text.strip().lower() in _NOT_WORKS:
            source.skip(place, f"it is not a work (its type of entity in DSpace is {text.strip()})")
            return False
    return True
