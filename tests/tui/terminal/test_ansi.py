import pyte
from hypothesis import given, settings
from hypothesis import strategies as st

from editdesk.tui.terminal.ansi import without_repeated_styles

STYLES = (
    "1",
    "1;4",
    "7",
    "31",
    "38;5;111",
    "1;38;5;111;48;5;234",
    "38;5;246;48;5;234",
    "3;38;2;1;2;3;48;2;4;5;6",
    "92;44",
)
runs = st.tuples(st.sampled_from(("", *STYLES)), st.sampled_from(("a", " ", "[0m", "")), st.booleans())
moves = st.sampled_from(("", "\n", "\x1b[2;3H"))


def drawn(output):
    screen = pyte.Screen(30, 6)
    pyte.Stream(screen).feed(output + "end")
    return [[screen.buffer[y][x] for x in range(30)] for y in range(6)]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.tuples(runs, moves), max_size=8))
def test_the_shorter_output_draws_the_same(pieces):
    output = "".join(
        (f"\x1b[{style}m" if style else "") + text + ("\x1b[0m" if reset else "") + move
        for (style, text, reset), move in pieces
    )
    assert drawn(without_repeated_styles(output)) == drawn(output)


def test_only_what_differs_is_set():
    output = "\x1b[0m\x1b[38;5;1;48;5;2ma\x1b[0m\x1b[38;5;3;48;5;2mb\x1b[0m"
    assert without_repeated_styles(output) == "\x1b[0m\x1b[38;5;1;48;5;2ma\x1b[38;5;3mb\x1b[0m"
