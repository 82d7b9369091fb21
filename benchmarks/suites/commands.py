"""How long a short command takes, against the import that any use of the store must pay for."""

import sys
from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.processes import EDITDESK, in_turns, run
from editdesk.desk.reading import listing

_COMPLETING = {"_EDITDESK_COMPLETE": "bash_complete", "COMP_WORDS": "editdesk su", "COMP_CWORD": "1"}


def start_up(bench: Bench) -> Iterator[Figure]:
    desk = bench.desk(bench.sizes[-1])
    with desk.session() as session:
        record_id = listing.search(session)[0].id
    baseline, show, helping, completing = in_turns(
        bench.rounds,
        lambda: bench.seconds(run(sys.executable, "-c", "import sqlmodel")),
        lambda: bench.seconds(desk.run("show", record_id, by="editor")),
        lambda: bench.seconds(run(EDITDESK, "--help")),
        lambda: bench.seconds(run(EDITDESK, variables=_COMPLETING)),
    )
    yield Figure("show ID / import sqlmodel", show, 1.5, baseline)
    yield Figure("--help / import sqlmodel", helping, 0.5, baseline)
    yield Figure("shell completion / import sqlmodel", completing, 0.5, baseline)
