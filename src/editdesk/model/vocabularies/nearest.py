"""Which of a vocabulary's terms a misspelt text is nearest to."""

from collections.abc import Iterable

from rapidfuzz import fuzz, process

from editdesk.model.text import fold
from editdesk.model.vocabularies.names import name_key

_NEAR = 80
"""The least similarity, out of 100."""


class Spellings:
    def __init__(self, terms: Iterable[tuple[str, str, str]]) -> None:
        """Takes the value, the label and the code of each term."""
        self._values: dict[str, str] = {}
        for value, label, code in terms:
            # Many schemes write the code into the label, where people leave it out.
            bare = label.removeprefix(f"{code} ").removesuffix(f": {code}") if code else label
            for text in {value, label, bare}:
                self._values.setdefault(fold(text), value)
        self._texts = list(self._values)

    def nearest(self, text: str) -> str | None:
        found = process.extractOne(name_key(text), self._texts, scorer=fuzz.ratio, score_cutoff=_NEAR)
        return self._values[found[0]] if found else None
