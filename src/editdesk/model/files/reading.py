"""What reading a PDF finds."""

from dataclasses import dataclass
from enum import StrEnum

PDF, PLAIN_TEXT = "application/pdf", "text/plain"
MOST_CHARACTERS = 2_000_000
"""The most that is kept of one file's text."""
FIRST_PAGES = 3
"""Those in which a title is looked for, since a cover page or two may come before it."""


class FileFault(StrEnum):
    EMPTY = "empty"
    DAMAGED = "damaged"
    LOCKED = "locked"
    WITHOUT_TEXT = "without_text"
    NOT_READ = "not_read"

    @property
    def in_words(self) -> str:
        """Completes "The file …"."""
        return _IN_WORDS[self]


_IN_WORDS = {
    FileFault.EMPTY: "is empty",
    FileFault.DAMAGED: "is damaged, or is not a PDF",
    FileFault.LOCKED: "is locked by a password",
    FileFault.WITHOUT_TEXT: "has no text, and may be a scan",
    FileFault.NOT_READ: "could not be read within the limits of time and memory",
}


@dataclass(frozen=True, slots=True)
class Reading:
    pages: int | None = None
    fault: FileFault | None = None
    texts: tuple[str, ...] = ()
    """Of each page. The last pages of a very long file are missing."""
    title: str | None = None
    doi: str | None = None
    """The title and the DOI are guessed from the text."""


def claims_to_be_pdf(name: str, media_type: str) -> bool:
    return media_type == PDF or name.lower().endswith(".pdf")
