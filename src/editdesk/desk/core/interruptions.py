"""Long work stores as it goes, so whatever stops it must say how far it got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from editdesk.model.errors import DeskError, Unavailable
from editdesk.store.engines.failures import UNCHANGED

SoFar = Callable[[BaseException], str | None]
"""Given what stopped the work, a sentence on what it had stored; None if that was nothing."""


@contextmanager
def saying_how_far(so_far: SoFar) -> Iterator[None]:
    """The sentence joins the message of a `DeskError`, and is a note on any other."""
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
    """`amount` is as of the last step that was seen to end. A lost connection or a Ctrl-C may hide one more."""
    certain = UNCHANGED in str(stop) if isinstance(stop, Unavailable) else isinstance(stop, DeskError)
    return amount if certain else f"at least {amount}"
