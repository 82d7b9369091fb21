"""Listing, searching and counting the queue and the catalogue, a page at a time."""

from collections import Counter
from collections.abc import Collection, Iterable
from enum import Enum, auto
from typing import Any

from sqlalchemy import and_, false, or_, select, true

from editdesk.desk.core.make_views import listed_views
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model.metadata.field_text import is_name, plain_text
from editdesk.model.metadata.fields import items_in
from editdesk.model.metadata.names import format_name
from editdesk.model.metadata.people import Name
from editdesk.model.query import Term
from editdesk.model.query_hints import hints_for
from editdesk.model.results.paging import COUNT_CAP, FIRST_PAGE, Count, Window
from editdesk.model.results.views import RecordView
from editdesk.model.text import words
from editdesk.model.workflow.review import PARKED, SUBMITTED, Progress, QueueTab, awaiting
from editdesk.store.queries.paging import Statement, count, page
from editdesk.store.queries.search.selection import Selection, selection_for, selection_of_terms
from editdesk.store.queries.visibility_and_embargo import Condition
from editdesk.store.tables.records import RECORDS, VERSIONS

_COMPLETION_SAMPLE = 200


class Reach(Enum):
    """Which versions a query searches."""

    CATALOGUE = auto()
    PENDING = auto()
    EITHER = auto()
    """Those in the queue and those in the catalogue."""
    DRAFT_OR_LIVE = auto()
    """The same, but for a record that is in both, only its pending copy."""


def queue(
    session: Session, query: str = "", tab: QueueTab = QueueTab.ALL, window: Window = FIRST_PAGE
) -> list[RecordView]:
    """Oldest first, unless the query has a sort."""
    with session.reading() as tx:
        selection = selection_for(tx.asker, query)
        rows = select_in_tab(tx, selection, tab, selection.key, VERSIONS.c.record_key)
        return listed_views(tx, selection.page(rows, window), flagged=True)


def queue_counts(session: Session, query: str = "", cap: int | None = COUNT_CAP) -> dict[QueueTab, Count]:
    with session.reading() as tx:
        selection = selection_for(tx.asker, query)
        return {tab: count(tx.db, select_in_tab(tx, selection, tab, selection.key), cap) for tab in QueueTab}


def queue_count(session: Session, query: str = "", cap: int | None = COUNT_CAP) -> Count:
    with session.reading() as tx:
        selection = selection_for(tx.asker, query)
        return count(tx.db, select_in_tab(tx, selection, QueueTab.ALL, selection.key), cap)


def first_tab_with_work(session: Session) -> QueueTab:
    with session.reading() as tx:
        copies = select(VERSIONS.c.key).select_from(tx.filters.joined).limit(1)
        return next((tab for tab in QueueTab if tx.db.scalar(copies.where(_in_tab(tx, tab)))), QueueTab.MINE)


def search(
    session: Session, query: str = "", window: Window = FIRST_PAGE, with_embargoed: bool = False
) -> list[RecordView]:
    """The live catalogue: newest first, unless the query has a sort."""
    with session.reading() as tx:
        selection, seen = found_in(tx, Reach.CATALOGUE, query, with_embargoed)
        rows = selection.up_to_newest(tx.filters.current).select(selection.key, VERSIONS.c.record_key, seen=seen)
        return listed_views(tx, selection.page(rows, window, newest_first=True))


def live_titles(session: Session, record_ids: Collection[str]) -> dict[str, str]:
    """By ID, for those that a search would find, with the embargoed."""
    with session.reading() as tx:
        selection, seen = found_in(tx, Reach.CATALOGUE, "", with_embargoed=True)
        rows = selection.select(selection.key, VERSIONS.c.record_key, seen=seen)
        found = tx.db.execute(rows.where(RECORDS.c.id.in_(record_ids)).order_by(RECORDS.c.id))
        return {view.id: view.title for view in listed_views(tx, found)}


def search_count(session: Session, query: str = "", cap: int | None = COUNT_CAP, with_embargoed: bool = False) -> Count:
    with session.reading() as tx:
        selection, seen = found_in(tx, Reach.CATALOGUE, query, with_embargoed)
        return count(tx.db, selection.select(selection.key, seen=seen), cap)


def embargoed_count(session: Session, query: str = "", reach: Reach = Reach.CATALOGUE) -> Count:
    """How many more records the query would find for this person if it took in those under embargo."""
    with session.reading() as tx:
        selection, filters = selection_for(tx.asker, query), tx.filters
        if selection.wants_embargoed or tx.person.is_guest:
            return Count(0)
        if reach is Reach.PENDING:
            closed, within = filters.embargoed, select(VERSIONS.c.key).where(filters.pending)
        else:
            closed = RECORDS.c.embargo_until > tx.viewer.today
            within = select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(select(RECORDS.c.key).where(closed)))

        def matches(embargoed_too: bool) -> Statement:
            seen = and_(closed, _within(tx, reach, embargoed_too))
            return selection.select(VERSIONS.c.record_key, seen=seen, within=within)

        more = matches(embargoed_too=True)
        if reach in (Reach.EITHER, Reach.DRAFT_OR_LIVE):  # the queue lists a pending copy even under embargo
            more = more.where(VERSIONS.c.record_key.not_in(matches(embargoed_too=False).correlate(None)))
        return count(tx.db, more, COUNT_CAP)


def query_hints(session: Session, query: str, reach: Reach = Reach.EITHER) -> list[str]:
    """If the query finds nothing, what in it looked like syntax and was taken for words."""
    if hints := hints_for(query, session.fields):
        with session.reading() as tx:
            selection, seen = found_in(tx, reach, query, with_embargoed=True)
            if not count(tx.db, selection.select(selection.key, seen=seen), cap=1).number:
                return hints
    return []


def queue_ids(session: Session, query: str = "", tab: QueueTab = QueueTab.ALL) -> list[str]:
    with session.reading() as tx:
        return _ids(tx, selection_for(tx.asker, query), _in_tab(tx, tab))


def search_ids(session: Session, query: str = "", with_embargoed: bool = False) -> list[str]:
    with session.reading() as tx:
        return _ids(tx, *found_in(tx, Reach.CATALOGUE, query, with_embargoed))


def matching_ids(session: Session, query: str = "", with_embargoed: bool = False) -> list[str]:
    """For a batch: in the queue or in the catalogue."""
    with session.reading() as tx:
        return _ids(tx, *found_in(tx, Reach.EITHER, query, takes_embargoed(query, with_embargoed)))


def future_collections(session: Session) -> dict[str, list[str]]:
    """For each future collection, the IDs of the copies that are parked for it."""
    with session.reading() as tx:
        parked = select(VERSIONS.c.parked_for, RECORDS.c.id).select_from(tx.filters.joined).order_by(VERSIONS.c.key)
        waiting: dict[str, list[str]] = {}
        chosen = parked.where(_in_tab(tx, QueueTab.PARKED), VERSIONS.c.progress == Progress.FUTURE.value)
        for collection, record_id in tx.db.execute(chosen):
            waiting.setdefault(collection, []).append(record_id)
        return waiting


def completions(session: Session, field_name: str, typed: str, limit: int = 8) -> list[str]:
    """The terms that fit what has been typed of one value or else the desk's values, commonest in recent records.

    With nothing typed, all of the desk's values fit.
    """
    field, wanted = session.fields.named(field_name), words(typed)
    if not (field.completes or field.vocabulary) or (field.vocabulary and not wanted):
        return []
    with session.reading() as tx:
        if vocabulary := tx.terms.of(field):
            return list(vocabulary.completions(typed, limit))
        term = Term(field.name, typed, prefix=True) if wanted else Term("has", field.name)
        selection = selection_of_terms(tx.asker, term)
        contents = selection.select(VERSIONS.c.content, seen=_within(tx, Reach.EITHER, embargoed_too=False))
        sample = page(tx.db, contents, [selection.key], Window(limit=max(_COMPLETION_SAMPLE, limit)), newest_first=True)
    texts = Counter(_as_offered(item) for (content,) in sample for item in items_in(content.get(field.name)))
    start = " ".join(wanted)
    fitting = {text: folded for text in texts if f" {start}" in (folded := f" {' '.join(words(text))}")}
    return sorted(fitting, key=lambda text: (not fitting[text].startswith(f" {start}"), -texts[text], text))[:limit]


def _as_offered(item: Any) -> str:
    """Without a role or an award, which belong to one work."""
    return format_name(Name.of(item)._replace(role="")) if is_name(item) else plain_text(item)


def takes_embargoed(query: str, asked: bool) -> bool:
    """Whether an export, a batch or a list of values includes embargoed records. Without a query it does."""
    return asked or not query.strip()


def found_in(tx: UserTransaction, reach: Reach, query: str, with_embargoed: bool) -> tuple[Selection, Condition]:
    """The query's selection, and the condition to pass to its `select` as `seen`."""
    selection = selection_for(tx.asker, query)
    return selection, _within(tx, reach, with_embargoed or selection.wants_embargoed)


def _within(tx: UserTransaction, reach: Reach, embargoed_too: bool) -> Condition:
    filters = tx.filters
    if reach in (Reach.CATALOGUE, Reach.PENDING):
        return and_(filters.current if reach is Reach.CATALOGUE else filters.pending, filters.searchable(embargoed_too))
    either = or_(_in_tab(tx, QueueTab.ALL), _within(tx, Reach.CATALOGUE, embargoed_too))
    return either if reach is Reach.EITHER else and_(either, filters.draft_or_live())


def _ids(tx: UserTransaction, selection: Selection, seen: Condition) -> list[str]:
    return list(dict.fromkeys(tx.db.scalars(selection.in_order(selection.select(RECORDS.c.id, seen=seen)))))


def select_in_tab(tx: UserTransaction, selection: Selection, tab: QueueTab, *columns: Any) -> Statement:
    within = select(VERSIONS.c.key).where(_at_stage_of(tx, tab))
    return selection.select(*columns, seen=_in_tab(tx, tab), within=within)


def _in_tab(tx: UserTransaction, tab: QueueTab) -> Condition:
    return and_(_at_stage_of(tx, tab), tx.filters.visible)


def _at_stage_of(tx: UserTransaction, tab: QueueTab) -> Condition:
    """The part of a tab's condition that the queue's index answers by itself."""
    person, version, filters = tx.person, VERSIONS.c, tx.filters
    if person.is_guest:
        return false()

    def at(stages: Iterable[Progress]) -> Condition:
        return version.progress.in_(sorted(stage.value for stage in stages))

    unclaimed = version.owner.is_(None)
    ours = true() if person.is_admin else or_(version.institution.is_(None), version.institution == person.institution)
    to_review = and_(unclaimed, at(awaiting(person, tx.settings.workflow, tx.staffed)), ours, ~filters.with_author)
    not_mine = or_(unclaimed, version.owner != person.name)
    within = {
        QueueTab.MINE: and_(version.owner.is_not(None), version.owner == person.name),
        QueueTab.TO_REVIEW: to_review,
        QueueTab.WAITING: and_(at(SUBMITTED), ~to_review, ~filters.with_author, not_mine),
        QueueTab.PARKED: or_(at(PARKED), filters.with_author),
        QueueTab.ALL: true(),
    }
    return and_(filters.pending, within[tab], filters.by_workflow)
