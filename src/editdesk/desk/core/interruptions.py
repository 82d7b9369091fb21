"""Telling how far long work had got when it was interrupted, since it stores as it goes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from editdesk.model.errors import DeskError, Unavailable
from editdesk.store.failures import UNCHANGED

SoFar = Callable[[BaseException], str | None]
"""Takes what stopped the work, and returns a sentence on what was stored, or None if nothing was."""


@contextmanager
def saying_how_far(so_far: SoFar) -> Iterator[None]:
    """Add that sentence to the message of a `DeskError` raised inside, or as a note to any other exception."""
    try:
        yield
    except (Exception, KeyboardInterrupt) as stop:
        if sentence := so_far(stop):
            if isinstance(stop, DeskError):
                stop.args = (f"{str(stop).replace(UNCHANGED, '')} {sentence}",)
            else:
                stop.add_note(sentence)
        raise


def stored_by_then(stop: BaseException, amount: str) -> str:
    """`amount`, or "at least" that if a lost connection or a Ctrl-C may have hidden one more finished step."""
    certain = UNCHANGED in str(stop) if isinstance(stop, Unavailable) else isinstance(stop, DeskError)
    return amount if certain else f"at least {amount}"
