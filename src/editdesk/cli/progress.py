"""A progress bar on standard error, for work that lasts and only on a terminal."""

import sys
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

SECONDS_UNSHOWN = 0.3


class ProgressBar:
    def __init__(self) -> None:
        self.wanted = sys.stderr.isatty()
        self._began: float | None = None
        self._stage = ""
        self._display: Progress | None = None

    def show(self, stage: str, done: int, total: int | None) -> None:
        if not self.wanted:
            return
        self._began = self._began or time.monotonic()
        if time.monotonic() - self._began < SECONDS_UNSHOWN:
            return
        if self._display is None or stage != self._stage:
            self.stop()
            self._display, self._stage = _new_display(), stage
            self._display.add_task(stage, total=total, completed=done)
            self._display.start()
        self._display.update(self._display.task_ids[0], completed=done, total=total)

    def stop(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None


def _new_display() -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(text_format_no_percentage="{task.completed:,.0f}"),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        refresh_per_second=5,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
