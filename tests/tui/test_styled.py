from datetime import UTC, datetime, timedelta

import pytest

from editdesk.model.metadata.differences import Change
from editdesk.tui import styled


def test_differences_can_be_read_without_colour():
    assert styled.word_diff("soil under hedges", "soil beneath hedges").plain == "soil [-under-]{+beneath+} hedges"
    assert styled.change_text(Change("pages", "12-19", "12-21")).plain == "12-19 → 12-21"
    assert styled.change_text(Change("pages", None, "12")).plain == "+ 12"
    assert styled.change_text(Change("pages", "12", None)).plain == "− 12"


@pytest.mark.parametrize("width", [1, 2, 7, 8, 40])
def test_wide_characters_are_fitted_by_their_cells(width):
    assert styled.fitted(styled.styled("土壌の炭素と生け垣"), width).cell_length == width


@pytest.mark.parametrize(("minutes", "shown"), [(-5, "now"), (59, "59m"), (60, "1h"), (4320, "3d"), (600_000, "1y")])
def test_ages(minutes, shown):
    now = datetime(2030, 1, 1, tzinfo=UTC)
    assert styled.age(now - timedelta(minutes=minutes), now) == shown


def test_small_values_still_show_in_charts():
    assert [styled.bar(value, 1000, 4) for value in (0, 1, 500, 1000)] == ["", "▏", "██", "████"]
    assert styled.sparkline([0, 1, 1000]) == "▁▂█"
