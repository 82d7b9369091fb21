"""Each everyday step in the screens, in the largest desk against the smallest."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from benchmarks import walks
from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.terminal import running


def at_both_sizes(bench: Bench) -> Iterator[Figure]:
    """Each round is a new process, since a screen that has been open before shows its old rows at once."""
    sizes = bench.sizes[0], bench.sizes[-1]
    desks = [bench.desk(size) for size in sizes]
    for name, walk in (("editor", walks.as_editor), (None, walks.as_guest)):
        times: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
        for _ in range(min(bench.rounds, 5 if bench.full else 3)):
            for place, desk in enumerate(desks):
                with desk.session(name) as session, running(desk.command(by=name), bench.scratch) as terminal:
                    for step, took in walk(terminal, session):
                        times[step][place].append(bench.seconds(took))
        for step, (small, large) in times.items():
            yield Figure(f"{name or 'guest'}: {step}", median(large), 2, median(small))
