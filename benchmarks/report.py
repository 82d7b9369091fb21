"""Running one benchmark: its figures are printed and logged as they come, and kept once it has finished."""

import os
import time
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from traceback import format_exc

import click

from benchmarks import code_version
from benchmarks.all_benchmarks import Benchmark
from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.kept import CodeChanged, Kept
from benchmarks.processes import Failed

_FEW_RATIOS = 15


class Report:
    def __init__(self, folder: Path) -> None:
        self.results = Kept(folder / "results", code_version.of_results)
        self._log = folder / "log.txt"

    def say(self, line: object) -> None:
        click.echo(line)
        with self._log.open("a", encoding="utf-8") as log:
            print(line, file=log)

    def run(self, name: str, benchmark: Benchmark, bench: Bench) -> bool:
        """Whether no target is missed. A failure is not kept, so the next run tries again."""
        self.say(f"\n{name}, {bench.database}")
        given = {need: getattr(bench, need) for need in benchmark.needs}
        if lacking := [f"--{need.replace('_', '-')}" for need, value in given.items() if value is None]:
            self.say(f"Skipped: give {' and '.join(lacking)}.")
            return True
        key = f"{name}-{code_version.digest(bench.conditions, given)}"
        if bench.again:
            self.results.forget(key)
        if kept := self.results.read(key):
            figures = [Figure(**figure) for figure in kept["figures"]]
            for figure in figures:
                self.say(figure)
            return self._conclude(figures, f"Kept from an earlier run of this code. {kept['took']}")
        figures, began = [], time.monotonic()
        try:
            for figure in benchmark.measure(bench):
                self.say(figure)
                figures.append(figure)
        except CodeChanged:
            raise
        except Exception as failure:  # the other benchmarks can still run
            self.say(f"FAILED after {since(began)}: {failure if isinstance(failure, Failed) else format_exc()}")
            return False
        took = f"Took {since(began)}, until {now()}."
        self.results.write(key, {"figures": [*map(asdict, figures)], "took": took})
        return self._conclude(figures, took)

    def _conclude(self, figures: list[Figure], took: str) -> bool:
        ratios = [(figure.value / figure.baseline, figure.what) for figure in figures if figure.baseline]
        if len(ratios) > _FEW_RATIOS:
            self.say("The worst of {} is {:.2f}, for {}.".format(len(ratios), *max(ratios)))
        self.say(took)
        return all(figure.holds for figure in figures)


def since(began: float) -> str:
    minutes, seconds = divmod(round(time.monotonic() - began), 60)
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


def now() -> str:
    return f"{datetime.now().astimezone():%Y-%m-%d %H:%M}, at a load of {os.getloadavg()[0]:.1f}"
