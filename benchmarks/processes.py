"""Running a program and learning what it cost."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median

PROGRAMS = Path(__file__).with_name("programs")
EDITDESK = Path(sys.executable).with_name("editdesk")


class Failed(Exception):
    """What was to be measured did not happen, so there is no figure."""


@dataclass(frozen=True)
class Time:
    wall: float
    cpu: float

    def __sub__(self, earlier: "Time") -> "Time":
        return Time(self.wall - earlier.wall, self.cpu - earlier.cpu)


@dataclass(frozen=True)
class Cost(Time):
    megabytes: float
    """At the peak."""

    def __add__(self, later: "Cost") -> "Cost":
        return Cost(self.wall + later.wall, self.cpu + later.cpu, max(self.megabytes, later.megabytes))


def run(*command: object, output: Path | None = None, variables: Mapping[str, str] | None = None) -> Cost:
    words = [str(word) for word in command]
    with tempfile.NamedTemporaryFile("r") as report, (output or Path(os.devnull)).open("wb") as out:
        ended = subprocess.run(
            [sys.executable, "-S", PROGRAMS / "stopwatch.py", report.name, *words],
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=subprocess.PIPE,
            env={**os.environ, **(variables or {})},
        )
        if ended.returncode:
            raise Failed(f"{' '.join(words)} failed: {ended.stderr.decode(errors='replace').strip()[-500:]}")
        return Cost(*map(float, report.read().split()))


def in_turns(rounds: int, *trials: Callable[[], float]) -> list[float]:
    """The median of each. They take turns, so that a change in the machine's load falls on all alike."""
    return [median(results) for results in zip(*([trial() for trial in trials] for _ in range(rounds)), strict=True)]
