"""Sends only the cells that have changed, for slow connections. EDITDESK_PLAIN_OUTPUT=1 turns this off."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from shutil import get_terminal_size

from textual.drivers.linux_driver import LinuxDriver

from editdesk.tui.terminal.ansi import Cell, Run, is_single_width, runs_in, text_of, without_repeated_styles, written

Line = list[Cell]

_UNKNOWN: Cell = ("?", "unknown")
_HARMLESS = ("\x1b[?2026", "\x1b]22;", "\x1b]52;")
"""The marks around a frame, the pointer's shape and the clipboard change no cell."""
_NEAR_EACH_OTHER = re.compile(r"x+(?:\.{1,8}x+)*")
"""Sending a few cells again is no dearer than moving past them."""
_SHAPES = {" ": " "} | dict.fromkeys("│┃▏▕▌▐▊▎", "|")
_FIELD = re.compile(r" *x+(?: x+)* *| +|\|+")
"""A column's text, up to the next column or border."""
_ROW_START = slice(3, 24)
"""Where a row of a list can be recognised, past the border and the cursor's mark."""
_FEWEST_SCROLLED = 5


class DiffingDriver(LinuxDriver):
    @cached_property
    def _diff(self) -> "ScreenDiff":
        return ScreenDiff()

    def write(self, data: str) -> None:
        super().write(without_repeated_styles(self._diff.shortened(data, *get_terminal_size())))


def chosen_driver() -> type[DiffingDriver] | None:
    """None stands for Textual's own."""
    return DiffingDriver if os.environ.get("EDITDESK_PLAIN_OUTPUT", "") in ("", "0") else None


class ScreenDiff:
    """Keeps a copy of what the terminal shows, to compare each frame with."""

    def __init__(self) -> None:
        self._size = (0, 0)
        self._lines: list[Line] = []

    def shortened(self, output: str, width: int, height: int) -> str:
        """What leaves a terminal of this size showing the same as `output` would."""
        if output.startswith(_HARMLESS):
            return output
        runs = runs_in(output)
        if runs is None or runs[-1].cells or any(run.y >= height or run.x + len(run.cells) > width for run in runs):
            self._size = (0, 0)
            return output
        # A whole screen goes whole, and so wipes out whatever else has written to the terminal.
        if self._size != (width, height) or sum(len(run.cells) for run in runs) >= width * height:
            self._size, self._lines = (width, height), [[_UNKNOWN] * width] * height
        shown, self._lines = self._lines, _painted(self._lines, runs)
        ways = [_changes(shown, self._lines), *_by_scrolling(shown, self._lines)]
        return min(ways, key=len) + "".join(written(runs[-1]))


def _painted(lines: Sequence[Line], runs: Sequence[Run]) -> list[Line]:
    painted = list(lines)
    for y, x, cells in runs:
        if cells:
            left, right = painted[y][:x], painted[y][x + len(cells) :]
            # Terminals differ on what becomes of the other half of a wide character.
            if left and not painted[y][x][0]:
                left[-1] = _UNKNOWN
            if right and not right[0][0]:
                right[0] = _UNKNOWN
            painted[y] = left + cells + right
    return painted


def _changes(shown: Sequence[Line], wanted: Sequence[Line]) -> str:
    changed = ((y, old, new) for y, (old, new) in enumerate(zip(shown, wanted, strict=True)) if old != new)
    return "".join(
        piece
        for y, old, new in changed
        for start, end in _stretches(old, new)
        for piece in written(Run(y, start, new[start:end]))
    )


def _stretches(old: Line, new: Line) -> Sequence[tuple[int, int]]:
    if _UNKNOWN in new or not is_single_width(text_of(old) + text_of(new)):
        return list(_whole_fields(old, new))
    if old.count(_UNKNOWN) == len(old):
        return [(0, len(new))]
    differing = "".join(["." if cell == was else "x" for cell, was in zip(new, old, strict=True)])
    return [found.span() for found in _NEAR_EACH_OTHER.finditer(differing)]


def _whole_fields(old: Line, new: Line) -> Iterator[tuple[int, int]]:
    """A terminal may draw some text wider or narrower than we measure it.

    So such text goes in one piece with the blanks that follow it, and the rest of the line is put in its place again.
    """
    shape = "".join(["?" if cell is _UNKNOWN else _SHAPES.get(cell[0], "x") for cell in new])
    overrun = False
    for start, end in (found.span() for found in _FIELD.finditer(shape)):
        if overrun or old[start:end] != new[start:end]:
            overrun = overrun or not is_single_width(text_of(old[start:end] + new[start:end]))
            yield start, end


def _by_scrolling(shown: Sequence[Line], wanted: Sequence[Line]) -> Iterator[str]:
    """If rows have moved up or down together, the terminal can move them itself."""
    changed = [y for y, line in enumerate(wanted) if line != shown[y]]
    if len(changed) < _FEWEST_SCROLLED:
        return
    former = {tuple(shown[y][_ROW_START]): y for y in changed}
    moves = {y: former.get(tuple(wanted[y][_ROW_START]), y) - y for y in changed}
    for by, rows in Counter(filter(None, moves.values())).most_common(1):
        places = [place for y, move in moves.items() if move == by for place in (y, y + by)]
        top, end = min(places), max(places) + 1
        if rows < _FEWEST_SCROLLED or any(_UNKNOWN in line for line in wanted[top:end]):
            return
        bared = [[_UNKNOWN] * len(shown[0])] * abs(by)
        moved = [*shown[top + by : end], *bared] if by > 0 else [*bared, *shown[top : end + by]]
        scroll = f"\x1b[{top + 1};{end}r\x1b[{top + 1};1H\x1b[{abs(by)}{'M' if by > 0 else 'L'}\x1b[r"
        yield scroll + _changes([*shown[:top], *moved, *shown[end:]], wanted)
