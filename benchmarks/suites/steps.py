"""Each everyday step in the screens, in the largest desk against the smallest."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from benchmarks import walks
from benchmarks.bench import Bench, database_name
from benchmarks.figures import Figure, Result
from benchmarks.terminal import running

_MOST_ROUNDS = 5


def at_both_sizes(bench: Bench) -> Iterator[Result]:
    """Each round is a new process, since a screen that has been open before shows its old rows at once."""
    sizes = bench.sizes[0], bench.sizes[-1]
    for server in bench.servers:
        desks = [bench.cache.desk(size, server) for size in sizes]
        for name, walk in (("editor", walks.as_editor), (None, walks.as_guest)):
            times: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
            for _ in range(min(bench.rounds, _MOST_ROUNDS)):
                for place, desk in enumerate(desks):
                    with desk.session(name) as session, running(desk.command(by=name), bench.scratch) as terminal:
                        for step, took in walk(terminal, session):
                            times[step][place].append(bench.seconds(took, server))
            for step, (small, large) in times.items():
                yield Figure(f"{database_name(server)}, {name or 'guest'}: {step}", median(large), 2, median(small))
