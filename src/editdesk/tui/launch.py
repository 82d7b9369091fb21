"""Opening the screens in a terminal, and leaving no process behind when it goes away.

The apps are imported late because Textual reads its environment variables on import, and those are removed first.
"""

import os
import select
import signal
import sys
import termios
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Literal

from editdesk.model.errors import Refused
from editdesk.model.progress import OnProgress

if TYPE_CHECKING:
    from editdesk.desk.core.session import Session

_SECONDS_TO_SAVE = 10
_RESTORE_TERMINAL = (
    b"\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1004l\x1b[?2004l\x1b[?2048l\x1b[<u\x1b[?7h\x1b[?1049l\x1b[?25h"
)
"""Mouse, focus, paste, resize and key reporting off; wrapping, the ordinary screen and the cursor back."""


def run_screens(open_session: Callable[[OnProgress], "Session"], *, demo_people: Sequence[str] = ()) -> int:
    """Run the screens, and return the exit status.

    `open_session` is called in a thread once the frame is painted, so it must print nothing. What it raises is raised
    again here, with the terminal restored; so is a DeskError if the desk cannot be read.
    """
    _prepare_terminal()
    from editdesk.tui.app import DeskApp

    def open_sparingly(on_progress: OnProgress) -> "Session":
        session = open_session(on_progress)
        session.spare_memory()
        return session

    app = DeskApp(open_sparingly, demo_people=demo_people)
    _exit_with_terminal(app.save_unsaved)
    result = app.run()
    if isinstance(result, BaseException):
        raise result
    return app.return_code or 0


def offer_first_desk() -> Literal["init", "demo"] | None:
    """Ask someone who has no desk what they would like."""
    _prepare_terminal()
    from editdesk.tui.welcome import WelcomeApp

    _exit_with_terminal(lambda: None)
    answer: Literal["init", "demo"] | None = WelcomeApp().run()
    return answer


def _prepare_terminal() -> None:
    if not (os.isatty(0) and os.isatty(1) and os.isatty(2)):
        raise Refused("The screens need a terminal; connect with ssh -t, or give a command (see editdesk --help).")
    # These would have Textual write logs and screenshots, press keys or load a driver, as the desk's account.
    for name in [name for name in os.environ if name.partition("_")[0] == "TEXTUAL"]:
        del os.environ[name]
    for name in ("COLUMNS", "LINES"):  # where a shell exports them, they would outrank the terminal's real size
        os.environ.pop(name, None)


class _Ending:
    """The state of the thread below, which the welcome and the screens after it share."""

    save: Callable[[], None]
    watching = False


def _exit_with_terminal(save: Callable[[], None]) -> None:
    """On a hang-up or a kill, call `save` and exit. A thread does it, so that it works if the event loop is stuck."""
    _Ending.save = save
    if _Ending.watching:
        return
    _Ending.watching = True
    modes = termios.tcgetattr(0)
    signalled, signal_pipe = os.pipe()
    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, lambda number, frame: os.write(signal_pipe, bytes([number])))

    def wait_for_the_end() -> None:
        poll = select.poll()
        poll.register(signalled, select.POLLIN)
        poll.register(0, select.POLLHUP)  # a terminal can die without any signal reaching us
        ready = dict(poll.poll())
        number = os.read(signalled, 1)[0] if signalled in ready else signal.SIGHUP
        threading.Timer(_SECONDS_TO_SAVE, os._exit, [128 + number]).start()
        _Ending.save()
        with suppress(OSError, termios.error):
            termios.tcsetattr(0, termios.TCSANOW, modes)
            os.write(sys.stdout.fileno(), _RESTORE_TERMINAL)
        os._exit(128 + number)

    threading.Thread(target=wait_for_the_end, daemon=True).start()
