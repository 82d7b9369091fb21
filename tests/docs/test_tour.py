"""The README's tour, in a real terminal. With EDITDESK_TEST_PROGRAM it tries an installed `editdesk`."""

import os
import re
import sys

from tests.docs.test_examples import PAGES
from tests.terminal import KEYS, Terminal

PROGRAM = os.environ.get("EDITDESK_TEST_PROGRAM")
STEPS = re.findall(r'(?m)^\| (`.*`) \|.*\| "(.*)" \|$', PAGES["README.md"])


def test_the_tour_goes_as_written(tmp_path):
    assert len(STEPS) > 10
    program = [PROGRAM] if PROGRAM else [sys.executable, "-m", "editdesk"]
    with Terminal([*program, "demo", "--fresh"], env={"XDG_CACHE_HOME": str(tmp_path)}) as screens:
        screens.wait_for("To review")
        for keys, filters in STEPS:
            for key in re.findall("`(.*?)`", keys.replace("`esc`", "`escape`")):
                screens.type(KEYS.get(key, key)).rest(0.5 if key in ("escape", "p", "f") else 0)
            screens.wait_for(filters)
        assert screens.press("q").exit_status() == 0
