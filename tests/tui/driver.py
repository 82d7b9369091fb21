"""Drives the screens as a person would. Each step returns when the app is idle, never after a fixed time.

def test_claiming(drive, session):
    person = drive(session)
    person.press("j", "c").sees("Claimed")
"""

import asyncio
import os
import time
from pathlib import Path

from textual import events
from textual._context import visible_screen_stack
from textual._xterm_parser import XTermParser
from textual.geometry import Size
from textual.keys import key_to_character

from editdesk.tui.framework.keyboard import messages_handled

WIDE, NARROW = (120, 40), (80, 24)
TINY = ((23, 24), (24, 7), (12, 4), (7, 24), (5, 3), (4, 24), (2, 2), (1, 1), (80, 2), (120, 5))
PATIENCE_SECONDS = 30
HOSTILE = "[/] [sic] [@click=app.quit]x[/] \x1b]0;owned\x07\x1b[31m $accent"
HOSTILE_START = "[/] [sic]"


class Driver:
    def __init__(self, app, size=WIDE):
        self.app = app
        self._runner = asyncio.Runner()
        self._running = app.run_test(size=size)
        self._runner.run(self._running.__aenter__())
        self.settle()

    def close(self):
        running, self._running = self._running, None
        try:
            if running:
                self._runner.run(running.__aexit__(None, None, None))
        finally:
            self._runner.close()

    def press(self, *keys):
        """All at once, as if typed ahead. Each is a character or a key's name, such as "enter" or "ctrl+s"."""
        return self._send(lambda: [_key_event(key) for key in keys])

    def type(self, text):
        return self.press(*text)

    def type_steadily(self, text, seconds):
        """With that long between the keys, whether or not the app has come to rest."""
        for character in text:
            self._runner.run(self._press_and_pause(character, seconds))
        return self.settle()

    async def _press_and_pause(self, key, seconds):
        self.app.post_message(_key_event(key))
        await asyncio.sleep(seconds)

    def paste(self, text):
        return self._send(lambda: [events.Paste(text)])

    def menu(self, label):
        """Run an action from the action menu."""
        return self.press("ctrl+p", *label, "enter")

    def click(self, text, times=1):
        """On the first place where this text is shown."""
        y, row = next((y, row) for y, row in enumerate(self.text.splitlines()) if text in row)
        return self.click_at(row.index(text), y, times)

    def click_at(self, x, y, times=1):
        async def clicking():
            for _ in range(times):
                for kind in (events.MouseDown, events.MouseUp):
                    self.app.post_message(kind(None, x, y, 0, 0, 1, False, False, False))
                await idle(self.app)

        self._runner.run(clicking())
        return self

    def scroll_at(self, x, y):
        return self._send(lambda: [events.MouseScrollDown(None, x, y, 0, 0, 0, False, False, False)])

    def resize(self, size):
        if self.app.size == size:
            return self.settle()
        self.app._driver._size = size = Size(*size)
        return self._send(lambda: [events.Resize(size, size)])

    def start(self, work, until=None):
        """Run some work in the app, as a command would be: to its end, or `until` some text is shown."""

        async def starting():
            self.app.start(work)

        self._runner.run(starting())
        return self.wait_for(until) if until else self.settle()

    def wait_for(self, text):
        """For what comes by itself, on a timer of the app's."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while text not in self.text and time.monotonic() < deadline:
            self._runner.run(asyncio.sleep(0.01))
        return self.sees(text)

    def notice_changes(self):
        """What the app does by itself, within a second or two, when someone else has changed the desk."""
        return self.start(self.app.show_others_changes)

    def settle(self):
        self._runner.run(idle(self.app))
        return self

    @property
    def text(self):
        """What is on the screen, dialogs included."""

        async def drawn():
            visible_screen_stack.set(self.app._background_screens)
            return self.app.screen._compositor.render_strips()

        return "\n".join(strip.text.rstrip() for strip in self._runner.run(drawn())) + "\n"

    @property
    def cursor_row(self):
        return next(row for row in self.text.splitlines() if row.startswith("│▸"))

    @property
    def footer(self):
        return self.text.splitlines()[-1]

    @property
    def message(self):
        return self.app.said.text if self.app.said else ""

    def sees(self, *texts):
        shown = self.text
        for text in texts:
            assert text in shown, f"{text!r} is not on the screen:\n{shown}"
        assert "\x1b" not in shown
        return self

    def does_not_see(self, *texts):
        shown = self.text
        for text in texts:
            assert text not in shown, f"{text!r} is on the screen:\n{shown}"
        return self

    def save_picture(self, name):
        """With PICTURES set to a folder, an SVG in colour goes there, to be looked at."""

        async def drawn():
            return self.app.export_screenshot(simplify=True)

        if folder := os.environ.get("PICTURES"):
            Path(folder).mkdir(parents=True, exist_ok=True)
            (Path(folder) / f"{name}.svg").write_text(self._runner.run(drawn()))

    def _send(self, make_events):
        async def sending():
            for event in make_events():
                self.app.post_message(event)
            await idle(self.app)

        self._runner.run(sending())
        return self


async def idle(app):
    def at_work():
        # A command holds the keyboard, except while it waits for an answer.
        in_background = any(worker.group not in ("commands", "loops") for worker in app.workers)
        return in_background or not app.keyboard.idle or app._resize_timer is not None

    quiet = 0
    async with asyncio.timeout(PATIENCE_SECONDS):
        while quiet < 2 and not app._exit:
            if app._exception:
                raise app._exception
            if not at_work():
                await messages_handled(app)
            if at_work():
                quiet = 0
                await asyncio.sleep(0.004)
            else:
                shown = [*(app._background_screens if app.screen.is_modal else ()), app.screen]
                moving = any(map(_is_moving, shown))
                for screen in shown:
                    screen._on_timer_update()  # lay out and draw now, without waiting for the next frame
                quiet = 0 if moving else quiet + 1


def _is_moving(screen):
    nodes = screen.walk_children(with_self=True)
    return any(node._layout_required or (node.message_queue_size and node.is_running) for node in nodes)


def _key_event(key):
    if len(key) == 1:
        return next(iter(XTermParser().feed(key)))
    return events.Key(key, key_to_character(key))
