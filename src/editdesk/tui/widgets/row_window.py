"""The loaded part of a list of any length, and the cursor's place in it."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Generic, TypeVar, cast

from editdesk.model.results.paging import Cursor, Listed, Window

Row = TypeVar("Row")
Read = Callable[[Window], Awaitable[Sequence[Row]]]

_MOST_KEPT = 400


def _cursor_of(row: object) -> Cursor:
    return cast(Listed, row).cursor


class RowWindow(Generic[Row]):
    """Without `read`, the rows are the whole list. Each method changes nothing until its reads have come back."""

    def __init__(self, rows: Sequence[Row] = (), read: Read[Row] | None = None) -> None:
        self.rows = list(rows)
        self.index = 0
        self.top = 0
        """The first row in view."""
        self._read = read
        self.more_before = self.more_after = False

    @property
    def current(self) -> Row | None:
        return self.rows[self.index] if self.rows else None

    async def to_end(self, last: bool, page: int) -> None:
        if self._read and (not self.rows or (self.more_after if last else self.more_before)):
            self.rows = list(await self._read(Window(backwards=last, limit=page + 1)))
            more = len(self.rows) > page
            self.more_before, self.more_after = more and last, more and not last
        self.index = max(0, len(self.rows) - 1) if last else 0
        self.top = max(0, self.index - page + 1)

    def move_in_view(self, by: int, height: int) -> bool:
        """Move without reading, if the new row is in view. Return whether it was."""
        if in_view := self.top <= self.index + by < min(self.top + height, len(self.rows)):
            self.index += by
        return in_view

    async def move(self, by: int, page: int) -> None:
        """Move the cursor, reading on until there is a page beyond it."""
        limit = abs(by) + page
        if self._read and by > 0 and self.more_after and self.index + limit >= len(self.rows):
            more = await self._read(Window(_cursor_of(self.rows[-1]), limit=limit))
            self.rows += more
            self.more_after = len(more) == limit
            if (excess := min(len(self.rows) - _MOST_KEPT, self.top - page)) > 0:
                self._splice_start(excess, ())
                self.more_before = True
        elif self._read and by < 0 and self.more_before and self.index < limit:
            more = await self._read(Window(_cursor_of(self.rows[0]), backwards=True, limit=limit))
            self._splice_start(0, more)
            self.more_before = len(more) == limit
            if len(self.rows) > (kept := max(_MOST_KEPT, self.index + 2 * page)):
                self.rows, self.more_after = self.rows[:kept], True
        self.index = max(0, min(self.index + by, len(self.rows) - 1))

    async def turn_page(self, by: int, page: int) -> None:
        """Move, keeping the cursor on its line of the screen."""
        line = self.index - self.top
        await self.move(by, page)
        self.top = max(0, self.index - line)

    async def reread(self, key: Callable[[Row], str], page: int, keep_current: bool) -> bool:
        """Read around the cursor again. Returns whether its row has left the list and was kept all the same."""
        current = self.current
        if self._read is None:
            return False
        if current is None:
            await self.to_end(False, page)
            return False
        before = list(await self._read(Window(_cursor_of(current), backwards=True, limit=page)))
        after = list(await self._read(Window(_cursor_of(current), inclusive=True, limit=page + 1)))
        self.more_before, self.more_after = len(before) == page, len(after) > page
        rows, index = before + after, len(before)
        places = [place for place, row in enumerate(rows) if key(row) == key(current)]
        kept = keep_current and not places
        if kept:
            rows.insert(index, current)
        self.replace(rows, index if index in places or not places else places[0])
        return kept

    def replace(self, rows: Sequence[Row], index: int) -> None:
        """Swap the rows. The cursor keeps its line of the screen, unless the start of the list is in view."""
        line = self.index - self.top
        self.rows, self.index = list(rows), max(0, min(index, len(rows) - 1))
        self.top = max(0, self.index - line) if self.top or self.more_before else 0

    def scroll_to_cursor(self, height: int) -> None:
        self.top = max(0, self.index - height + 1, min(self.top, self.index, len(self.rows) - height))

    def _splice_start(self, dropped: int, added: Sequence[Row]) -> None:
        self.rows[:dropped] = added
        self.index += len(added) - dropped
        self.top += len(added) - dropped
