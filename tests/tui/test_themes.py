import pytest
from textual.color import Color

from editdesk.tui.themes import DARK, LIGHT, theme_for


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
