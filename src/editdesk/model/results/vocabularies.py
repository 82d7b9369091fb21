"""Vocabularies and their terms, as they are shown, and what a change to one has done."""

from collections.abc import Mapping
from dataclasses import dataclass

from editdesk.model.results.paging import Cursor


@dataclass(frozen=True, slots=True)
class TermView:
    value: str
    label: str
    code: str
    uri: str
    has_narrower: bool
    cursor: Cursor


@dataclass(frozen=True, slots=True)
class TermDetails:
    value: str
    label: str
    code: str
    uri: str
    parents: tuple[str, ...]
    """Their values."""
    other_labels: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class VocabularyView:
    name: str
    terms: int
    fields: tuple[str, ...]
    """The names of those that are bound to it."""


@dataclass(frozen=True, slots=True)
class VocabularyChange:
    name: str
    terms: int
    """How many it has now."""
    added: tuple[str, ...]
    removed: tuple[str, ...]
    rewritten: Mapping[str, str]
    """The old value of each term whose value has changed, to the new one."""
    value: str = ""
    """Of the term that was added, renamed or moved."""
    warnings: tuple[str, ...] = ()

    @property
    def is_first(self) -> bool:
        """Whether there was no such vocabulary before."""
        return len(self.added) == self.terms and not self.removed

    @property
    def summary(self) -> str:
        return f"{len(self.added):,} came, {len(self.removed):,} went and {len(self.rewritten):,} changed their value"
