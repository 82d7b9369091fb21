"""A dialog that shows long work's progress and can stop it. Textual's ProgressBar animates if there is no total."""

import asyncio
import threading
from collections.abc import Callable
from typing import TypeVar

from textual.app import ComposeResult

from editdesk.model.errors import Cancelled
from editdesk.model.progress import OnProgress
from editdesk.tui.dialogs.base import Dialog
from editdesk.tui.framework.shell import Shell
from editdesk.tui.styled import KEY, MUTED, line, styled
from editdesk.tui.widgets.pane import Pane

Result = TypeVar("Result")

_UNNOTICED_SECONDS = 0.3
_REDRAW_SECONDS = 0.1


class ProgressDialog(Dialog[None]):
    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.stopping = threading.Event()
        self._reached: tuple[str, int, int | None] = ("Working", 0, None)
        self._pane = Pane()

    def report(self, stage: str, done: int, total: int | None) -> None:
        """Called from the working thread."""
        if self.stopping.is_set():
            raise Cancelled("Stopped.")
        self._reached = stage, done, total

    def body(self) -> ComposeResult:
        self.draw()
        yield self._pane

    def hints(self) -> ComposeResult:
        return ()

    def on_click(self) -> None:
        self.stopping.set()

    def draw(self) -> None:
        stage, done, total = self._reached
        width = self._pane.size.width
        filled = min(width, width * done // total) if total else 0
        self._pane.show(
            [
                styled(line(stage[:1].upper() + stage[1:]), "  ", (_amount(done, total), MUTED)),
                styled(("━" * filled, "$primary"), ("─" * (width - filled), "$rule")),
                styled("Stopping…") if self.stopping.is_set() else styled(("esc", KEY), " Stop"),
            ]
        )


def _amount(done: int, total: int | None) -> str:
    if total == 100:  # work that is measured in bytes reports its share, which must not pass for records
        return f"{done}%"
    return f"{done:,} of {total:,}" if total else f"{done:,}" if done else ""


async def with_progress(app: Shell, title: str, blocking: Callable[[OnProgress], Result]) -> Result:
    """Run `blocking` in a thread, with the dialog if it takes long enough to notice. Other keys wait for the end."""
    dialog = ProgressDialog(title)
    work = asyncio.ensure_future(asyncio.to_thread(blocking, dialog.report))
    try:
        await asyncio.wait([work], timeout=_UNNOTICED_SECONDS)
        if not work.done():
            app.keyboard.on_escape = dialog.stopping.set
            await app.push_screen(dialog)
            while not work.done():
                dialog.draw()
                await asyncio.wait([work], timeout=_REDRAW_SECONDS)
            await app.pop_screen()
        return work.result()
    finally:
        app.keyboard.on_escape = None
        dialog.stopping.set()  # if the app is closing, the thread must not go on without it
