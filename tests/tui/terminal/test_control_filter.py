from rich.segment import Segment
from textual.color import Color

from editdesk.tui.terminal.control_filter import ControlFilter


def test_no_control_character_passes_the_filter_and_nothing_shifts():
    hostile = Segment("a\x1b]52;c;eA==\x07\x9b31m\u202eb\xa0c")
    [filtered] = ControlFilter().apply([hostile], Color(0, 0, 0))
    assert filtered.text == "a]52;c;eA==31mb\xa0c"
    assert filtered.cell_length == hostile.cell_length
