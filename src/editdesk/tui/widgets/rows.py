"""A list that reads and draws only the rows in view. Textual's DataTable must be given every row."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic

from textual import events
from textual.content import Content

from editdesk.model.results.paging import Window
from editdesk.tui.framework.commands import command
from editdesk.tui.framework.shell import Job
from editdesk.tui.styled import BLANK, KEY, MUTED, Piece, fitted, line, styled
from editdesk.tui.widgets.lines import LinesWidget
from editdesk.tui.widgets.pane import wrapped
from editdesk.tui.widgets.row_window import Row, RowWindow

Fetch = Callable[[Window], Sequence[Row]]
"""A blocking read of the desk, whose rows have a `cursor`."""

_GUTTER = 2
_GAP = "  "
_LONGEST_CELL = 400
_NARROWEST = 4


@dataclass(frozen=True)
class Column(Generic[Row]):
    title: str
    cell: Callable[[Row], Piece]
    width: int | None = None
    """With None, it gets a share of what the others leave."""
    right: bool = False
    needs: int = 0
    """It is left out when the list is narrower than this."""
    snug: bool = False
    """Whether it narrows to fit the rows in view, `width` being its most, or else a double share."""
    only_if_varied: bool = False
    """Whether it is left out when it says the same on every row. The side pane then has to say it."""


class RowList(LinesWidget, Generic[Row], can_focus=True):
    """`key` identifies a row across reads. `on_move` gets each new current row, and a double click runs `on_open`."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"rows--cursor", "rows--heading"}

    def __init__(
        self,
        columns: Sequence[Column[Row]],
        key: Callable[[Row], str],
        *,
        empty: str = "",
        on_move: Callable[[Row | None], object] | None = None,
        on_open: Job | None = None,
    ) -> None:
        super().__init__()
        self.columns = columns
        self.key = key
        self.empty = empty
        """What to do next, shown when there are no rows. A command's id in braces stands for its key."""
        self.window: RowWindow[Row] = RowWindow()
        self.fetch: Fetch[Row] | None = None
        self._on_move = on_move
        self._on_open = on_open
        self._loaded = False
        self._departed: str | None = None
        """The key of a row that has left the list and is still shown."""
        self._reading = asyncio.Lock()
        self._layout: list[tuple[Column[Row], int]] = []
        self._cells: dict[int, tuple[Row, Content]] = {}

    @property
    def current(self) -> Row | None:
        return self.window.current

    @property
    def at_start(self) -> bool:
        return self.window.index == 0 and not self.window.more_before

    async def load(self, fetch: Fetch[Row]) -> None:
        """Show another list, from its start."""
        await self.load_around(fetch, None)

    async def load_around(self, fetch: Fetch[Row], at: Row | None) -> None:
        """Show another list, with the cursor on this row of it or else on the first."""
        window = RowWindow([] if at is None else [at], lambda part: self.shell.off_loop(partial(fetch, part)))
        async with self._reading:
            await window.reread(self.key, self._page, keep_current=False)
            window.top = max(0, window.index - self._height // 2)
            self.window, self.fetch, self._departed = window, fetch, None
        self._changed()

    def show(self, rows: Sequence[Row], *, from_start: bool = False) -> None:
        """Show a short list that is already in memory, keeping the cursor on its row."""
        current = None if self.current is None or from_start else self.key(self.current)
        stay = 0 if from_start else self.window.index
        self.window.replace(rows, next((place for place, row in enumerate(rows) if self.key(row) == current), stay))
        self._changed()

    async def reload(self, *, keep_current: bool = False) -> None:
        """Read again, with the cursor on its row.

        After others' changes, `keep_current` leaves that row in view even if it has left the list, so that a key
        on its way does not land on a neighbour.
        """
        async with self._reading:
            kept = await self.window.reread(self.key, self._page, keep_current)
            self._departed = self.key(self.current) if kept and self.current is not None else None
        self._changed()

    async def move(self, by: int) -> None:
        async with self._reading:
            if not self.window.move_in_view(by, self._height):
                await self.window.move(by, self._page)
        self._moved()

    async def move_to(self, key: str) -> None:
        """Move to a row, if it is loaded."""
        places = (place for place, row in enumerate(self.window.rows) if self.key(row) == key)
        await self.move(next(places, self.window.index) - self.window.index)

    async def _turn_page(self, by: int) -> None:
        async with self._reading:
            await self.window.turn_page(by, self._page)
        self._moved()

    async def _to_end(self, last: bool) -> None:
        async with self._reading:
            await self.window.to_end(last, self._page)
        self._moved()

    @command("move.down", "Down", "j down", menu=False)
    async def down(self) -> None:
        await self.move(1)

    @command("move.up", "Up", "k up", menu=False)
    async def up(self) -> None:
        await self.move(-1)

    @command("move.page_down", "Page down", "pagedown ctrl+d", menu=False)
    async def page_down(self) -> None:
        await self._turn_page(self._height)

    @command("move.page_up", "Page up", "pageup ctrl+u", menu=False)
    async def page_up(self) -> None:
        await self._turn_page(-self._height)

    @command("move.first", "To the start", "g home", menu=False)
    async def first(self) -> None:
        await self._to_end(False)

    @command("move.last", "To the end", "G end", menu=False)
    async def last(self) -> None:
        await self._to_end(True)

    def is_marked(self, row: Row) -> bool:
        return False

    @property
    def _headed(self) -> bool:
        return any(column.title for column in self.columns)

    @property
    def _height(self) -> int:
        return max(1, (self.size.height or self.app.size.height) - self._headed)

    @property
    def _page(self) -> int:
        """How many rows to read: enough to fill the list even before it has been laid out."""
        return self.app.size.height

    def _changed(self) -> None:
        self._loaded = True
        self._cells.clear()
        self._moved()

    def _moved(self) -> None:
        self.redraw()
        if self._on_move:
            self._on_move(self.current)

    def on_resize(self) -> None:
        self._cells.clear()
        window = self.window
        if (window.more_before or window.more_after) and len(window.rows) - window.top < self.size.height:
            self.shell.background((self, "fill"), partial(self.reload, keep_current=True))

    @property
    def last_column_width(self) -> int:
        """For a cell that fills its column, such as a bar."""
        return self._layout[-1][1]

    def lines(self) -> Sequence[tuple[Content, str]]:
        window = self.window
        if not window.rows:
            advice = self.shell.with_keys(self.empty, self.screen) if self._loaded else ""
            rows = wrapped(styled((advice, MUTED)), self.size.width - 2 * _GUTTER)
            return [(row.pad_left(_GUTTER), "") for row in (BLANK, *rows)]
        window.scroll_to_cursor(self._height)
        in_view = window.rows[window.top : window.top + self._height]
        if list(map(id, in_view)) != list(self._cells):
            self._lay_out(in_view)
        heading = _cells([(column.title, width, column.right) for column, width in self._layout]).pad_left(_GUTTER)
        lines = [(heading, "rows--heading")] if self._headed else []
        for place, row in enumerate(in_view, window.top):
            here = place == window.index
            gutter = ("▸" if here else " ") + ("●" if self.is_marked(row) else " ")
            cells = self._cells[id(row)][1]
            text = cells.pad_left(_GUTTER) if gutter.isspace() else styled((gutter, KEY), cells)
            lines.append((text, "rows--cursor" if here else ""))
        return lines

    def _row_cells(self, row: Row) -> Content:
        cells = _cells([(column.cell(row), width, column.right) for column, width in self._layout])
        return styled((cells.plain, f"italic {MUTED}")) if self.key(row) == self._departed else cells

    def _lay_out(self, rows: Sequence[Row]) -> None:
        """Lay out the rows that have come into view. While the list scrolls, its columns widen but never narrow."""
        kept = {id(row): self._cells[id(row)] for row in rows if id(row) in self._cells}
        arrived = [row for row in rows if id(row) not in kept]
        columns = [column for column in self.columns if column.needs <= self.size.width and self._is_of_use(column)]
        least = {column: width for column, width in self._layout if column.snug and kept}
        wanted = [max(_width_for(column, arrived), least.get(column, 0)) for column in columns]
        layout = _shared_out(columns, wanted, self.size.width - _GUTTER - 1 - len(_GAP) * (len(columns) - 1))
        if layout != self._layout:
            self._layout, kept = layout, {}
        self._cells = {id(row): kept.get(id(row)) or (row, self._row_cells(row)) for row in rows}

    def _is_of_use(self, column: Column[Row]) -> bool:
        rows = self.window.rows
        if not column.only_if_varied or len(rows) < 2:
            return True
        first = column.cell(rows[0])
        return any(column.cell(row) != first for row in rows)

    def on_click(self, event: events.Click) -> None:
        place = self.window.top + event.y - self.gutter.top - self._headed

        async def go() -> None:
            await self.move(place - self.window.index)
            if self._on_open and (event.chain > 1 or self.screen.is_modal):
                self.shell.start(self._on_open)

        if self.window.top <= place < len(self.window.rows):
            self.shell.start_by_mouse(go)

    def on_mouse_scroll_down(self) -> None:
        self.shell.start_by_mouse(partial(self.move, 3))

    def on_mouse_scroll_up(self) -> None:
        self.shell.start_by_mouse(partial(self.move, -3))


def _width_for(column: Column[Row], rows: Sequence[Row]) -> int:
    if not column.snug:
        return column.width or 0
    widest = max(1, len(column.title), *(_on_one_line(column.cell(row)).cell_length for row in rows))
    return min(column.width or widest, widest)


def _shared_out(columns: Sequence[Column[Row]], wanted: Sequence[int], room: int) -> list[tuple[Column[Row], int]]:
    """The columns without a width share what the others leave, and the snug ones among them choose first."""
    asked = list(zip(columns, wanted, strict=True))
    spare = room - sum(width for column, width in asked if column.width)
    shares = sum(1 + column.snug for column in columns if not column.width)
    double_share = max(_NARROWEST, 2 * spare // max(1, shares))
    widths = [width if column.width else min(width, double_share) for column, width in asked]
    share = max(_NARROWEST, (room - sum(widths)) // max(1, widths.count(0)))
    return [(column, width or share) for column, width in zip(columns, widths, strict=True)]


def _cells(cells: Sequence[tuple[Piece, int, bool]]) -> Content:
    return Content(_GAP).join(fitted(_on_one_line(piece), width, right) for piece, width, right in cells)


def _on_one_line(piece: Piece) -> Content:
    if isinstance(piece, Content):
        return Content(" ").join(piece.split("\n")) if "\n" in piece.plain else piece
    text, style = (piece, "") if isinstance(piece, str) else piece
    return line(text[:_LONGEST_CELL], style)


def needs_row(rows: RowList[Any]) -> str | None:
    """A `why_not` for commands on the current row."""
    return "There is nothing in this list." if rows.current is None else None
