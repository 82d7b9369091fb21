"""Finding one record's candidates in a small desk and in one ten times as large."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import islice

from benchmarks.bench import Bench
from benchmarks.figures import Figure, Result
from benchmarks.processes import in_turns
from benchmarks.sheets import first_rows
from editdesk.desk.core.duplicate_check import candidates_for
from editdesk.desk.core.session import Session
from editdesk.desk.reading import listing
from editdesk.model.metadata.fields import Values
from editdesk.model.results.paging import every

_LOOKED_UP = 300


def candidates(bench: Bench) -> Iterator[Result]:
    """The same records are looked up in both: the first of the depression set, which is shuffled."""
    whole = bench.labelled_set("depression")
    with ExitStack() as stack:
        sessions, sizes = [], []
        for sheet in (first_rows(whole, bench.scratch / "tenth.csv", share=0.1), whole):
            desk = stack.enter_context(bench.empty_desk())
            desk.run("import", sheet, by="editor")
            sessions.append(stack.enter_context(desk.session("editor")))
            sizes.append(max(count.number for count in listing.queue_counts(sessions[-1], cap=None).values()))
        records = [
            view.values for view in islice(every(lambda part: listing.queue(sessions[0], window=part)), _LOOKED_UP)
        ]
        small, large = in_turns(bench.rounds, *(partial(_mean_time, session, records) for session in sessions))
    yield Figure(f"a record's candidates, {sizes[1]:,} / {sizes[0]:,}", large, 2, small)


def _mean_time(session: Session, records: list[Values]) -> float:
    began = time.process_time()
    for values in records:
        with session.reading() as tx:
            candidates_for(tx, values, None, tx.filters.listed)
    return (time.process_time() - began) / len(records)
