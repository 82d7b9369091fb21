"""Printing answers, errors and progress, with the terminal's control characters made harmless."""

import json
import os
import re
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TextIO

from editdesk.model.text import one_line, printable

if TYPE_CHECKING:
    from rich.progress import Progress

SECONDS_BEFORE_BAR = 0.3
# What JSON allows unescaped, and a terminal would obey.
_STEERING = re.compile("[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_UNDECODED = re.compile("[\ud800-\udfff]")


class Heading(str):
    """A line that is bold on a terminal."""


@dataclass(frozen=True)
class Answer:
    """What a command returns. Only one of `json` and `lines` is read, so they may share an iterator."""

    json: dict[str, Any] | Iterable[Any]
    lines: Iterable[str] = ()
    remarks: Sequence[str] = ()
    """For standard error, with or without --json."""
    failure: str | None = None
    """Why the exit status is 1, though there is an answer."""


class Output:
    def __init__(self) -> None:
        self.as_json = False
        self.progress = ProgressBar()
        self._items_written = 0
        self._answered = False
        self._later: list[str] = []

    def give(self, answer: Answer) -> None:
        self.progress.stop()
        if not self.as_json:
            self.write(answer.lines, sys.stdout)
        elif isinstance(answer.json, dict):
            self._finish_json(_encoded(answer.json | ({"error": answer.failure} if answer.failure else {})))
        else:
            for item in answer.json:
                sys.stdout.write((",\n" if self._items_written else "[\n") + _encoded(item))
                self._items_written += 1
            self._finish_json("\n]" if self._items_written else "[]")
        for remark in (*answer.remarks, *self._later, *filter(None, [answer.failure])):
            self.tell(remark)

    def refuse(self, sentence: str) -> None:
        """Print an error. A JSON list already begun gets it as its last item, and so stays one value."""
        self.tell(sentence)
        if self.as_json and not self._answered:
            error = _encoded({"error": one_line(sentence)})
            self._finish_json(f",\n{error}\n]" if self._items_written else error)

    def tell(self, sentence: str, end: str = "\n") -> None:
        self.progress.stop()
        print(one_line(sentence), end=end, file=sys.stderr, flush=True)

    def later(self, remark: str) -> None:
        """Print it on standard error after the answer."""
        self._later.append(remark)

    def write(self, lines: Iterable[str], stream: TextIO) -> None:
        self.progress.stop()
        styled = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        for line in lines:
            safe = printable(line).replace("\n", " ").rstrip()
            stream.write(f"\x1b[1m{safe}\x1b[0m\n" if styled and isinstance(line, Heading) else f"{safe}\n")
        stream.flush()

    def _finish_json(self, text: str) -> None:
        self._answered = True
        print(text, flush=True)


class ProgressBar:
    """On standard error, and only on a terminal."""

    def __init__(self) -> None:
        self.wanted = sys.stderr.isatty()
        self._began: float | None = None
        self._stage = ""
        self._display: Progress | None = None

    def show(self, stage: str, done: int, total: int | None) -> None:
        if not self.wanted:
            return
        self._began = self._began or time.monotonic()
        if time.monotonic() - self._began < SECONDS_BEFORE_BAR:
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


def _encoded(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=sys.stdout.encoding.lower() != "utf-8")
    return _STEERING.sub(lambda found: f"\\u{ord(found[0]):04x}", _UNDECODED.sub("\ufffd", text))
