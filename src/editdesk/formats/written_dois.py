"""Tells a DOI from the other things that a field for any identifier or address may hold."""

import re

from editdesk.model.metadata.identifiers import clean_doi

_START = re.compile(r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|(?:info:|urn:)?doi[:/ ] ?)?10\.", re.I)


def written_doi(text: str) -> str | None:
    """The DOI, if the text is one: bare, labelled or as a link. Not one that stands in a citation or a page's path."""
    return clean_doi(text) if _START.match(text) else None
