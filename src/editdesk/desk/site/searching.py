"""A page of the public catalogue's records: those that a query finds, or those under a heading."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.site.best_matches import best_matches
from editdesk.desk.site.browsing import merged_spellings, number_under
from editdesk.desk.site.result_pages import page_of
from editdesk.desk.site.visits import querying
from editdesk.model.errors import TooCostly
from editdesk.model.query import Term, parse_query
from editdesk.model.results.paging import COUNT_CAP, Count
from editdesk.model.results.site import START, Counted, Found, Place
from editdesk.model.search.letters import is_a_word_by_itself
from editdesk.model.search.readings import search_words
from editdesk.model.site.facets import NARROWING, Facet, Heading, terms_for
from editdesk.model.site.ranking import sought_words
from editdesk.model.text import clean_line
from editdesk.store.queries.paging import count
from editdesk.store.queries.search.selection import Selection, selection_for, selection_of_terms
from editdesk.store.queries.site.catalogue import in_catalogue
from editdesk.store.queries.site.states import in_force
from editdesk.store.tables.records import VERSIONS
from editdesk.store.tables.site import STATES

LONGEST_QUERY, MOST_TERMS, MOST_NARROWINGS = 1000, 100, 10
"""A query may be a pasted title, so its words are not few."""
FACET_VALUES = 8
_MOST_FILTERS = 12
_CHARACTERS_IN_A_WORD = 4


def search(session: Session, query: str, narrowed: Sequence[Heading] = (), place: Place = START) -> Found:
    """The best matches first, and then the newest, unless the query has a sort."""
    terms = _checked(session, query, narrowed)
    with querying(session) as tx:
        selection = _narrowed(tx, selection_for(tx.asker, query), narrowed)
        number, facets = _facets(tx, selection)
        best = best_matches(tx, selection, sought_words(terms)) if number.number and not selection.sort else []
        return replace(page_of(tx, selection, best, place), count=number, facets=facets)


def records_under(session: Session, heading: Heading, place: Place = START) -> Found:
    """Newest first. For a term of a vocabulary, with those under its narrower terms."""
    with querying(session) as tx:
        selection = _narrowed(tx, Selection(tx.db), [heading])
        found = page_of(tx, selection, [], place)
        if place == START and not found.next:
            return found
        if number := number_under(tx, Heading(heading.facet, clean_line(heading.value))):
            return replace(found, count=Count(number))
        rows = selection.select(selection.key, seen=in_catalogue(tx.filters))
        return replace(found, count=count(tx.db, rows, COUNT_CAP))


def _checked(session: Session, query: str, narrowed: Sequence[Heading]) -> tuple[Term, ...]:
    if len(query) > LONGEST_QUERY:
        raise TooCostly(f"A search can have {LONGEST_QUERY:,} characters at most; shorten it.")
    terms = parse_query(query, session.as_guest().fields)
    filters = sum(leaf.key is not None for term in terms for leaf in term.leaves())
    if _word_count(query) > MOST_TERMS or filters > _MOST_FILTERS:
        raise TooCostly(f"A search can have {MOST_TERMS} words and {_MOST_FILTERS} filters at most; use fewer.")
    if len(narrowed) > MOST_NARROWINGS:
        raise TooCostly(f"A search can be narrowed {MOST_NARROWINGS} times at most.")
    return terms


def _word_count(query: str) -> int:
    """In a script without spaces each character is searched for, and several make a word."""
    found = search_words(query)
    characters = sum(map(is_a_word_by_itself, found))
    return len(found) - characters + characters // _CHARACTERS_IN_A_WORD


def _narrowed(tx: UserTransaction, selection: Selection, headings: Sequence[Heading]) -> Selection:
    more = selection_of_terms(tx.asker, *terms_for(Heading(facet, clean_line(value)) for facet, value in headings))
    both = replace(selection, words=selection.words + more.words, conditions=selection.conditions + more.conditions)
    return both.up_to_newest(tx.filters.current)


def _facets(tx: UserTransaction, selection: Selection) -> tuple[Count, dict[Facet, tuple[Counted, ...]]]:
    its_state = (STATES.c.record_key == VERSIONS.c.record_key) & in_force(tx.viewer.today)
    rows = selection.select(STATES.c.headings, seen=in_catalogue(tx.filters)).outerjoin(STATES, its_state)
    found = tx.db.connection().scalars(rows.order_by(selection.key.desc()).limit(COUNT_CAP + 1)).all()
    counted, facets = list(filter(None, found[:COUNT_CAP])), {}
    for facet in NARROWING:
        name = facet.value
        numbers = Counter([value for headings in counted for value in headings.get(name, ())])
        commonest = sorted(numbers.items(), key=lambda one: (-one[1], one[0]))[: 4 * FACET_VALUES]
        merged = sorted(merged_spellings(facet, commonest), key=lambda one: -one.records)
        facets[facet] = tuple(merged[:FACET_VALUES])
    return Count(min(len(found), COUNT_CAP), len(found) > COUNT_CAP), facets
