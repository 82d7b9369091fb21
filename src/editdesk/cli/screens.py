"""Opening the screens. Nothing here may import the desk before their frame is painted."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from editdesk.cli.call import Call
from editdesk.model.errors import Refused
from editdesk.model.progress import OnProgress

if TYPE_CHECKING:
    from editdesk.desk.core.session import Session


def open_screens(call: Call) -> int:
    """Offer to make a desk if there is none, then run the screens. Returns the exit status."""
    from editdesk.desk.core.desk_folder import is_desk
    from editdesk.tui.launch import offer_first_desk

    _require_terminal()
    if not is_desk(call.folder):
        wish = offer_first_desk()
        if wish != "init":
            return open_demo(call) if wish == "demo" else 0
        from editdesk.desk.admin.open_desk import create_desk
        from editdesk.model.settings import Settings

        create_desk(call.folder, Settings(), clock=call.clock).close()
    return show_screens(call, call.open_session)


def show_screens(call: Call, open_session: Callable[[OnProgress], "Session"]) -> int:
    """The desk is opened behind the screens, so its warnings are printed once they have closed."""
    from editdesk.tui.launch import run_screens

    warnings: list[str] = []

    def open_quietly(on_progress: OnProgress) -> "Session":
        from editdesk.desk.admin.open_desk import cautions

        call.session = open_session(on_progress)
        warnings.extend(cautions(call.session))
        return call.session

    try:
        return run_screens(open_quietly)
    finally:
        call.warn_of(warnings)


def open_demo(call: Call, fresh: bool = False) -> int:
    """The demo is opened before the screens, since making it shows a progress bar."""
    _require_terminal()
    from editdesk.desk.demo.open_demo import DEMO_PEOPLE, demo_session
    from editdesk.tui.launch import run_screens

    call.session = demo_session(call.on_progress, fresh)
    call.output.progress.stop()
    return run_screens(lambda on_progress: call.session, demo_people=DEMO_PEOPLE)


def has_terminal() -> bool:
    return all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def _require_terminal() -> None:
    if not has_terminal():
        raise Refused("There is no terminal for the screens; use ssh -t, or give a command (see editdesk --help).")
