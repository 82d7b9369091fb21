"""The README's picture, taken from the running demo."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from editdesk.desk.admin.open_desk import open_desk
from editdesk.desk.core.session import Session
from editdesk.desk.demo.open_demo import DEMO_PEOPLE
from editdesk.desk.demo.story import make_demo
from editdesk.tui.app import DeskApp
from tests.tui.driver import idle

FILE = Path(__file__).parents[2] / "docs" / "queue.svg"


def svg():
    os.environ |= {"TERM": "xterm-256color"}
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as folder:
        make_demo(Path(folder) / "demo")
        session = Session(open_desk(Path(folder) / "demo"), DEMO_PEOPLE[0])
        drawn = asyncio.run(_queue(DeskApp(session, watching=False)))
        session.close()
    without_web_fonts = re.sub(r"(?s)@font-face \{.*?\}\s*", "", drawn)
    return without_web_fonts.replace("<svg ", '<svg xml:space="preserve" ', 1)


async def _queue(app):
    async with app.run_test(size=(132, 32)):
        await idle(app)
        return app.export_screenshot(title="editdesk", simplify=True)
