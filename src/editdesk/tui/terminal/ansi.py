"""Reading what Textual sends to the terminal as cells, and writing cells in the same form."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, repeat
from operator import itemgetter
from typing import NamedTuple

from rich.cells import cell_len, get_character_cell_size

Cell = tuple[str, str]
"""A character with its marks, and the codes of its style. The right half of a wide character has no text."""

_MOVE = re.compile(r"\n*\x1b\[(\d+);(\d+)H")
_STRETCH = re.compile(r"\x1b\[([\d;]+)m([^\x00-\x1f]*)\x1b\[0m|([^\x00-\x1f]+)")
_DOUBTFUL_WIDTH = re.compile(
    "[^ -~\xa0-\xac\xae-\u02ff\u0370-\u0482\u1e00-\u1fff\u2010-\u2027\u2190-\u22ff\u2500-\u25fc✓✗]"
)
_SETTING = re.compile(r"(\x1b\[0m((?:\n|\x1b\[\d+;\d+H)*))?\x1b\[([\d;]*)m")
"""A style, perhaps after a reset and some moves of the cursor."""
_COLOUR = r"{0}8;5;\d+|{0}8;2;\d+;\d+;\d+|{0}[0-79]|{1}[0-7]"
_STYLE = re.compile(rf"((?:(?:[1-9]|21|5[1-3]);)*)(?:({_COLOUR.format(3, 9)});)?(?:({_COLOUR.format(4, 10)});)?")


class Run(NamedTuple):
    y: int
    x: int
    cells: list[Cell]


def is_single_width(text: str) -> bool:
    """Whether every terminal gives each of its characters one cell."""
    return not _DOUBTFUL_WIDTH.search(text)


def text_of(cells: Iterable[Cell]) -> str:
    return "".join(map(itemgetter(0), cells))


def runs_in(output: str) -> list[Run] | None:
    """None if it does anything but move the cursor and write styled text."""
    before, *parts = _MOVE.split(output)
    if before or not parts:
        return None
    runs = []
    for y, x, styled in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if _STRETCH.sub("", styled):
            return None
        cells: list[Cell] = []
        for style, text, unstyled in _STRETCH.findall(styled):
            if (characters := _characters(text or unstyled)) is None:
                return None
            cells += zip(characters, repeat(style))
        runs.append(Run(int(y) - 1, int(x) - 1, cells))
    return runs


def _characters(text: str) -> Sequence[str] | None:
    if is_single_width(text):
        return text
    found: list[str] = []
    for character in text:
        if width := get_character_cell_size(character):
            found += [character, ""][:width]
        elif found:
            found[-1 if found[-1] else -2] += character
        else:
            return None
    return found if len(found) == cell_len(text) else None


def written(run: Run) -> Iterator[str]:
    yield f"\x1b[{run.y + 1};{run.x + 1}H"
    if not is_single_width(text_of(run.cells)):  # if the terminal draws it narrower, old text must not show after it
        yield f"\x1b[{run.cells[-1][1] or 0}m\x1b[{len(run.cells)}X\x1b[0m"
    for style, cells in groupby(run.cells, itemgetter(1)):
        text = text_of(cells)
        yield f"\x1b[{style}m{text}\x1b[0m" if style else text


def without_repeated_styles(output: str) -> str:
    """Textual resets the style after each run of text and then sets it whole. This sets only what differs."""
    in_force: str | None = None

    def shorter(found: re.Match[str]) -> str:
        nonlocal in_force
        reset, moves, wanted = found.groups()
        change = _change(in_force, wanted) if reset and in_force else None
        # A style that is laid over another is not followed.
        in_force = wanted if reset or in_force == "0" or wanted == "0" else None
        return found[0] if change is None else moves + change

    return _SETTING.sub(shorter, output)


@lru_cache(maxsize=1024)
def _change(old: str, new: str) -> str | None:
    """None if it takes a reset."""
    before, after = _STYLE.fullmatch(f"{old};"), _STYLE.fullmatch(f"{new};")
    if not before or not after or before[1] not in ("", after[1]):
        return None
    parts = zip(before.groups(), after.groups(), ("", "39", "49"), strict=True)
    codes = [(now or default).rstrip(";") for was, now, default in parts if was != now]
    return f"\x1b[{';'.join(codes)}m" if codes else ""
