"""A vocabulary's tree as a list that is read in pages: each term, followed by those below it if it is open."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from editdesk.model.results.paging import Cursor, Window
from editdesk.model.results.vocabularies import TermView

Below = Callable[[str | None, Window], Sequence[TermView]]
"""Reads the terms right below the one with that value, or those at the top."""


@dataclass(frozen=True, slots=True)
class TermRow:
    term: TermView
    cursor: Cursor
    """In the tree, the values from the top down to it, since a term may stand in several places."""


class OpenBranches:
    def __init__(self, below: Below) -> None:
        self.open: set[Cursor] = set()
        self._below = below
        self._seen: dict[Cursor, TermRow] = {}

    def row_at(self, place: Cursor) -> TermRow:
        """A row that has been read, or one above such a row."""
        return self._seen[place]

    def open_to(self, path: Sequence[TermView]) -> TermRow:
        """Open every term on this way down from the top but the last, whose row is returned."""
        place: Cursor = ()
        for term in path:
            self.open.add(place)
            place = self._row(place, term).cursor
        return self._seen[place]

    def rows(self, window: Window) -> list[TermRow]:
        """It blocks."""
        if window.beyond is None:
            walk = self._branches((), window)
        else:
            walk = (row for row in self._from(window.beyond, window) if window.inclusive or row.cursor != window.beyond)
        found = list(islice(walk, window.limit))
        return found[::-1] if window.backwards else found

    def _from(self, place: Cursor, window: Window) -> Iterator[TermRow]:
        """The row at this place, and all that follow it in the window's direction."""
        for depth in range(len(place), 0, -1):
            row = self._seen[place[:depth]]
            if window.backwards:
                yield row
            from_itself = depth == len(place) and not window.backwards
            yield from self._branches(
                place[: depth - 1], replace(window, beyond=row.term.cursor, inclusive=from_itself)
            )

    def _branches(self, parent: Cursor, window: Window) -> Iterator[TermRow]:
        """The terms below a place, from where the window starts, each with what is open below it."""
        whole = Window(backwards=window.backwards, limit=window.limit)
        for term in self._below_from(parent, window):
            row = self._row(parent, term)
            if not window.backwards:
                yield row
            if row.cursor in self.open and term.has_narrower:
                yield from self._branches(row.cursor, whole)
            if window.backwards:
                yield row

    def _below_from(self, parent: Cursor, window: Window) -> Sequence[TermView]:
        """One page is enough, since each term makes at least a row. One more stands in for a row that is skipped."""
        page = self._below(str(parent[-1]) if parent else None, replace(window, limit=window.limit + 1))
        return page[::-1] if window.backwards else page

    def _row(self, parent: Cursor, term: TermView) -> TermRow:
        row = self._seen[(*parent, term.value)] = TermRow(term, (*parent, term.value))
        return row
