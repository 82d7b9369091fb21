"""The README's tour, in a real terminal. With EDITDESK_TEST_PROGRAM it tries an installed `editdesk`."""

import base64
import os
import re
import sys
from contextlib import closing
from datetime import UTC, datetime
from urllib.parse import urlsplit

from tests.docs.test_examples import PAGES
from tests.support import StaffedDesk
from tests.terminal import KEYS, Terminal
from tests.web.visiting import read, visitor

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
            if filters == "Committed":
                committed = re.findall(r"Committed ([0-9A-F-]+)", screens.text)[0]
        assert screens.press("q").exit_status() == 0
    copied = base64.b64decode(re.findall(rb"\x1b\]52;c;([\w+/=]+)", screens.received)[-1]).decode()
    assert copied.startswith(f"http://127.0.0.1:8080/records/{committed}-")
    with closing(StaffedDesk(tmp_path / "editdesk" / "demo", lambda: datetime.now(UTC))) as desk:
        site, path = visitor(desk), urlsplit(copied).path
        assert read(site, path).xpath("//h1") and read(site, "/").xpath("//ol//a/@href")[0] == path
