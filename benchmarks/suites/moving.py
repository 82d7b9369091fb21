"""The work of moving a repository in and putting it right, on the depression set, against importing it as drafts."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks.bench import Bench, Lacking
from benchmarks.figures import Figure, Result
from benchmarks.processes import Cost, in_turns
from benchmarks.sheets import first_rows

_MOST_SLOWER, _MOST_SLOWER_ON_POSTGRES, _MOST_MEGABYTES = 4, 1.6, 300
_LIVE, _CHANGE = "is:live", "language=en"


def against_drafts(bench: Bench) -> Iterator[Result]:
    """On SQLite. The drafts are imported before and after the rest, since a machine's speed drifts."""
    sheet = _sheet(bench)
    before, costs, after = _as_drafts(bench, sheet), dict(_costs(bench, sheet)), _as_drafts(bench, sheet)
    baseline = mean(map(bench.seconds, (before, after)))
    for work, cost in costs.items():
        yield Figure(f"{work} / import as drafts", bench.seconds(cost), _MOST_SLOWER, baseline)
    for work, cost in {"import": before, **costs}.items():
        yield Figure(f"{work}: memory", cost.megabytes, _MOST_MEGABYTES, unit="MB")


def postgres_against_sqlite(bench: Bench) -> Iterator[Result]:
    """By the clock, since the server's work is not in the command's CPU time."""
    if not (server := bench.servers[-1]):
        raise Lacking("give --postgres")
    sheet = _sheet(bench)
    baseline, measured = in_turns(
        min(bench.rounds, 3), lambda: _as_drafts(bench, sheet).wall, lambda: _as_drafts(bench, sheet, server).wall
    )
    yield Figure("import on PostgreSQL / on SQLite", measured, _MOST_SLOWER_ON_POSTGRES, baseline)


def _sheet(bench: Bench) -> Path:
    return first_rows(bench.labelled_set("depression"), bench.scratch / "moving.csv", bench.scale)


def _as_drafts(bench: Bench, sheet: Path, server: str = "") -> Cost:
    with bench.empty_desk(server) as desk:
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
