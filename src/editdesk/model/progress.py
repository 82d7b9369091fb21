"""How long work tells of its progress, and is stopped."""

from collections.abc import Callable
from typing import TypeAlias

OnProgress: TypeAlias = Callable[[str, int, int | None], None]
"""Called with the stage, how much is done, and the total if known. It stops the work by raising `Cancelled`."""
Warn: TypeAlias = Callable[[str], None]
"""Called with a sentence on something that did not stop the work."""


def unwatched(stage: str, done: int, total: int | None) -> None:
    """For work that nobody is watching."""
