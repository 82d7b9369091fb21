"""Finding a phrase in a file's text, whatever its case, accents, ligatures and line ends."""

import re

from editdesk.model.text import fold

_BROKEN_WORD = r"(?:-\n|(?<=-)\n)?"
"""A line may end inside a word, with a hyphen that is added or with one of the word's own."""


def spans_of(sought: str, text: str) -> list[tuple[int, int]]:
    """Where each match starts and ends in the text as it is written."""
    pattern = r"\s+".join(_BROKEN_WORD.join(map(re.escape, word)) for word in fold(sought).split())
    if not pattern or not re.search(pattern, fold(text)):
        return []
    pieces = [fold(character) for character in text]
    places = [place for place, piece in enumerate(pieces) for _ in piece]
    return [(places[found.start()], places[found.end() - 1] + 1) for found in re.finditer(pattern, "".join(pieces))]
