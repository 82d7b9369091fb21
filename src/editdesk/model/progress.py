"""The callbacks by which long work reports progress and warnings."""

from collections.abc import Callable
from typing import TypeAlias

OnProgress: TypeAlias = Callable[[str, int, int | None], None]
"""Called with the stage, how much is done, and the total if known. It stops the work by raising `Cancelled`."""
Warn: TypeAlias = Callable[[str], None]
"""Called with a sentence on something that did not stop the work."""

UPGRADING = "Bringing the desk up to this release"
"""The first stage of an upgrade, which begins unasked and so must be announced."""


def unwatched(stage: str, done: int, total: int | None) -> None:
    """The `OnProgress` that does nothing."""
