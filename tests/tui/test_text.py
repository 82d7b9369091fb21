from datetime import UTC, datetime, timedelta

import pytest
from rich.segment import Segment
from textual.color import Color

from editdesk.model.metadata.differences import Change
from editdesk.tui.terminal.driver import ControlFilter
from editdesk.tui.text import styled
from editdesk.tui.themes import DARK, LIGHT, theme_for
from editdesk.tui.widgets.pane import Entry, wrapped


def test_differences_can_be_read_without_colour():
    assert styled.word_diff("soil under hedges", "soil beneath hedges").plain == "soil [-under-]{+beneath+} hedges"
    assert styled.change_text(Change("pages", "12-19", "12-21")).plain == "12-19 → 12-21"
    assert styled.change_text(Change("pages", None, "12")).plain == "+ 12"
    assert styled.change_text(Change("pages", "12", None)).plain == "− 12"


@pytest.mark.parametrize("width", [1, 2, 7, 8, 40])
def test_wide_characters_are_fitted_by_their_cells(width):
    assert styled.fitted(styled.styled("土壌の炭素と生け垣"), width).cell_length == width


@pytest.mark.parametrize("words", ["soil carbon " * 60, "土壌の炭素" * 60, "x" * 500])
def test_long_text_wraps_beside_its_label_and_says_that_it_was_cut(words):
    rows = wrapped(Entry("Title", words, most_lines=3), 31)
    assert [row.plain[:6] for row in rows] == ["Title ", " " * 6, " " * 6]
    assert all(row.cell_length <= 31 for row in rows)
    assert rows[-1].plain.endswith("…")


def test_no_control_character_passes_the_filter_and_nothing_shifts():
    hostile = Segment("a\x1b]52;c;eA==\x07\x9b31m\u202eb\xa0c")
    [filtered] = ControlFilter().apply([hostile], Color(0, 0, 0))
    assert filtered.text == "a]52;c;eA==31mb\xa0c"
    assert filtered.cell_length == hostile.cell_length


@pytest.mark.parametrize(("minutes", "shown"), [(-5, "now"), (59, "59m"), (60, "1h"), (4320, "3d"), (600_000, "1y")])
def test_ages(minutes, shown):
    now = datetime(2030, 1, 1, tzinfo=UTC)
    assert styled.age(now - timedelta(minutes=minutes), now) == shown


def test_small_values_still_show_in_charts():
    assert [styled.bar(value, 1000, 4) for value in (0, 1, 500, 1000)] == ["", "▏", "██", "████"]
    assert styled.sparkline([0, 1, 1000]) == "▁▂█"


def test_the_theme_suits_the_terminal():
    assert theme_for(None, "256", no_color=False) == "dark"
    assert theme_for("gone", "standard", no_color=False) == "terminal"
    assert theme_for("light", "256", no_color=False) == "light"
    assert theme_for("light", "256", no_color=True) == "terminal"


@pytest.mark.parametrize("theme", [DARK, LIGHT])
def test_colours_stay_within_a_shade_in_a_terminal_with_256(theme):
    colours = [value for value in (*vars(theme).values(), *theme.variables.values()) if str(value).startswith("#")]
    for colour in colours:
        exact = Color.parse(colour).rich_color
        assert tuple(exact.downgrade(2).get_truecolor()) == pytest.approx(exact.get_truecolor(), abs=10), colour
    assert len(colours) > 10
