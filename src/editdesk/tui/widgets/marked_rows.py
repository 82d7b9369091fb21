"""A list in which rows can be marked, so that an action applies to them all."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from editdesk.model.progress import OnProgress
from editdesk.model.results.paging import every
from editdesk.tui.framework.commands import command
from editdesk.tui.widgets.row_window import Row
from editdesk.tui.widgets.rows import Fetch, RowList, needs_row


def _unmarked(rows: "MarkedList[Any]") -> str | None:
    return None if rows.marks or rows.ranging else "Nothing is marked."


class MarkedList(RowList[Row]):
    _anchor: str | None = None
    """Where the range that is being marked began."""
    _before_range: Sequence[str] = ()
    _all_keys: Callable[[], Sequence[str]] | None = None

    @cached_property
    def marks(self) -> dict[str, None]:
        """The keys of the marked rows, in the order of marking."""
        return {}

    @property
    def ranging(self) -> bool:
        return self._anchor is not None

    @property
    def chosen(self) -> list[str]:
        """The keys of the marked rows, or else of the current one."""
        return list(self.marks) or ([] if self.current is None else [self.key(self.current)])

    def is_marked(self, row: Row) -> bool:
        return self.key(row) in self.marks

    async def load(self, fetch: Fetch[Row], all_keys: Callable[[], Sequence[str]] | None = None) -> None:
        """Show another list, without marks. `all_keys` gives every row's key more quickly than paging would."""
        self.clear_marks()
        await super().load(fetch)
        self._all_keys = all_keys

    def unmark(self, keys: Sequence[str]) -> None:
        """Unmark the rows that an action dealt with, so that those it skipped stay marked."""
        self._anchor = None
        for key in keys:
            self.marks.pop(key, None)

    @command("mark.one", "Mark or unmark", "space", why_not=needs_row, footer="Mark")
    async def mark_one(self) -> None:
        self._anchor = None
        if self.current is not None:
            if self.is_marked(self.current):
                del self.marks[self.key(self.current)]
            else:
                self.marks[self.key(self.current)] = None
        await self.move(1)

    @command("mark.range", "Start or end marking a range", "v", why_not=needs_row)
    def mark_range(self) -> None:
        self._anchor = None if self.ranging or self.current is None else self.key(self.current)
        self._before_range = list(self.marks)
        self._moved()

    @command("mark.all", "Mark all that match", "*", why_not=needs_row)
    async def mark_all(self) -> None:
        self._anchor = None
        self.marks.update(dict.fromkeys(await self._every_key()))
        self._moved()

    @command("mark.none", "Clear the marks", "escape", why_not=_unmarked, footer="Unmark", menu=False)
    def clear_marks(self) -> None:
        self._anchor = None
        self.marks.clear()
        self.redraw()

    async def _to_end(self, last: bool) -> None:
        """Extend an open range to the end, over rows that were never loaded."""
        anchor = self._anchor
        if anchor is not None:
            keys = await self._every_key()
            self._anchor = None
            if anchor in keys:
                self._mark_only(keys[keys.index(anchor) :] if last else keys[: keys.index(anchor) + 1])
        await super()._to_end(last)

    async def _every_key(self) -> list[str]:
        fetch: Any = self.fetch

        def collect(on_progress: OnProgress) -> list[str]:
            if self._all_keys:
                return list(self._all_keys())
            keys: list[str] = []
            for row in every(fetch) if fetch else self.window.rows:
                keys.append(self.key(row))
                on_progress("Reading the list", len(keys), None)
            return keys

        return await self.shell.long_call("Marking", collect)

    def redraw(self) -> None:
        count = f"{len(self.marks):,} marked{', and marking a range' if self.ranging else ''}" if self.marks else None
        if count != self.border_subtitle:
            self.border_subtitle = count
        super().redraw()

    def _mark_only(self, in_range: Sequence[str]) -> None:
        self.marks.clear()
        self.marks.update(dict.fromkeys((*self._before_range, *in_range)))

    def _moved(self) -> None:
        keys = [self.key(row) for row in self.window.rows] if self.ranging else []
        if self._anchor in keys:
            first, last = sorted((keys.index(self._anchor), self.window.index))
            self._mark_only(keys[first : last + 1])
        else:
            self._anchor = None  # its start is no longer loaded, so the range ends where it had reached
        super()._moved()
