"""Lists are read as windows, by key, so that no screen loads or counts the whole catalogue."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias, TypeVar

Cursor: TypeAlias = tuple[float | str, ...]
"""An item's position in its list. Never shown, since gaps between cursors would reveal hidden records."""

COUNT_CAP = 1000


@dataclass(frozen=True)
class Window:
    """Up to `limit` items, which always come in the list's own order."""

    beyond: Cursor | None = None
    """Start next to this place, or at an end of the list."""
    backwards: bool = False
    """Take the items before `beyond`, or the last ones."""
    inclusive: bool = False
    limit: int = 50

    def of(self, items: "list[Item]") -> "list[Item]":
        """This window of a list that is all in memory."""
        place = next((place for place, item in enumerate(items) if item.cursor == self.beyond), None)
        if self.backwards:
            return (items if place is None else items[: place + self.inclusive])[-self.limit :]
        return (items if place is None else items[place + (not self.inclusive) :])[: self.limit]


FIRST_PAGE = Window()


@dataclass(frozen=True, slots=True)
class Count:
    number: int
    capped: bool = False

    def __str__(self) -> str:
        return f"{self.number:,}{'+' if self.capped else ''}"


class Listed(Protocol):
    @property
    def cursor(self) -> Cursor: ...


Item = TypeVar("Item", bound=Listed)


def every(fetch: Callable[[Window], Sequence[Item]], page_size: int = 500) -> Iterator[Item]:
    """A whole list, a page at a time."""
    page = fetch(Window(limit=page_size))
    while page:
        yield from page
        page = fetch(Window(beyond=page[-1].cursor, limit=page_size)) if len(page) == page_size else ()


def every_backwards(fetch: Callable[[Window], Sequence[Item]], page_size: int = 500) -> Iterator[Item]:
    """A whole list from its end, a page at a time."""
    beyond: Cursor | None = None
    while page := fetch(Window(beyond, backwards=True, limit=page_size)):
        yield from reversed(page)
        beyond = page[0].cursor
