"""The distinct values of a field, with near-identical spellings grouped, and the labels in `extra`."""

from collections import Counter
from collections.abc import Collection, Iterator

from editdesk.desk.core.session import Session
from editdesk.desk.reading.listing import Reach, found_in, takes_embargoed
from editdesk.model.errors import BadInput
from editdesk.model.metadata.edits import spellings_in
from editdesk.model.metadata.field_set import label_key
from editdesk.model.metadata.fields import Field, Kind, Values
from editdesk.model.metadata.spellings import group_spellings
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.paging import Window
from editdesk.model.results.reports import SpellingGroup
from editdesk.store.queries.paging import page
from editdesk.store.tables.records import RECORDS, VERSIONS

_GROUPED_KINDS = (Kind.LINE, Kind.NAME, Kind.CHOICE, Kind.FUNDING)
"""Two numbers, dates or addresses that are nearly alike are not one value misspelt."""


def is_listed(field: Field) -> bool:
    """Not the description, `extra`, or what only identifies or guards a record."""
    is_plain = field.kind in (Kind.DATE, Kind.FLAG) and not field.record_level
    return field.local or is_plain or field.kind in _GROUPED_KINDS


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
    alike = group_spellings(counts) if session.fields[field_name].kind in _GROUPED_KINDS else [[one] for one in counts]
    groups = [SpellingGroup(tuple((one, counts[one]) for one in group)) for group in alike]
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


def extra_labels(session: Session, on_progress: OnProgress = unwatched) -> list[tuple[str, int]]:
    """The labels in `extra`, each with the number of records that have it. The commonest come first."""
    counts = Counter(label for extra in extras(session, on_progress) for label in extra)
    return sorted(counts.items(), key=lambda one: (-one[1], one[0]))


def extras(session: Session, on_progress: OnProgress = unwatched) -> Iterator[dict[str, list[str]]]:
    """The `extra` of each record that has any."""
    found = _contents(session, "", on_progress, with_embargoed=True)
    return (content["extra"] for _, content in found if "extra" in content)


def records_with_labels(
    session: Session,
    labels: Collection[str],
    query: str = "",
    on_progress: OnProgress = unwatched,
    with_embargoed: bool = False,
) -> list[str]:
    """The IDs of the records whose `extra` has any of these labels, however it is spelt."""
    keys, found = set(map(label_key, labels)), _contents(session, query, on_progress, with_embargoed)
    return [record_id for record_id, content in found if not keys.isdisjoint(map(label_key, content.get("extra", ())))]


def _spellings(
    session: Session, field_name: str, query: str, on_progress: OnProgress, with_embargoed: bool
) -> Iterator[tuple[str, set[str]]]:
    field = session.fields.named(field_name)
    if not is_listed(field):
        raise BadInput(f"The values of {field_name} are not listed; choose a field such as publisher or creators.")
    found = _contents(session, query, on_progress, with_embargoed)
    return ((record_id, set(spellings_in(field, content))) for record_id, content in found)


def _contents(
    session: Session, query: str, on_progress: OnProgress, with_embargoed: bool
) -> Iterator[tuple[str, Values]]:
    window, done, fields = Window(limit=2000), 0, session.fields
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
        yield from ((record_id, fields.shown(content)) for _, record_id, content in rows)
        window, done = Window(beyond=(rows[-1][0],), limit=2000), done + len(rows)
