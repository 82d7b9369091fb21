"""Whether long work grows in step with the records. It builds the cached desks afresh."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import mean

from benchmarks.bench import Bench, database_name
from benchmarks.figures import Figure, Result
from benchmarks.processes import Cost

MOST_PER_RECORD = 1.3
"""Ten times the records may cost 13 times the time."""


def tenfold(bench: Bench) -> Iterator[Result]:
    """The smaller desks are built before the largest and again after it, since a machine's speed drifts."""
    for server in bench.servers:
        times: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
        for size in (*bench.sizes, *reversed(bench.sizes[:-1])):
            for work, cost in _costs(bench, size, server).items():
                times[work][size].append(bench.seconds(cost, server))
        for small, large in pairwise(bench.sizes):
            for work, at in times.items():
                what = f"{database_name(server)}: {work}, {large:,} / {small:,}"
                yield Figure(what, mean(at[large]), MOST_PER_RECORD * large / small, mean(at[small]))


def _costs(bench: Bench, size: int, server: str) -> dict[str, Cost]:
    costs, desk, written = bench.cache.build(size, server), bench.cache.desk(size, server), bench.scratch / "written"
    with bench.empty_desk(server) as empty:
        costs["import"] = empty.run("import", bench.cache.sheet(size), by="contributor")
    for work, words in (("export", ("export", "--format", "csv", "-o")), ("backup", ("backup",))):
        costs[work] = desk.run(*words, written)
        written.unlink()
    return costs
