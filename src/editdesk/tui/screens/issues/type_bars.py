"""How many issues there are of each type."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from textual import events
from textual.content import Content

from editdesk.model.results.paging import Count
from editdesk.tui.styled import KEY, MUTED, fitted, line, styled
from editdesk.tui.widgets.lines import LinesWidget

_COLUMNS, _MOST_LINES = 2, 4
_PAGE = _COLUMNS * _MOST_LINES


def slim_bar(value: int, most: int, width: int) -> str:
    """A thin bar, since bars of full blocks run together on neighbouring lines."""
    halves = max(1, round(2 * width * value / most))
    return "━" * (halves // 2) + "╸" * (halves % 2)


def type_label(issue_type: str) -> str:
    return issue_type.replace("_", " ")


class TypeBars(LinesWidget):
    """Bars in two columns, the commonest type first. Of many types, it shows the page with the chosen one."""

    def __init__(self, on_choose: Callable[[str | None], object]) -> None:
        super().__init__()
        self.counts: Mapping[str, Count] = {}
        self._chosen: str | None = None
        self._on_choose = on_choose
        self.display = False

    def show(self, counts: Mapping[str, Count], chosen: str | None) -> None:
        self.counts, self._chosen = counts, chosen
        self.display = bool(counts)
        self.styles.height = self._lines + 2
        self.border_subtitle = f"{len(self._page)} of {len(counts)} types" if len(counts) > _PAGE else None
        self.redraw()

    @property
    def _lines(self) -> int:
        return min(_MOST_LINES, -(-len(self.counts) // _COLUMNS))

    @property
    def _page(self) -> list[str]:
        types = list(self.counts)
        start = types.index(self._chosen) // _PAGE * _PAGE if self._chosen and self._chosen in types else 0
        return types[start : start + _PAGE]

    def lines(self) -> Sequence[tuple[Content, str]]:
        cells = [self._cell(name, self.size.width // _COLUMNS) for name in self._page]
        return [(styled(*cells[row :: self._lines]), "") for row in range(self._lines)]

    def _cell(self, name: str, width: int) -> Content:
        count, chosen = self.counts[name], name == self._chosen
        label_width = min(width // 2 + 3, max(map(len, self.counts)))
        digits = max(len(str(one)) for one in self.counts.values())
        most = max(one.number for one in self.counts.values())
        passed_over = self._chosen is not None and not chosen
        cell = styled(
            ("▸ " if chosen else "  ", KEY),
            fitted(line(type_label(name), KEY if chosen else MUTED if passed_over else ""), label_width),
            (f" {count!s:>{digits}} ", MUTED if passed_over else "bold"),
            (
                slim_bar(count.number, most, max(1, width - label_width - digits - 5)),
                "$rule" if passed_over else "$warning",
            ),
        )
        return fitted(cell, width)

    def on_click(self, event: events.Click) -> None:
        row, column = event.y - self.gutter.top, (event.x - self.gutter.left) * _COLUMNS // self.size.width
        if 0 <= row < self._lines and 0 <= (place := column * self._lines + row) < len(self._page):
            name = self._page[place]
            self.shell.start_by_mouse(partial(self._on_choose, None if name == self._chosen else name))
