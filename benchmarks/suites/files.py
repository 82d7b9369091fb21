"""Attaching a large file, against checksumming and copying it."""

import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.processes import Cost, in_turns, run
from editdesk.desk.workflow import create

_MEGABYTE = 1_000_000
_MEMORY_NOISE = 1.1


def attach(bench: Bench) -> Iterator[Figure]:
    megabytes = bench.scaled(2000)
    large, small = _noise(bench.scratch / "large.dat", megabytes), _noise(bench.scratch / "small.dat", 10)
    costs: list[Cost] = []

    def by_hand() -> float:
        copy = bench.scratch / "copy.dat"
        cost = run("sha256sum", large) + run("cp", large, copy)
        copy.unlink()
        return bench.seconds(cost)

    def attaching() -> float:
        costs.append(_attach(bench, large))
        return bench.seconds(costs[-1])

    baseline, measured = in_turns(bench.long_rounds, by_hand, attaching)
    large.unlink()
    yield Figure(f"attach {megabytes:,} MB / sha256sum and cp", measured, 1.5, baseline)
    peak = max(cost.megabytes for cost in costs)
    yield Figure("its memory / that for 10 MB", peak, _MEMORY_NOISE, _attach(bench, small).megabytes, "MB")


def _attach(bench: Bench, path: Path) -> Cost:
    with bench.empty_desk() as desk, desk.session() as session:
        return desk.run("attach", create.new(session, {"title": "Field recordings"}).id, path)


def _noise(path: Path, megabytes: int) -> Path:
    with path.open("wb") as out:
        out.write(bytes(512))  # so that chance never makes it look like a blocked format
        out.writelines([os.urandom(_MEGABYTE)] * megabytes)
        os.fsync(out.fileno())
    return path
