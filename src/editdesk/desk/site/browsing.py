"""The ways to browse the public catalogue: its newest records, the values of each facet, and trees of terms."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime

from sqlalchemy import select

from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.site.visits import ENTRY_COLUMNS, entry_of
from editdesk.model.results.paging import Window, every
from editdesk.model.results.site import Arrival, Counted, ValueList
from editdesk.model.results.vocabularies import TermView
from editdesk.model.search.readings import search_words
from editdesk.model.site.facets import Facet, Heading
from editdesk.model.text import clean_line
from editdesk.store.index.words import value_words
from editdesk.store.queries.site import headings
from editdesk.store.queries.site.catalogue import in_catalogue
from editdesk.store.queries.site.states import in_force
from editdesk.store.queries.vocabularies import browsing as terms
from editdesk.store.queries.vocabularies.finding import find_term, is_loaded
from editdesk.store.tables.records import RECORDS
from editdesk.store.tables.site import STATES

VALUES_ON_A_PAGE = 200
_BRANCH_AT_ONCE = 200


def newest(session: Session, limit: int = 10) -> list[Arrival]:
    """By when each came into the catalogue, which a later correction does not change."""
    with session.as_guest().reading() as tx:
        state = STATES.c
        latest = select(state.record_key, state.listed_at, state.stamp).where(state.listed_at.is_not(None))
        order = state.listed_at.desc(), state.record_key.desc()
        found = tx.db.execute(latest.where(in_force(tx.viewer.today)).order_by(*order).limit(limit)).all()
        rows = select(RECORDS.c.key, *ENTRY_COLUMNS).select_from(tx.filters.joined).where(in_catalogue(tx.filters))
        chosen = rows.where(RECORDS.c.key.in_([key for key, *_ in found]))
        entries = {key: entry_of(tx, *row) for key, *row in tx.db.execute(chosen)}
    return [Arrival(entries[key], listed_at, stamp) for key, listed_at, stamp in found if key in entries]


def catalogue_size(session: Session) -> int:
    with session.as_guest().reading() as tx:
        return headings.catalogue_size(tx.db, tx.viewer.today)


def stamps_by_id(session: Session, start: str = "") -> list[tuple[str, datetime]]:
    """The IDs in the catalogue that start so, each with its datestamp. IDs are random, so that divides it evenly."""
    with session.as_guest().reading() as tx:
        its_state = (STATES.c.record_key == RECORDS.c.key) & in_force(tx.viewer.today)
        rows = select(RECORDS.c.id, STATES.c.stamp).select_from(tx.filters.joined.join(STATES, its_state))
        chosen = rows.where(RECORDS.c.id >= start, RECORDS.c.id < f"{start}~", in_catalogue(tx.filters))
        return list(tx.db.connection().execute(chosen.order_by(RECORDS.c.id)))


def values_of(
    session: Session, facet: Facet, start: str = "", after: str | None = None, limit: int = VALUES_ON_A_PAGE
) -> ValueList:
    """In alphabetical order, from the first that is not before `start`, or else from a page's `next`."""
    with session.as_guest().reading() as tx:
        place = headings.place_of(start) if after is None else clean_line(after)
        rows, last = headings.headings_from(tx.db, facet, tx.viewer.today, place, after is None, limit)
    return ValueList(tuple(merged_spellings(facet, ((row.value, row.records) for row in rows))), last)


def branch(session: Session, facet: Facet, value: str | None = None) -> ValueList | None:
    """The terms right below one, or at the top, that lead to a record. None if the facet has no tree, or no such term.

    Each is counted by the records that hold that very term.
    """
    with session.as_guest().reading() as tx:
        name = tx.fields[facet.field_name].vocabulary
        if not isinstance(name, str) or not is_loaded(tx.db, name):
            return None
        term = find_term(tx.db, name, clean_line(value)) if value else None
        if value and term is None:
            return None
        below = list(every(lambda window: terms.terms_below(tx.db, name, term.key if term else None, window)))
        numbers = _numbers(tx, facet, [one.value for one in below])
        used = (one for one in below if numbers[one.value] or _has_any_below(tx, facet, name, one))
        path = terms.path_to(tx.db, name, term.key) if term else []
        return ValueList(
            tuple(Counted(one.value, numbers[one.value], one.label, one.has_narrower) for one in used),
            None,
            tuple(Counted(one.value, 0, one.label, one.has_narrower) for one in path),
        )


def number_under(tx: UserTransaction, heading: Heading) -> int:
    """Its stored count of records. Zero if none is stored, or if it has narrower terms, whose records that lacks."""
    facet, value = heading
    name = tx.fields[facet.field_name].vocabulary
    term = find_term(tx.db, name, value) if isinstance(name, str) else None
    if isinstance(name, str) and term and terms.terms_below(tx.db, name, term.key, Window(limit=1)):
        return 0
    return _numbers(tx, facet, [value])[value]


def merged_spellings(facet: Facet, numbers: Iterable[tuple[str, int]]) -> list[Counted]:
    """Values that a query does not tell apart, as by case, stand once under their commonest spelling."""
    groups = defaultdict(list)
    for value, number in numbers:
        groups[_as_sought(facet, value)].append((-number, value))
    return [Counted(min(group)[1], -sum(number for number, _ in group)) for group in groups.values()]


def _as_sought(facet: Facet, value: str) -> tuple[str, ...]:
    return tuple(search_words(value) if facet is Facet.CREATOR else value_words(value).split())


def _numbers(tx: UserTransaction, facet: Facet, values: Sequence[str]) -> dict[str, int]:
    found = defaultdict[tuple[str, ...], int](int)
    for row in headings.headings_like(tx.db, facet, tx.viewer.today, values):
        found[_as_sought(facet, row.value)] += row.records
    return {value: found[_as_sought(facet, value)] if found else 0 for value in values}


def _has_any_below(tx: UserTransaction, facet: Facet, name: str, term: TermView) -> bool:
    stored = find_term(tx.db, name, term.value) if term.has_narrower else None
    values = list(terms.values_in_branch(tx.db, name, stored.key)) if stored else []
    starts = range(0, len(values), _BRANCH_AT_ONCE)
    return any(any(_numbers(tx, facet, values[start : start + _BRANCH_AT_ONCE]).values()) for start in starts)
