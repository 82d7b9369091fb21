"""The distinct values of a field, with near-identical spellings grouped."""

from collections import Counter
from collections.abc import Collection, Iterator

from editdesk.desk.core.session import Session
from editdesk.desk.reading.listing import Reach, found_in, takes_embargoed
from editdesk.model.errors import BadInput
from editdesk.model.metadata.edits import spellings_in
from editdesk.model.metadata.fields import Kind
from editdesk.model.metadata.spellings import group_spellings
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.paging import Window
from editdesk.model.results.reports import SpellingGroup
from editdesk.store.queries.paging import page
from editdesk.store.tables.records import RECORDS, VERSIONS

LISTED_KINDS = (Kind.LINE, Kind.NAME, Kind.CHOICE, Kind.FUNDING, Kind.URL, Kind.NUMBER, Kind.FLAG, Kind.DATE)


def distinct_values(
    session: Session,
    field_name: str,
    query: str = "",
    on_progress: OnProgress = unwatched,
    with_embargoed: bool = False,
) -> list[SpellingGroup]:
    """Each with the number of records that have it. Groups of several spellings come first, then the commonest."""
    found = _spellings(session, field_name, query, on_progress, with_embargoed)
    counts = Counter(spelling for _, spellings in found for spelling in spellings)
    groups = [SpellingGroup(tuple((one, counts[one]) for one in group)) for group in group_spellings(counts)]
    return sorted(
        groups, key=lambda group: (len(group.spellings) == 1, -sum(n for _, n in group.spellings), group.spellings)
    )


def records_with(
    session: Session,
    field_name: str,
    spellings: Collection[str],
    query: str = "",
    on_progress: OnProgress = unwatched,
    with_embargoed: bool = False,
) -> list[str]:
    """The IDs of the records that have any of these spellings."""
    found = _spellings(session, field_name, query, on_progress, with_embargoed)
    return [record_id for record_id, own in found if own.intersection(spellings)]


def _spellings(
    session: Session, field_name: str, query: str, on_progress: OnProgress, with_embargoed: bool
) -> Iterator[tuple[str, set[str]]]:
    field, window, done = session.fields.named(field_name), Window(limit=2000), 0
    if field.kind not in LISTED_KINDS:
        raise BadInput(f"The values of {field_name} are not listed; choose a field such as publisher or creators.")
    while True:
        on_progress("Reading", done, None)
        with session.reading() as tx:
            selection, seen = found_in(tx, Reach.DRAFT_OR_LIVE, query, takes_embargoed(query, with_embargoed))
            rows = page(
                tx.db,
                selection.select(selection.key, RECORDS.c.id, VERSIONS.c.content, seen=seen),
                [selection.key],
                window,
            )
        if not rows:
            return
        yield from ((record_id, set(spellings_in(field, content))) for _, record_id, content in rows)
        window, done = Window(beyond=(rows[-1][0],), limit=2000), done + len(rows)
