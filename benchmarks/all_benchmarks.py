"""The benchmarks, in the order in which they run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from benchmarks.bench import POSTGRES, SQLITE, Bench
from benchmarks.figures import Figure
from benchmarks.suites import (
    audit,
    commands,
    contention,
    files,
    formats,
    keystrokes,
    labelled,
    moving,
    own_metadata,
    scaling,
    screens,
    site,
    steps,
)

_BOTH = (SQLITE, POSTGRES)


@dataclass(frozen=True)
class Benchmark:
    measure: Callable[[Bench], Iterator[Figure]]
    databases: tuple[str, ...] = (SQLITE,)
    needs: tuple[str, ...] = ()
    """What must be given from outside, as attributes of `Bench`."""


BENCHMARKS = {
    "scaling": Benchmark(scaling.tenfold, _BOTH),  # first, since it times the building of the desks
    "start": Benchmark(screens.start, _BOTH),
    "steps": Benchmark(steps.at_both_sizes, _BOTH),
    "audit-memory": Benchmark(screens.audit_memory, _BOTH),
    "idle": Benchmark(screens.idle, _BOTH),
    "site": Benchmark(site.at_both_sizes, _BOTH),
    "contention": Benchmark(contention.save_beside_long_work, _BOTH),
    "own-metadata": Benchmark(own_metadata.against_none, _BOTH),
    "count": Benchmark(own_metadata.counts, _BOTH),
    "cursor": Benchmark(screens.cursor),
    "keystrokes": Benchmark(keystrokes.long_fields),
    "commands": Benchmark(commands.start_up),
    "same-titles": Benchmark(audit.same_titles),
    "attach": Benchmark(files.attach),
    "formats": Benchmark(formats.memory),
    "moving": Benchmark(moving.against_drafts, needs=("data",)),
    "depression": Benchmark(labelled.depression, needs=("data",)),
    "sqlite-utils": Benchmark(labelled.against_sqlite_utils, needs=("data", "sqlite_utils")),
    "bib-dedupe": Benchmark(labelled.against_bib_dedupe, needs=("data", "bib_dedupe")),
    "datasette": Benchmark(site.against_datasette, needs=("datasette",)),
    "postgres-import": Benchmark(moving.postgres_against_sqlite, (POSTGRES,), needs=("data",)),
}
