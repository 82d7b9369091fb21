"""The queue and the catalogue, a window at a time."""

from collections import Counter
from collections.abc import Iterable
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


def search(seat: Seat, query: str = "", window: Window = FIRST_PAGE) -> list[RecordView]:
    """The live catalogue, newest first."""
    with seat.reading() as visit:
        selection = selection_for(visit.db, visit.viewer, query)
        rows = selection.select(selection.key, VERSIONS.c.record_key, seen=in_catalogue(visit, selection))
        if selection.words:  # the newest matches may be a whole import that still waits in the queue
            live = select(VERSIONS.c.key).where(visit.sight.current).order_by(VERSIONS.c.key.desc())
            rows = rows.where(selection.key <= (visit.db.scalar(live.limit(1)) or 0))
        return listed_views(visit, page(visit.db, rows, [selection.key], window, newest_first=True))


def search_count(seat: Seat, query: str = "", cap: int | None = COUNT_CAP) -> Count:
    with seat.reading() as visit:
        selection = selection_for(visit.db, visit.viewer, query)
        return count(visit.db, selection.select(selection.key, seen=in_catalogue(visit, selection)), cap)


def embargoed_count(seat: Seat, query: str = "") -> Count:
    """How many more records the query would find with `is:embargoed`."""
    with seat.reading() as visit:
        selection, sight = selection_for(visit.db, visit.viewer, query), visit.sight
        if selection.wants_embargoed or visit.person.is_guest:
            return Count(0)
        embargoed = RECORDS.c.embargo_until > visit.viewer.today
        seen = and_(sight.current, embargoed, sight.searchable(embargoed_too=True))
        within = select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(select(RECORDS.c.key).where(embargoed)))
        return count(visit.db, selection.select(selection.key, seen=seen, within=within), COUNT_CAP)


def queue_ids(seat: Seat, query: str = "", tab: QueueTab = QueueTab.ALL) -> list[str]:
    with seat.reading() as visit:
        return _ids(visit, selection_for(visit.db, visit.viewer, query), _in_tab(visit, tab))


def search_ids(seat: Seat, query: str = "") -> list[str]:
    with seat.reading() as visit:
        selection = selection_for(visit.db, visit.viewer, query)
        return _ids(visit, selection, in_catalogue(visit, selection))


def matching_ids(seat: Seat, query: str = "") -> list[str]:
    """In the queue or in the catalogue."""
    with seat.reading() as visit:
        selection = selection_for(visit.db, visit.viewer, query)
        return _ids(visit, selection, in_queue_or_catalogue(visit, selection))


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
        contents = selection.select(VERSIONS.c.content, seen=in_queue_or_catalogue(visit, selection))
        sample = page(visit.db, contents, [selection.key], Window(limit=_COMPLETION_SAMPLE), newest_first=True)
    found = (content.get(field.name, ()) for (content,) in sample)
    items: Iterable[Any] = (item for value in found for item in ([value] if isinstance(value, str) else value))
    texts = Counter(format_name(item) if field.kind is Kind.NAME else item for item in items)
    start = " ".join(wanted)
    fitting = {text: folded for text in texts if f" {start}" in (folded := f" {' '.join(words(text))}")}
    return sorted(fitting, key=lambda text: (not fitting[text].startswith(f" {start}"), -texts[text], text))[:limit]


def in_catalogue(visit: Visit, selection: Selection) -> Condition:
    return and_(visit.sight.current, visit.sight.searchable(selection.wants_embargoed))


def in_queue_or_catalogue(visit: Visit, selection: Selection) -> Condition:
    return or_(_in_tab(visit, QueueTab.ALL), in_catalogue(visit, selection))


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
