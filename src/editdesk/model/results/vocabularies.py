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
class VocabularyChange:
    name: str
    terms: int
    """How many it has now."""
    added: tuple[str, ...]
    removed: tuple[str, ...]
    rewritten: Mapping[str, str]
    """The old value of each term whose value has changed, to the new one."""
    warnings: tuple[str, ...] = ()
