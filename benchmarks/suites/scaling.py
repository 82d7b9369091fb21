"""Whether long work grows in step with the records. Most of it is timed as the shared desks are built."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from benchmarks.bench import Bench
from benchmarks.cache import Costs
from benchmarks.desks import Desk
from benchmarks.figures import Figure

MOST_PER_RECORD = 1.3
"""Ten times the records may cost 13 times the time."""
_WRITERS = {"export": ("export", "--format", "csv", "-o"), "backup": ("backup",)}


def tenfold(bench: Bench) -> Iterator[Figure]:
    for (small, before), (large, costs) in pairwise((size, _costs(bench, size)) for size in bench.sizes):
        for work, cost in costs.items():
            most = MOST_PER_RECORD * large / small
            yield Figure(f"{work}, {large:,} / {small:,}", bench.seconds(cost), most, bench.seconds(before[work]))


def _costs(bench: Bench, size: int) -> Costs:
    if bench.again:
        bench.cache.forget(size, bench.server)
    desk = bench.desk(size)
    bench.cache.stage(desk, "import as drafts", partial(_as_drafts, bench, size))
    for work in _WRITERS:
        bench.cache.stage(desk, work, partial(_written, bench, desk, work))
    return bench.cache.costs(size, bench.server)


def _as_drafts(bench: Bench, size: int) -> Costs:
    with bench.empty_desk() as empty:
        return {"import": empty.run("import", bench.cache.sheet(size), by="contributor")}


def _written(bench: Bench, desk: Desk, work: str) -> Costs:
    target = bench.scratch / "written"
    cost = desk.run(*_WRITERS[work], target)
    target.unlink()
    return {work: cost}
