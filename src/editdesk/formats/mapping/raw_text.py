"""Recognises life dates, DOIs and whole numbers in raw text."""

import re

from editdesk.model.metadata.identifiers import as_printed, clean_doi, starts_a_doi

_LIFE_DATES = re.compile(r"(?<=\S), (\d{4}-(?:\d{4})?)\.?$")
_START = re.compile(r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|(?:info:|urn:)?doi[:/ ] ?)?10\.", re.I)


def with_dates_tagged(name: str) -> str:
    """A catalogue's heading, "Moor, Tom, 1920-1999", in our notation."""
    return _LIFE_DATES.sub(r" <dates: \1>", name)


def as_whole_number(text: str) -> str:
    """Programs that hold numbers as floats write the volume 12 as 12.0."""
    return text[:-2] if text.endswith(".0") and text[:-2].removeprefix("-").isdecimal() else text


def written_doi(text: str) -> str | None:
    """The DOI, if the text is one (bare, labelled or a link), not if it merely contains one."""
    return clean_doi(text) if is_meant_as_doi(text) else None


def is_meant_as_doi(text: str) -> bool:
    """Even if it is not clear where it ends."""
    return _START.match(as_printed(text[:200])) is not None and starts_a_doi(text)
