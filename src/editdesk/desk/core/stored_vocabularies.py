"""The loaded vocabularies as `Terms` asks about them. What is looked up is remembered."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import TYPE_CHECKING

from editdesk.model.metadata.terms import Vocabulary, VocabularyTerm
from editdesk.model.vocabularies.names import NameRank, start_key, steps_of
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.vocabularies import browsing
from editdesk.store.queries.vocabularies.finding import (
    Wanted,
    change_mark,
    find_term,
    find_terms,
    is_loaded,
    terms_named,
)

if TYPE_CHECKING:
    from editdesk.model.vocabularies.nearest import Spellings

Reading = Callable[[], AbstractContextManager[Transaction]]
KeptSpellings = dict[str, tuple[int | None, "Spellings"]]
"""By vocabulary, each after the `change_mark` at which it was read."""


class StoredVocabularies:
    def __init__(self, reading: Reading, spellings: KeptSpellings) -> None:
        self.reading, self.spellings = reading, spellings
        self.found: dict[Wanted, VocabularyTerm | None] = {}
        self._loaded: dict[str, Vocabulary | None] = {}

    def loaded(self, name: str) -> Vocabulary | None:
        if name not in self._loaded:
            with self.reading() as db:
                self._loaded[name] = StoredVocabulary(self, name) if is_loaded(db, name) else None
        return self._loaded[name]

    def look_up(self, wanted: Collection[Wanted]) -> None:
        """Fill `found` for texts of any of the vocabularies, in one query."""
        if missing := {one for one in wanted if one not in self.found}:
            with self.reading() as db:
                terms = find_terms(db, missing)
            found = {one: VocabularyTerm(term.value, term.code, term.uri) for one, term in terms.items()}
            # What a text was read as is asked about next, when the values are checked.
            self.found |= (
                dict.fromkeys(missing) | found | {(name, term.value): term for (name, _), term in found.items()}
            )
            for name, _ in found:
                if not self._loaded.get(name):
                    self._loaded[name] = StoredVocabulary(self, name)


class StoredVocabulary:
    def __init__(self, vocabularies: StoredVocabularies, name: str) -> None:
        self._all, self._name = vocabularies, name
        self._nearest: dict[str, VocabularyTerm | None] = {}

    def find(self, texts: Collection[str]) -> Mapping[str, VocabularyTerm]:
        self._all.look_up([(self._name, text) for text in texts])
        return {text: term for text in texts if (term := self._all.found[self._name, text])}

    def nearest(self, text: str) -> VocabularyTerm | None:
        if text not in self._nearest:
            meant = text if self.find([text]) else self._guess(text)
            self._nearest[text] = None if meant is None else self.find([meant]).get(meant)
        return self._nearest[text]

    def covered(self, term: VocabularyTerm) -> Sequence[str]:
        with self._all.reading() as db:
            stored = find_term(db, self._name, term.value)
            branch = browsing.values_in_branch(db, self._name, stored.key) if stored else {}
            former = terms_named(db, [(self._name, text) for texts in branch.values() for text in texts])
        unclaimed = (text for (_, text), terms in former.items() if all(one.rank != NameRank.VALUE for one in terms))
        return [*(value for value in branch if value != term.value), *unclaimed]

    def completions(self, typed: str, limit: int) -> Sequence[str]:
        with self._all.reading() as db:
            return browsing.completions(db, self._name, typed, limit)

    def _guess(self, text: str) -> str | None:
        """The namesake that had this value, or else a near spelling, or else the one label that has its words."""
        with self._all.reading() as db:
            if namesakes := terms_named(db, [(self._name, text)]).get((self._name, text)):
                return min(namesakes, key=lambda term: (term.rank != NameRank.FORMER_VALUE, term.rank, term.key)).value
            holding = browsing.completions(db, self._name, text, 2, whole_words=True) if start_key(text) else []
        if near := self._spellings.nearest(text):
            return near
        if len(holding) == 1:
            return holding[0]
        last_step = steps_of(text)[-1]
        term = self.nearest(last_step) if last_step and last_step != text.strip() else None
        return term.value if term else None

    @cached_property
    def _spellings(self) -> "Spellings":
        from editdesk.model.vocabularies.nearest import Spellings  # 10 ms, which only an unknown value needs

        with self._all.reading() as db:
            mark, kept = change_mark(db), self._all.spellings.get(self._name)
            if kept is None or kept[0] != mark:
                kept = self._all.spellings[self._name] = mark, Spellings(browsing.all_labels(db, self._name))
        return kept[1]
