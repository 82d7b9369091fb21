"""The outcome of a commit, registration or promotion, and the cases referred to operators."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from editdesk.model.metadata.fields import Values
from editdesk.model.results.matches import Candidate


class Result(StrEnum):
    SUCCESS = "success"
    DUPLICATE = "duplicate"
    PENDING = "pending"
    REJECTED = "rejected"
    INVALID = "invalid"


class RemovedFile(NamedTuple):
    """One that a revision removes, with the last version that holds it."""

    name: str
    version: int


@dataclass(frozen=True, slots=True)
class Outcome:
    outcome: Result
    message: str
    id: str | None = None
    token: str | None = None
    candidates: tuple[Candidate, ...] = ()
    still_offered: tuple[RemovedFile, ...] = ()


@dataclass(frozen=True, slots=True)
class CaseView:
    """A referred request, as an operator or a metadata authority sees it."""

    token: str
    kind: str
    """commit, register or promote."""
    at: datetime
    submitter: str | None
    values: Values
    """What was submitted; empty where the reader may not be told."""
    candidates: tuple[Candidate, ...]
    held_until: datetime | None
    unanswered: bool
    """Its hold ran out with no answer."""
    matched: bool
    """It is closed as a match with a confidential record, to which values may still be carried over."""
    may_rule: bool
    may_answer: bool


def offered_in_words(files: Sequence[RemovedFile]) -> str:
    names = ", ".join(f'"{file.name}"' for file in files)
    return f"Earlier versions still offer {names}."
