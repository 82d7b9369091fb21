"""What the matcher says of a pair."""

from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    DUPLICATE = "duplicate"
    POSSIBLE = "possible"


@dataclass(frozen=True, slots=True)
class Match:
    verdict: Verdict
    score: float
    """From 0 to 1."""
    reasons: tuple[str, ...]
