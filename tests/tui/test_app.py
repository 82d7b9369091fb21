import asyncio
import threading

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.workflow import review
from editdesk.tui import app as app_module
from editdesk.tui.app import DeskApp
from editdesk.tui.screen_index import ENTRIES
from editdesk.tui.screens.all_screens import screen_class
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.welcome import WelcomeApp
from tests.tui.driver import idle


@pytest.mark.parametrize("name", ENTRIES)
def test_every_listed_screen_exists(name):
    assert issubclass(screen_class(name), DeskScreen)


def test_the_demo_switches_between_people(desk, drive):
    desk.submitted()
    visitor = drive(desk.editor, demo_people=["editor", "student"]).sees("demo @ switches", "Soil carbon")
    visitor.press("5", "@", "down", "enter").sees("student").does_not_see("Soil carbon")
    visitor.press("@", *"guest", "enter").sees("Guest", "Nothing is live yet")
    visitor.press("@", "enter").sees("Soil carbon")
    drive(desk.editor).press("@").sees("only for the demo")


def test_others_changes_show_up_by_themselves(desk, drive, monkeypatch):
    monkeypatch.setattr(app_module, "POLL_SECONDS", 0.01)
    record_id = desk.submitted()
    editor = drive(DeskApp(desk.editor))
    review.claim(desk.editor2, record_id)
    editor.wait_for("claimed by editor2")


def test_a_disabled_account_stops_at_its_next_action(desk, drive):
    desk.submitted()
    editor = drive(desk.editor)
    people.disable_adder(desk.admin, "editor")
    editor.press("c").sees("The account editor is disabled")


@pytest.mark.parametrize(("total", "amount"), [(10, "3 of 10"), (100, "3%")])
def test_long_work_shows_its_progress_and_can_be_stopped(desk, drive, total, amount):
    def endless(on_progress):
        while True:
            on_progress("reading [/]", 3, total)
            threading.Event().wait(0.005)

    editor = drive(desk.editor)
    editor.start(lambda: editor.app.long_call("Importing", endless), until=f"Reading [/]  {amount}")
    editor.press("escape").sees("Stopped.").does_not_see("Importing")


def test_a_crash_saves_what_was_typed(desk, drive):
    editor, saved = drive(desk.editor), []
    editor.app.savers += [lambda: 1 / 0, lambda: saved.append("text")]
    with pytest.raises(KeyError):
        editor.start(lambda: {}["fault"])
    with pytest.raises(KeyError):
        editor.close()
    assert (saved, editor.app.return_code) == (["text"], 1)


@pytest.mark.parametrize(("key", "answer"), [("d", "demo"), ("n", "init"), ("q", None), ("escape", None)])
def test_the_welcome(drive, key, answer):
    newcomer = drive(WelcomeApp()).sees("Welcome to editdesk")
    newcomer.save_picture("welcome")
    assert newcomer.press(key).app.return_value == answer
    assert newcomer.app.return_code == 0


def test_a_screen_that_was_held_back_is_drawn_without_another_key(desk, monkeypatch):
    """Not through the driver, which draws whenever it looks."""
    app, drawn = DeskApp(desk.editor, watching=False), asyncio.Event()

    async def holding():
        async with app.run_test():
            await idle(app)
            with app._without_blank_frame(seconds=60):
                app.screen.refresh()
                await asyncio.sleep(0.2)  # every message has been handled by then
                monkeypatch.setattr(app, "_display", lambda screen, update: drawn.set())
            await asyncio.wait_for(drawn.wait(), 10)

    asyncio.run(holding())
    assert drawn.is_set()
