"""Sending less to the terminal, which is often at the far end of a slow connection."""

import re
from functools import cached_property, lru_cache
from shutil import get_terminal_size

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.drivers.linux_driver import LinuxDriver
from textual.filter import LineFilter

from editdesk.model.text import printable
from editdesk.tui.terminal.screen_diff import Mirror

_SETTING = re.compile(r"(\x1b\[0m((?:\n|\x1b\[\d+;\d+H)*))?\x1b\[([\d;]*)m")
"""A style, perhaps after a reset and some moves of the cursor."""
_COLOUR = r"{0}8;5;\d+|{0}8;2;\d+;\d+;\d+|{0}[0-79]|{1}[0-7]"
_STYLE = re.compile(rf"((?:(?:[1-9]|21|5[1-3]);)*)(?:({_COLOUR.format(3, 9)});)?(?:({_COLOUR.format(4, 10)});)?")


def without_repeats(output: str) -> str:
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


class ThriftyDriver(LinuxDriver):
    @cached_property
    def _mirror(self) -> Mirror:
        return Mirror()

    def write(self, data: str) -> None:
        super().write(without_repeats(self._mirror.shortened(data, *get_terminal_size())))


class ControlFilter(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [segment if segment.text.isprintable() else _harmless(segment) for segment in segments]


def _harmless(segment: Segment) -> Segment:
    """Each control character gives way to as many cells as it was measured at, so that nothing shifts."""
    text = "".join(
        character if printable(character) == character and character not in "\n\t" else " " * cell_len(character)
        for character in segment.text
    )
    return Segment(text, segment.style)
