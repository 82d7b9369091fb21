"""The work of moving a repository in and putting it right, on the depression set, against importing it as drafts."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean

from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.processes import Cost, in_turns

_MOST_SLOWER, _MOST_SLOWER_ON_POSTGRES, _MOST_MEGABYTES = 4, 1.6, 300
_LIVE, _CHANGE = "is:live", "language=en"


def against_drafts(bench: Bench) -> Iterator[Figure]:
    """The drafts are imported before and after the rest, since a machine's speed drifts."""
    sheet = bench.labelled_set("depression")
    before, costs, after = as_drafts(bench, sheet), dict(_costs(bench, sheet)), as_drafts(bench, sheet)
    baseline = mean(map(bench.seconds, (before, after)))
    for work, cost in costs.items():
        yield Figure(f"{work} / import as drafts", bench.seconds(cost), _MOST_SLOWER, baseline)
    for work, cost in {"import": before, **costs}.items():
        yield Figure(f"{work}: memory", cost.megabytes, _MOST_MEGABYTES, unit="MB")


def postgres_against_sqlite(bench: Bench) -> Iterator[Figure]:
    """By the clock, since the server's work is not in the command's CPU time."""
    sheet, on_sqlite = bench.labelled_set("depression"), replace(bench, server="")
    baseline, measured = in_turns(
        bench.long_rounds, lambda: as_drafts(on_sqlite, sheet).wall, lambda: as_drafts(bench, sheet).wall
    )
    yield Figure("depression: import / the same on SQLite", measured, _MOST_SLOWER_ON_POSTGRES, baseline)


def as_drafts(bench: Bench, sheet: Path) -> Cost:
    with bench.empty_desk() as desk:
        return desk.run("import", sheet)


def _costs(bench: Bench, sheet: Path) -> Iterator[tuple[str, Cost]]:
    """Each undo takes back the step before, so that all of them have every live record to work on."""
    with bench.empty_desk() as desk:

        def batch(*words: str) -> tuple[Cost, str]:
            cost, answer = desk.answer("batch", *words, "--yes")
            return cost, answer["batch"]

        cost, imported = desk.answer("import", sheet, "--publish", "--submit")
        yield "import --publish", cost
        cost, edited = batch("set", _LIVE, _CHANGE)
        yield "batch set", cost
        yield "batch undo of that", batch("undo", edited)[0]
        _, edited = batch("set", _LIVE, _CHANGE)
        cost, committed = batch("commit", f"batch:{edited}")
        yield "batch commit", cost
        yield "batch undo of the commit", batch("undo", committed)[0]
        yield "batch undo of the import", batch("undo", imported["batch"])[0]
