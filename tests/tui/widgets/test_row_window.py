import asyncio
from dataclasses import dataclass

from hypothesis import given, settings
from hypothesis import strategies as st

from editdesk.tui.widgets.row_window import RowWindow

PAGE = 20


@dataclass(frozen=True)
class Row:
    number: int

    @property
    def cursor(self):
        return (self.number,)


def key(row):
    return str(row.number)


def window_over(numbers):
    async def read(window):
        side = (lambda n: n < window.beyond[0]) if window.backwards else (lambda n: n > window.beyond[0])
        found = [n for n in numbers if not window.beyond or side(n) or (window.inclusive and n == window.beyond[0])]
        return [Row(n) for n in (found[-window.limit :] if window.backwards else found[: window.limit])]

    window = RowWindow(read=read)
    asyncio.run(window.to_end(False, PAGE))
    return window


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(1, 900), st.lists(st.sampled_from([1, -1, 19, -19, 150, -150, "first", "last", "reread"])))
def test_the_cursor_moves_as_it_would_in_the_whole_list(length, steps):
    window, expected = window_over(range(length)), 0
    for step in steps:
        if step == "reread":
            asyncio.run(window.reread(key, PAGE, keep_current=False))
        elif isinstance(step, str):
            asyncio.run(window.to_end(step == "last", PAGE))
            expected = length - 1 if step == "last" else 0
        else:
            asyncio.run(window.move(step, PAGE))
            expected = max(0, min(expected + step, length - 1))
        window.scroll_to_cursor(PAGE)
        in_view = [row.number for row in window.rows[window.top : window.top + PAGE]]
        assert window.current == Row(expected)
        assert expected in in_view
        assert in_view == list(range(in_view[0], in_view[0] + min(PAGE, length)))


def test_a_step_past_the_edge_scrolls_by_a_row_and_a_page_keeps_the_line():
    window = window_over(range(200))
    asyncio.run(window.move(PAGE, PAGE))
    window.scroll_to_cursor(PAGE)
    assert window.top == 1
    asyncio.run(window.move(-3, PAGE))
    asyncio.run(window.turn_page(PAGE, PAGE))
    window.scroll_to_cursor(PAGE)
    assert (window.top, window.index) == (PAGE + 1, 2 * PAGE - 3)


def test_a_long_walk_keeps_few_rows():
    window = window_over(range(3000))
    for _ in range(140):
        asyncio.run(window.move(PAGE, PAGE))
        window.scroll_to_cursor(PAGE)
    assert window.current == Row(2800)
    assert len(window.rows) < 500


def test_the_cursor_stays_on_its_row_however_many_arrive_before_it():
    numbers = list(range(500, 600))
    window = window_over(numbers)
    asyncio.run(window.move(3, PAGE))
    numbers[:0] = range(500)
    asyncio.run(window.reread(key, PAGE, keep_current=False))
    assert (window.current, window.index - window.top) == (Row(503), 3)


def test_a_row_that_leaves_gives_way_to_the_next_unless_it_is_kept():
    numbers = [1, 2, 3]
    window = window_over(numbers)
    numbers.remove(1)
    assert asyncio.run(window.reread(key, PAGE, keep_current=True))
    assert window.current == Row(1)
    assert not asyncio.run(window.reread(key, PAGE, keep_current=False))
    assert window.rows == [Row(2), Row(3)]
    assert window.current == Row(2)


def test_only_a_move_within_the_view_is_made_without_reading():
    window = RowWindow(range(10))
    assert [window.move_in_view(by, height=4) for by in (-1, 3, 1)] == [False, True, False]
    assert window.index == 3
