"""A guard, always on, that keeps control characters in a record's text from reaching the terminal."""

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from editdesk.model.text import printable


class ControlFilter(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [segment if segment.text.isprintable() else _harmless(segment) for segment in segments]


def _harmless(segment: Segment) -> Segment:
    """Replace each control character with as many spaces as it was measured at, so that nothing shifts."""
    text = "".join(
        character if printable(character) == character and character not in "\n\t" else " " * cell_len(character)
        for character in segment.text
    )
    return Segment(text, segment.style)
