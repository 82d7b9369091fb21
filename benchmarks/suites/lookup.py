"""Finding one record's candidates in a small desk and in one ten times as large."""

import time
from functools import partial
from itertools import islice

from benchmarks.bench import Bench
from benchmarks.desks import Desk
from benchmarks.figures import Figure
from benchmarks.processes import in_turns
from editdesk.desk.core.duplicate_check import candidates_for
from editdesk.desk.core.session import Session
from editdesk.desk.reading import listing
from editdesk.model.metadata.fields import Values
from editdesk.model.results.paging import every

_LOOKED_UP = 300


def candidates(bench: Bench, tenth: Desk, whole: Desk) -> Figure:
    """The same drafts are looked up in both: the first of the smaller desk."""
    with tenth.session() as in_tenth, whole.session() as in_whole:
        records = [view.values for view in islice(every(lambda part: listing.queue(in_tenth, window=part)), _LOOKED_UP)]
        small, large = in_turns(bench.rounds, *(partial(_mean_time, one, records) for one in (in_tenth, in_whole)))
    return Figure("a record's candidates / in a tenth of the records", large, 2, small)


def _mean_time(session: Session, records: list[Values]) -> float:
    began = time.process_time()
    for values in records:
        with session.reading() as tx:
            candidates_for(tx, values, None, tx.filters.listed)
    return (time.process_time() - began) / len(records)
