"""Tells what a source's notes, counts of pages and words about peer review say."""

import re

from editdesk.formats.mapping.raw_text import as_whole_number
from editdesk.model.metadata.fields import Values

# What databases and reference managers put in notes: their own bookkeeping, and the user's notes in HTML.
_NOT_ABOUT_THE_WORK = re.compile(
    r"(?:export date|cited by|times cited|total times cited|cited reference count|accession number)\b"
    r"|correspondence address|L\d{7,}$|<(?:p|div|h\d)\b|shortened by [\d,]+ fields? to fit MARC",
    re.I,
)
_PAGES = re.compile(r"([0-9]{1,9})(?: ?(?:pages?|pp?\.?))?")
_WITH_THOUSANDS = re.compile(r"([1-9]\d?)[,.\s](\d{3})")
_REVIEWED = re.compile(r"yes|y|true|1|x|on|(?:.*/)?(?:peer[ _-]?reviewed|refereed)", re.I)


def is_note(text: str) -> bool:
    """Whether it is one line about the work."""
    return "\n" not in text and not _NOT_ABOUT_THE_WORK.match(text)


def joined_notes(values: Values) -> str:
    """For a format that has one note. Empty if it would not be read back as a note."""
    return joined if is_note(joined := "; ".join(values.get("note", ()))) else ""


def has_one_note(values: Values) -> bool:
    """Whether `joined_notes` is read back as just what the record has."""
    return len(values.get("note", ())) == 1 and bool(joined_notes(values))


def as_extent(text: str) -> str:
    """A bare number gets its unit. Pages are whole, so a point or a comma in it can only mark the thousands."""
    count = "".join(found.groups()) if (found := _WITH_THOUSANDS.fullmatch(text)) else as_whole_number(text)
    return f"{count} page{'s' * (count != '1')}" if count.isdecimal() else text


def page_count(extent: str) -> str:
    """Empty if the extent says anything else."""
    return found[1] if (found := _PAGES.fullmatch(extent)) else ""


def is_page_count(extent: str) -> bool:
    """Whether it is read back from its number alone."""
    return as_extent(page_count(extent)) == extent


def says_reviewed(text: str) -> bool:
    return bool(_REVIEWED.fullmatch(text))
