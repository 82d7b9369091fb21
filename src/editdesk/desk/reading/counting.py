"""Exact counts of the catalogue or the queue, by the values of fields."""

from collections.abc import Sequence

from editdesk.desk.core.session import Session
from editdesk.desk.reading.listing import Reach, found_in, select_in_tab
from editdesk.model.errors import BadInput
from editdesk.model.query_attributes import attribute_named, attributes, counts_by_year
from editdesk.model.results.tallies import Axis, Counts, tallied, values_in_order
from editdesk.model.workflow.review import QueueTab
from editdesk.store.queries.search.counts import counts_by
from editdesk.store.queries.search.selection import selection_for

MOST_FIELDS = 2


def counts(
    session: Session, query: str = "", by: Sequence[str] = (), tab: QueueTab | None = None, with_embargoed: bool = False
) -> Counts:
    """Of what `search` finds or, with a tab, `queue`."""
    names = [attribute_named(name, session.fields) for name in by]
    if len(names) > MOST_FIELDS:
        raise BadInput(f"Records can be counted by {MOST_FIELDS} fields at most; narrow the query for a third.")
    with session.reading() as tx:
        if tab:
            selection = selection_for(tx.asker, query)
            found = select_in_tab(tx, selection, tab, selection.key)
        else:
            selection, seen = found_in(tx, Reach.CATALOGUE, query, with_embargoed)
            found = selection.select(selection.key, seen=seen)
        numbers = counts_by(tx.asker, found, names)
    labels = attributes(session.fields)
    axes = []
    for place, name in enumerate(names):
        of_years = counts_by_year(name, session.fields)
        axes.append(Axis(name, labels[name], of_years, values_in_order(numbers, place, of_years)))
    return Counts(axes, tallied(numbers, axes))


def as_csv(counts: Counts) -> str:
    from editdesk.formats.sheets.counts import counts_csv  # 10 ms, which other counts are spared

    return counts_csv(counts)
