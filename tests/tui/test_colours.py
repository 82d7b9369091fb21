"""Pictures in colour. The other snapshots hold only the text."""

import pytest

from editdesk.desk.accounts import preferences
from editdesk.tui.app import DeskApp
from tests.tui.driver import NARROW, WIDE, idle
from tests.tui.sample import stock


@pytest.mark.parametrize(
    ("theme", "size", "keys"),
    [
        pytest.param("dark", WIDE, [], id="queue"),
        pytest.param("dark", WIDE, ["e", "tab", "tab", "tab", "3"], id="editor"),
        pytest.param("light", NARROW, ["e", "ctrl+g"], id="light-editor"),
    ],
)
def test_colours(desk, snap_compare, monkeypatch, theme, size, keys):
    async def pressing(pilot):
        await idle(pilot.app)
        for key in keys:
            await pilot.press(key)
            await idle(pilot.app)

    monkeypatch.setenv("TERM", "xterm-256color")
    stock(desk)
    preferences.save(desk.editor, {"theme": theme})
    assert snap_compare(DeskApp(desk.editor, watching=False), terminal_size=size, run_before=pressing)


def test_a_form_marks_the_label_of_the_question_that_has_the_cursor(desk, drive):
    form = drive(desk.guest).press("S", "down").app.screen
    assert [bool(label.styles.text_style.bold) for label in form.query(".label")] == [False, True, False, False]
