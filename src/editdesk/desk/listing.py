"""The queue and the catalogue, a window at a time."""

from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto
from typing import Any

from sqlalchemy import and_, false, or_, select, true

from editdesk.desk.seat import Seat, Visit
from editdesk.desk.viewing import listed_views
from editdesk.model.fields import Kind, field_named
from editdesk.model.names import format_name
from editdesk.model.paging import COUNT_CAP, FIRST_PAGE, Count, Window
from editdesk.model.query import Term
from editdesk.model.review import PARKED, SUBMITTED, Progress, QueueTab, awaiting
from editdesk.model.text import words
from editdesk.model.views import RecordView
from editdesk.store.search import Selection, selection_for, selection_of_terms
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.visibility import Condition
from editdesk.store.windows import Statement, count, page

_COMPLETION_SAMPLE = 200


class Reach(Enum):
    """Which versions a query looks among."""

    CATALOGUE = auto()
    PENDING = auto()
    EITHER = auto()
    """Those in the queue and those in the catalogue."""
    FOREMOST = auto()
    """The same, but for a record that is in both, only its pending copy."""


def queue(seat: Seat, query: str = "", tab: QueueTab = QueueTab.ALL, window: Window = FIRST_PAGE) -> list[RecordView]:
    """Oldest first."""
    with seat.reading() as visit:
        selection = selection_for(visit.db, visit.viewer, query)
        rows = _select_in_tab(visit, selection, tab, selection.key, VERSIONS.c.record_key)
        return listed_views(visit, page(visit.db, rows, [selection.key], window), flagged=True)


def queue_counts(seat: Seat, query: str = "", cap: int | None = COUNT_CAP) -> dict[QueueTab, Count]:
    with seat.reading() as visit:
        selection = selection_for(visit.db, visit.viewer, query)
        return {tab: count(visit.db, _select_in_tab(visit, selection, tab, selection.key), cap) for tab in QueueTab}


def first_tab_with_work(seat: Seat) -> QueueTab:
    with seat.reading() as visit:
        copies = select(VERSIONS.c.key).select_from(visit.sight.joined).limit(1)
        return next((tab for tab in QueueTab if visit.db.scalar(copies.where(_in_tab(visit, tab)))), QueueTab.MINE)


def search(seat: Seat, query: str = "", window: Window = FIRST_PAGE, with_embargoed: bool = False) -> list[RecordView]:
    """The live catalogue, newest first."""
    with seat.reading() as visit:
        selection, seen = found_in(visit, Reach.CATALOGUE, query, with_embargoed)
        rows = selection.select(selection.key, VERSIONS.c.record_key, seen=seen)
        if selection.words:  # the newest matches may be a whole import that still waits in the queue
            live = select(VERSIONS.c.key).where(visit.sight.current).order_by(VERSIONS.c.key.desc())
            rows = rows.where(selection.key <= (visit.db.scalar(live.limit(1)) or 0))
        return listed_views(visit, page(visit.db, rows, [selection.key], window, newest_first=True))


def search_count(seat: Seat, query: str = "", cap: int | None = COUNT_CAP, with_embargoed: bool = False) -> Count:
    with seat.reading() as visit:
        selection, seen = found_in(visit, Reach.CATALOGUE, query, with_embargoed)
        return count(visit.db, selection.select(selection.key, seen=seen), cap)


def embargoed_count(seat: Seat, query: str = "", reach: Reach = Reach.CATALOGUE) -> Count:
    """How many more records the query would find for this person if it took in those under embargo."""
    with seat.reading() as visit:
        selection, sight = selection_for(visit.db, visit.viewer, query), visit.sight
        if selection.wants_embargoed or visit.person.is_guest:
            return Count(0)
        if reach is Reach.PENDING:
            closed, within = sight.embargoed, select(VERSIONS.c.key).where(sight.pending)
        else:
            closed = RECORDS.c.embargo_until > visit.viewer.today
            within = select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(select(RECORDS.c.key).where(closed)))

        def matches(embargoed_too: bool) -> Statement:
            seen = and_(closed, _within(visit, reach, embargoed_too))
            return selection.select(VERSIONS.c.record_key, seen=seen, within=within)

        more = matches(embargoed_too=True)
        if reach in (Reach.EITHER, Reach.FOREMOST):  # the queue lists a pending copy even under embargo
            more = more.where(VERSIONS.c.record_key.not_in(matches(embargoed_too=False).correlate(None)))
        return count(visit.db, more, COUNT_CAP)


def queue_ids(seat: Seat, query: str = "", tab: QueueTab = QueueTab.ALL) -> list[str]:
    with seat.reading() as visit:
        return _ids(visit, selection_for(visit.db, visit.viewer, query), _in_tab(visit, tab))


def search_ids(seat: Seat, query: str = "", with_embargoed: bool = False) -> list[str]:
    with seat.reading() as visit:
        return _ids(visit, *found_in(visit, Reach.CATALOGUE, query, with_embargoed))


def matching_ids(seat: Seat, query: str = "", with_embargoed: bool = False) -> list[str]:
    """For a batch: in the queue or in the catalogue."""
    with seat.reading() as visit:
        return _ids(visit, *found_in(visit, Reach.EITHER, query, takes_embargoed(query, with_embargoed)))


def future_collections(seat: Seat) -> dict[str, list[str]]:
    """The IDs of the copies that wait for each."""
    with seat.reading() as visit:
        parked = select(VERSIONS.c.parked_for, RECORDS.c.id).select_from(visit.sight.joined).order_by(VERSIONS.c.key)
        waiting: dict[str, list[str]] = {}
        chosen = parked.where(_in_tab(visit, QueueTab.PARKED), VERSIONS.c.progress == Progress.FUTURE.value)
        for collection, record_id in visit.db.execute(chosen):
            waiting.setdefault(collection, []).append(record_id)
        return waiting


def completions(seat: Seat, field_name: str, typed: str, limit: int = 8) -> list[str]:
    """The desk's own values that fit what has been typed of one value, commonest first among recent records."""
    field, wanted = field_named(field_name), words(typed)
    if not field.completes or not wanted:
        return []
    with seat.reading() as visit:
        selection = selection_of_terms(visit.db, visit.viewer, Term(field.name, typed, prefix=True))
        contents = selection.select(VERSIONS.c.content, seen=_within(visit, Reach.EITHER, embargoed_too=False))
        sample = page(visit.db, contents, [selection.key], Window(limit=_COMPLETION_SAMPLE), newest_first=True)
    found = (content.get(field.name, ()) for (content,) in sample)
    items: Iterable[Any] = (item for value in found for item in ([value] if isinstance(value, str) else value))
    texts = Counter(format_name(item) if field.kind is Kind.NAME else item for item in items)
    start = " ".join(wanted)
    fitting = {text: folded for text in texts if f" {start}" in (folded := f" {' '.join(words(text))}")}
    return sorted(fitting, key=lambda text: (not fitting[text].startswith(f" {start}"), -texts[text], text))[:limit]


def takes_embargoed(query: str, asked: bool) -> bool:
    """For exports, batches and values. With no query they are for all records, and not a search."""
    return asked or not query.strip()


def found_in(visit: Visit, reach: Reach, query: str, with_embargoed: bool) -> tuple[Selection, Condition]:
    """What the query asks for, and the condition to give its `select`. Only the entitled get embargoed records."""
    selection = selection_for(visit.db, visit.viewer, query)
    return selection, _within(visit, reach, with_embargoed or selection.wants_embargoed)


def _within(visit: Visit, reach: Reach, embargoed_too: bool) -> Condition:
    sight = visit.sight
    if reach in (Reach.CATALOGUE, Reach.PENDING):
        return and_(sight.current if reach is Reach.CATALOGUE else sight.pending, sight.searchable(embargoed_too))
    either = or_(_in_tab(visit, QueueTab.ALL), _within(visit, Reach.CATALOGUE, embargoed_too))
    return either if reach is Reach.EITHER else and_(either, sight.foremost())


def _ids(visit: Visit, selection: Selection, seen: Condition) -> list[str]:
    return list(dict.fromkeys(visit.db.scalars(selection.select(RECORDS.c.id, seen=seen).order_by(selection.key))))


def _select_in_tab(visit: Visit, selection: Selection, tab: QueueTab, *columns: Any) -> Statement:
    within = select(VERSIONS.c.key).where(_at_stage_of(visit, tab))
    return selection.select(*columns, seen=_in_tab(visit, tab), within=within)


def _in_tab(visit: Visit, tab: QueueTab) -> Condition:
    return and_(_at_stage_of(visit, tab), visit.sight.visible)


def _at_stage_of(visit: Visit, tab: QueueTab) -> Condition:
    """The part of a tab's condition that the queue's index answers by itself."""
    person, version, sight = visit.person, VERSIONS.c, visit.sight
    if person.is_guest:
        return false()

    def at(stages: Iterable[Progress]) -> Condition:
        return version.progress.in_(sorted(stage.value for stage in stages))

    unclaimed = version.owner.is_(None)
    ours = true() if person.is_admin else or_(version.institution.is_(None), version.institution == person.institution)
    to_review = and_(unclaimed, at(awaiting(person, visit.settings.workflow, visit.staffed)), ours)
    within = {
        QueueTab.MINE: and_(version.owner.is_not(None), version.owner == person.name),
        QueueTab.TO_REVIEW: to_review,
        QueueTab.WAITING: and_(at(SUBMITTED), ~to_review, or_(unclaimed, version.owner != person.name)),
        QueueTab.PARKED: at(PARKED),
        QueueTab.ALL: true(),
    }
    return and_(sight.pending, within[tab], sight.by_workflow)
