"""The texts by which records are sorted. They are made of folded words, so that both databases sort alike."""

from editdesk.store.engines.backend import LABELLED, Document
from editdesk.store.index.words import EDGE
from editdesk.store.tables.base import stored_json

SORT_COLUMNS = ("version_key", "title", "others")

_LENGTH = 60
_UNSORTED = ("description", "extra")


def sort_row(version_key: int, document: Document) -> tuple[int, str, str]:
    """In the order of SORT_COLUMNS."""
    others = {
        part: _start_of(spaced)
        for part, spaced in document.items()
        if part not in _UNSORTED and not part.startswith(LABELLED)
    }
    return version_key, others.pop("title", ""), stored_json(others)


def _start_of(spaced: str) -> str:
    """The start of the first value. A number there is padded, so that volume 9 comes before volume 10."""
    words = spaced[: 2 * _LENGTH].removeprefix(f"{EDGE} ").partition(f" {EDGE}")[0].split()
    if words and words[0].isdigit():
        words[0] = words[0].zfill(8)
    return " ".join(words)[:_LENGTH]
