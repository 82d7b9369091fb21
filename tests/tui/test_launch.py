"""The screens in a real terminal."""

import os
import re
import select
import signal
import subprocess
import sys

import pytest

from tests.terminal import Terminal
from tests.tui.driver import HOSTILE, PATIENCE_SECONDS
from tests.tui.sample import HEDGEROWS

PROGRAM = """
import sys
from pathlib import Path
from editdesk.desk.admin.open_desk import open_session
from editdesk.model.errors import DeskError
from editdesk.tui.launch import run_screens
from editdesk.tui.screens.queue import QueueScreen
from editdesk.tui.framework.commands import Command

folder = Path(sys.argv[1])

def keep_text(screen):
    screen.app.savers.append(lambda: (folder / "saved").write_text(" ".join(sys.modules)))
    screen.app.say("Ready to save")

def crash(screen):
    secret = "hidden" + " title"
    raise ValueError(len(secret))

QueueScreen.SHARED_COMMANDS = (Command("test.keep", "", "z", keep_text), Command("test.crash", "", "x", crash))
try:
    sys.exit(run_screens(lambda on_progress: open_session(folder, "editor")))
except DeskError as error:
    sys.exit(str(error))
"""


@pytest.fixture
def terminal(desk):
    opened = []
    yield (
        lambda **options: opened.append(Terminal([sys.executable, "-c", PROGRAM, desk.folder], **options)) or opened[-1]
    )
    for one in opened:
        one.close()


def test_without_a_terminal_it_refuses(desk):
    ran = subprocess.run([sys.executable, "-c", PROGRAM, desk.folder], capture_output=True, text=True, timeout=60)
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (1, "", 1)
    assert "need a terminal" in ran.stderr


def test_it_sends_little_and_nothing_hostile_and_saves_when_killed(desk, terminal):
    desk.submitted(HOSTILE, **HEDGEROWS)
    second = desk.submitted("Peat soils of the fens " * 8, keyword="peat; fen " * 20, published_date="2019-13")
    screens = terminal().wait_for("Journal of Hedgerow").wait_for("All 2")
    screens.rest(0.3)
    before = len(screens.received)
    screens.child.send("j")
    screens.wait_for(second)
    assert len(screens.received) - before < 4000
    screens.child.send("z/")
    screens.wait_for("Back to the list").rest(0.3)
    assert screens.rest(1.2) == 0  # longer than a cursor's blink, and than the wait between looks at the desk
    assert b"\x1b]0;" not in screens.received

    screens.child.kill(signal.SIGTERM)
    screens.rest(PATIENCE_SECONDS)
    assert screens.child.wait() == 128 + signal.SIGTERM
    imported = set((desk.folder / "saved").read_text().split())
    assert "editdesk.tui.screens.queue" in imported
    assert not imported & {
        "alembic",
        "httpx",
        "pymarc",
        "editdesk.tui.screens.editor",
        "editdesk.tui.actions.review_and_lifecycle",
    }


def test_a_terminal_that_dies_without_a_signal_leaves_no_process(desk):
    # As under sudo or a wrapper, the terminal is not this process's own, so no SIGHUP comes.
    # It has no size either, which Textual takes for two different ones.
    master, slave = os.openpty()
    command = [sys.executable, "-c", PROGRAM, desk.folder]
    with subprocess.Popen(command, stdin=slave, stdout=slave, stderr=slave, start_new_session=True) as process:
        try:
            os.close(slave)
            received = b""
            for awaited, keys in ((b"claimed nothing", b"z"), (b"Ready to save", b"")):
                while awaited not in received:
                    assert select.select([master], [], [], PATIENCE_SECONDS)[0], f"{awaited} never came."
                    received += os.read(master, 65536)
                os.write(master, keys)
            os.close(master)
            assert process.wait(PATIENCE_SECONDS) == 128 + signal.SIGHUP
        finally:
            process.kill()
    assert (desk.folder / "saved").exists()


def test_a_crash_exits_1_and_prints_no_variables(terminal):
    screens = terminal(env={"NO_COLOR": "1"}).wait_for("You have claimed nothing")
    assert not re.search(rb"\x1b\[([0-9]+;)*(3[0-8]|4[0-8])(;[0-9]+)*m", screens.received)
    screens.child.send("x")
    screens.rest(PATIENCE_SECONDS)
    assert screens.child.wait() == 1
    assert b"ValueError: 12" in screens.received
    assert b"hidden title" not in screens.received
