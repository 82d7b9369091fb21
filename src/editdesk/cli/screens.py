"""Opening the screens."""

import sys

from editdesk.cli.call import Call
from editdesk.model.errors import Refused


def open_screens(call: Call) -> int:
    """Gives the exit status."""
    from editdesk.desk.core.desk_folder import is_desk
    from editdesk.tui.launch import offer_first_desk, run_screens

    _require_terminal()
    if not is_desk(call.folder):
        wish = offer_first_desk()
        if wish != "init":
            return open_demo(call) if wish == "demo" else 0
        from editdesk.desk.admin.open_desk import create_desk
        from editdesk.model.settings import Settings

        create_desk(call.folder, Settings(), clock=call.clock).close()
    return run_screens(call.session)


def open_demo(call: Call, fresh: bool = False) -> int:
    _require_terminal()
    from editdesk.desk import demo
    from editdesk.tui.launch import run_screens

    call.session = demo.open_demo(call.on_progress, fresh)
    call.output.progress.stop()
    return run_screens(call.session, demo_people=demo.DEMO_PEOPLE)


def _require_terminal() -> None:
    if not all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        raise Refused("There is no terminal for the screens; use ssh -t, or give a command (see editdesk --help).")
