"""A program in a real pty, timed by when its output arrives."""

import os
import select
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pexpect  # type: ignore[import-untyped]
import pyte

from benchmarks.processes import Failed, Time

COLUMNS, ROWS = 120, 40
_QUIET = 0.1
"""Seconds without output or work after which a screen is taken to be at rest."""
_PATIENCE = 60.0
_UNSET = ("NO_COLOR", "COLORTERM", "COLUMNS", "LINES")

Lines = list[str]
Condition = Callable[[Lines], object]


def shows(text: str) -> Condition:
    return lambda lines: any(text in line for line in lines)


@dataclass(frozen=True)
class Reaction:
    took: Time
    """Until the output that met the condition arrived."""
    sent: int
    """Bytes, until the screen was at rest."""


class Terminal:
    def __init__(self, command: Sequence[str], home: Path) -> None:
        variables = {name: value for name, value in os.environ.items() if name not in _UNSET}
        variables |= {"TERM": "xterm-256color"} | {
            f"XDG_{kind}_HOME": str(home) for kind in ("CONFIG", "STATE", "CACHE")
        }
        self._screen = pyte.Screen(COLUMNS, ROWS)
        self._stream = pyte.ByteStream(self._screen)
        self._child = pexpect.spawn(command[0], list(command[1:]), env=variables, dimensions=(ROWS, COLUMNS))
        self._pressed = Time(time.perf_counter(), 0)  # spawn returns as the program starts
        self._pty: int = self._child.child_fd

    @property
    def lines(self) -> Lines:
        return self._screen.display

    def press(self, keys: str, until: Condition | None = None) -> Reaction:
        if until and until(self.lines):
            raise Failed(f"What {keys!r} should bring about is already there:\n" + "\n".join(self.lines))
        self._pressed = self._clocks()
        self.send(keys)
        return self.wait(until or (lambda lines: True))

    def send(self, keys: str) -> None:
        os.write(self._pty, keys.encode())

    def wait(self, until: Condition) -> Reaction:
        """Output is only collected until the program rests, and drawn afterwards, so that drawing is never timed."""
        met, sent = None, 0
        while met is None:
            chunks = self._until_rest(_PATIENCE)
            if not chunks:
                raise Failed("The screen never showed what was waited for:\n" + "\n".join(self.lines))
            for arrived, chunk in chunks:
                self._stream.feed(chunk)
                sent += len(chunk)
                if met is None and until(self.lines):
                    met = arrived
        return Reaction(met - self._pressed, sent)

    def listen(self, seconds: float) -> int:
        """The bytes that are sent unasked."""
        time.sleep(seconds)
        sent = b"".join(chunk for _, chunk in self._until_rest(0))
        self._stream.feed(sent)
        return len(sent)

    def cpu_seconds(self) -> float:
        return time.clock_gettime(_cpu_clock(self._child.pid))

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self._child.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6

    def close(self) -> None:
        self._child.close(force=True)

    def _clocks(self) -> Time:
        return Time(time.perf_counter(), self.cpu_seconds())

    def _until_rest(self, patience: float) -> list[tuple[Time, bytes]]:
        chunks: list[tuple[Time, bytes]] = []
        while True:
            before = self.cpu_seconds()
            if select.select([self._pty], [], [], _QUIET if chunks else patience)[0]:
                try:
                    chunk = os.read(self._pty, 1 << 16)
                except OSError:
                    self._stream.feed(b"".join(chunk for _, chunk in chunks))
                    raise Failed("The program ended:\n" + "\n".join(self.lines)) from None
                chunks.append((self._clocks(), chunk))
            elif not chunks or self.cpu_seconds() - before < _QUIET / 10:
                return chunks


def _cpu_clock(pid: int) -> int:
    """What Linux's clock_getcpuclockid gives. /proc counts only whole ticks, too coarse for an idle program."""
    return ~pid << 3 | 2


@contextmanager
def running(command: Sequence[str], home: Path) -> Iterator[Terminal]:
    terminal = Terminal(command, home)
    try:
        yield terminal
    finally:
        terminal.close()
