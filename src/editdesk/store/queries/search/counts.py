"""Counting the versions that a query finds, by their values."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import product
from math import prod

from sqlalchemy import func, literal_column

from editdesk.model.errors import BadInput
from editdesk.store.queries.paging import Statement
from editdesk.store.queries.search.asker import Asker
from editdesk.store.queries.search.attributes import counted_by

MOST_COMBINATIONS = 1_000_000


def counts_by(asker: Asker, found: Statement, names: Sequence[str]) -> Counter[tuple[str | None, ...]]:
    """A version counts once under each combination of its values, with None for a field that is empty.

    The database groups by what is stored, and each group is read here, so that values are read by the model's rules.
    """
    counted = [counted_by(asker, name) for name in names]
    grouped = found.with_only_columns(*(one.column for one in counted), func.count(), maintain_column_froms=True)
    grouped = grouped.group_by(*(literal_column(str(place + 1)) for place in range(len(counted))))
    readers = [cache(one.read) for one in counted]
    counts: Counter[tuple[str | None, ...]] = Counter()
    for *stored, number in asker.db.execute(grouped):
        values: list[Sequence[str | None]] = [read(one) or [None] for read, one in zip(readers, stored, strict=True)]
        if max(len(counts), prod(map(len, values))) > MOST_COMBINATIONS:
            raise BadInput(f"That count has more than {MOST_COMBINATIONS:,} rows; narrow the query, or count by less.")
        for combination in product(*values):
            counts[combination] += number
    return counts
