import pyte
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import set_cell_size

from editdesk.tui.terminal.screen_diff import ScreenDiff, without_repeated_styles

WIDTH, HEIGHT, LIST_WIDTH = 48, 12, 32
STYLES = ("", "1", "31", "38;5;111;48;5;234", "7")
HOME = "\x1b[1;1H"


def run(y, x, text, style=""):
    return f"\x1b[{y + 1};{x + 1}H" + (f"\x1b[{style}m{text}\x1b[0m" if style else text)


def listing(top, title="Soil survey"):
    rows = (set_cell_size(f" | {top + y:04} {title} {(top + y) * 7919}", LIST_WIDTH) for y in range(HEIGHT - 2))
    return "\n".join(run(y, 0, row, STYLES[(top + y) % 3]) for y, row in enumerate(rows, 1)) + HOME


def whole(mark="."):
    return "\n".join(run(y, 0, f"{mark * (WIDTH - 2)}{y:2}") for y in range(HEIGHT)) + HOME


class Terminal:
    def __init__(self):
        self.screen = pyte.Screen(WIDTH, HEIGHT)
        self.feed = pyte.Stream(self.screen).feed

    @property
    def state(self):
        cells = [[self.screen.buffer[y][x] for x in range(WIDTH)] for y in range(HEIGHT)]
        return cells, self.screen.cursor.x, self.screen.cursor.y, self.screen.cursor.attrs, self.screen.margins


def last_sent(*frames):
    diff = ScreenDiff()
    return [diff.shortened(frame, WIDTH, HEIGHT) for frame in frames][-1]


words = st.sampled_from(("peat", "pear", " ", "[0m", "é", "土壌", "تربة", "…"))
panes = st.builds(
    lambda y, text, style: run(y, LIST_WIDTH, set_cell_size("".join(text), WIDTH - LIST_WIDTH), style) + HOME,
    st.integers(0, HEIGHT - 1),
    st.lists(words, max_size=5),
    st.sampled_from(STYLES),
)
lists = st.builds(listing, st.integers(0, 6), st.sampled_from(("Soil survey", "土壌の調査")))
others = st.sampled_from((whole(), whole("#"), "\x1b[2J", "\x1b[?2026h", "stray text", "\x1b[3;4H"))


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(lists | lists | panes | others, max_size=8))
def test_the_terminal_ends_up_the_same_after_every_frame(frames):
    diff, direct, diffed = ScreenDiff(), Terminal(), Terminal()
    for frame in (whole(), *frames):
        direct.feed(frame)
        diffed.feed(without_repeated_styles(diff.shortened(frame, WIDTH, HEIGHT)))
        assert diffed.state == direct.state


def test_only_the_cells_that_differ_are_sent():
    assert last_sent(whole(), run(2, 0, "Peat soils") + HOME, run(2, 0, "Pear soils") + HOME) == run(2, 3, "r") + HOME


@pytest.mark.parametrize(("top", "scroll", "new_row"), [(6, "\x1b[1M", "0015"), (4, "\x1b[1L", "0004")])
@pytest.mark.parametrize("title", ["Soil survey", "土壌の調査"])
def test_the_terminal_moves_the_rows_that_it_already_has(top, scroll, new_row, title):
    sent = last_sent(whole(), listing(5, title), listing(top, title))
    assert scroll in sent
    assert new_row in sent
    assert "0008" not in sent


def test_a_whole_screen_is_sent_whole_so_that_it_wipes_out_a_stray_message():
    assert last_sent(whole(), whole()).count(".") == (WIDTH - 2) * HEIGHT


def test_nothing_is_taken_for_shown_after_a_change_of_size():
    diff, frame = ScreenDiff(), run(2, 0, "Peat") + HOME
    diff.shortened(frame, WIDTH, HEIGHT)
    assert diff.shortened(frame, WIDTH + 1, HEIGHT) == frame


@pytest.mark.parametrize("title", ["हिन्दी साहित्य का इतिहास", "☰☰ new title", "a 🌱 b"])
def test_text_of_doubtful_width_goes_in_one_piece_over_erased_cells(title):
    padded = set_cell_size(title, 30)
    sent = last_sent(run(0, 0, "An older and rather long title2019") + HOME, run(0, 0, f"{padded}2019") + HOME)
    assert sent == f"{HOME}\x1b[0m\x1b[30X\x1b[0m{padded}" + run(0, 30, "2019") + HOME


MORE_STYLES = (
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
runs = st.tuples(st.sampled_from(("", *MORE_STYLES)), st.sampled_from(("a", " ", "[0m", "")), st.booleans())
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
