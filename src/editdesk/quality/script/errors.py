"""What can go wrong in a rule. No message quotes a record, since its reader may not be allowed to see that record."""

from collections.abc import Iterable
from difflib import get_close_matches


class ScriptError(Exception):
    """An expression cannot be read, or cannot be worked out for some record."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position
        """The offset in the expression, from 0. Every error found on loading has one."""


class Runaway(Exception):
    """A rule has used up its share of work on one record."""


def no_such(kind: str, name: str, known: Iterable[str], otherwise: str) -> str:
    near = get_close_matches(name.lower(), list(known), n=1, cutoff=0.75)
    return f'There is no {kind} "{name}"; ' + (f"did you mean {near[0]}?" if near else otherwise)
