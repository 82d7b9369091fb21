"""Whether long work grows in step with the records. It builds the cached desks afresh."""

from collections.abc import Iterator
from itertools import pairwise

from benchmarks.bench import Bench, database_name
from benchmarks.figures import Figure, Result
from benchmarks.processes import Cost

MOST_PER_RECORD = 1.3
"""Ten times the records may cost 13 times the time."""


def tenfold(bench: Bench) -> Iterator[Result]:
    for server in bench.servers:
        measured = ((size, _costs(bench, size, server)) for size in bench.sizes)
        for (small, cheaper), (large, dearer) in pairwise(measured):
            for work in cheaper:
                yield Figure(
                    f"{database_name(server)}: {work}, {large:,} / {small:,}",
                    bench.seconds(dearer[work], server),
                    MOST_PER_RECORD * large / small,
                    bench.seconds(cheaper[work], server),
                )


def _costs(bench: Bench, size: int, server: str) -> dict[str, Cost]:
    costs, desk, written = bench.cache.build(size, server), bench.cache.desk(size, server), bench.scratch / "written"
    for work, words in (("export", ("export", "--format", "csv", "-o")), ("backup", ("backup",))):
        costs[work] = desk.run(*words, written)
        written.unlink()
    return costs
