"""Listing pairs of records that may be one work, and saying that two are not."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from sqlalchemy import FromClause, exists, or_, select

from editdesk.desk.candidates import candidate, compared_values, remember_distinct
from editdesk.desk.finding import find_work, works_of
from editdesk.desk.journal import log_event
from editdesk.desk.pairing import RANKS, refresh_pairs
from editdesk.desk.seat import Seat, Visit
from editdesk.desk.viewing import view_of
from editdesk.desk.work import Work
from editdesk.model.errors import Refused
from editdesk.model.fields import Values
from editdesk.model.lifecycle import Phase
from editdesk.model.outcomes import PairView
from editdesk.model.paging import COUNT_CAP, FIRST_PAGE, Count, Cursor, Window, every
from editdesk.model.permissions import Action
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.verdicts import Match
from editdesk.model.views import RecordView
from editdesk.store.blocks import pairs_with
from editdesk.store.search import selection_for
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.tables.rulings import Distinct, Merge
from editdesk.store.visibility import Sight, Viewer
from editdesk.store.windows import Statement, count, page


@dataclass(frozen=True)
class MergeView:
    """A merge that has not been undone."""

    loser_id: str
    loser: Values
    survivor_id: str | None
    """None if the reader cannot see it, or it has itself been merged or removed."""
    survivor: Values
    actor: str | None
    at: datetime
    cursor: Cursor


def pairs(seat: Seat, query: str = "", window: Window = FIRST_PAGE) -> list[PairView]:
    """As last worked out by `pairing.refresh_pairs`; certain ones first. A pair matches if either record does."""
    with seat.reading() as visit:
        seen = _seen_pairs(visit, query)
        order = [seen.selected_columns[name] for name in ("rank", "a_key", "b_key")]
        return [_view(row) for row in page(visit.db, seen, order, window)]


def pair_count(seat: Seat, query: str = "", cap: int | None = COUNT_CAP) -> Count:
    with seat.reading() as visit:
        return count(visit.db, _seen_pairs(visit, query), cap)


def all_pairs(seat: Seat, query: str = "", on_progress: OnProgress = unwatched) -> Iterator[PairView]:
    """Up to date."""
    pairs(seat, query, Window(limit=1))  # a faulty query is refused before the long part
    refresh_pairs(seat, on_progress)
    return every(lambda window: pairs(seat, query, window), page_size=500)


def merges(seat: Seat, window: Window = FIRST_PAGE) -> list[MergeView]:
    """Newest first."""
    with seat.reading() as visit:
        visit.require_adder()
        merged, later, sight = Merge.__table__, EVENTS.alias("later"), visit.sight
        source = EVENTS.join(merged, merged.c.version_key == EVENTS.c.version_key).join(
            sight.joined, VERSIONS.c.key == EVENTS.c.version_key
        )
        again = exists().where(
            later.c.record_key == EVENTS.c.record_key, later.c.action == EVENTS.c.action, later.c.key > EVENTS.c.key
        )
        columns = (EVENTS.c.key, EVENTS.c.actor, EVENTS.c.at, RECORDS.c.id, VERSIONS.c.content, merged.c.survivor_key)
        seen = select(*columns).select_from(source).where(EVENTS.c.action == Action.MERGE.value, sight.event, ~again)
        rows = page(visit.db, seen, [EVENTS.c.key], window, newest_first=True)
        works = works_of(visit, {row.survivor_key for row in rows}).items()
        survivors: dict[int, tuple[str | None, Values]] = {
            key: (work.record.id, compared_values(work.values)) for key, work in works if work.current or work.copy
        }
    return [
        MergeView(
            row.id,
            compared_values(row.content),
            *survivors.get(row.survivor_key, (None, {})),
            row.actor,
            row.at,
            (row.key,),
        )
        for row in rows
    ]


def not_duplicate(seat: Seat, record_id: str, other_id: str) -> RecordView:
    with seat.writing() as visit:
        work, other = _pair_to_rule_on(visit, record_id, other_id)
        remember_distinct(visit, work.record.key, other.record.key)
        log_event(visit, Action.NOT_DUPLICATE, more_hidden(work, other).foremost, {}, {})
        return view_of(work, work.foremost)


def doubt_again(seat: Seat, record_id: str, other_id: str) -> RecordView:
    """Takes back `not_duplicate`."""
    with seat.writing() as visit:
        work, other = _pair_to_rule_on(visit, record_id, other_id)
        keys = (work.record.key, other.record.key)
        rulings = [ruling for pair in (keys, keys[::-1]) if (ruling := visit.db.objects.get(Distinct, pair))]
        if not rulings:
            raise Refused("Nobody has said that those two differ, so there is nothing to take back.")
        for ruling in rulings:
            visit.db.objects.delete(ruling)
        log_event(visit, "doubt-again", more_hidden(work, other).foremost, {}, {})
        return view_of(work, work.foremost)


def _pair_to_rule_on(visit: Visit, record_id: str, other_id: str) -> tuple[Work, Work]:
    work, other = find_work(visit, record_id), find_work(visit, other_id)
    if work.record is other.record:
        raise Refused("Those are the same record; name two.")
    if other.why_not(Action.NOT_DUPLICATE):
        work.require(Action.NOT_DUPLICATE)
    return work, other


def more_hidden(work: Work, other: Work) -> Work:
    """An event about two records goes to this one, so that the other's history does not hint at it."""

    def secrecy(one: Work) -> tuple[bool, ...]:
        record = one.record
        return (
            record.visibility == "restricted",
            record.confidential,
            record.phase == Phase.ARCHIVE,
            one.copy is not None,
        )

    return max(work, other, key=secrecy)


def _seen_pairs(visit: Visit, query: str) -> Statement:
    visit.require_adder()
    source = pairs_with(visit.desk.unstored_pairs)
    statement = _every_seen_pair(visit.viewer, source)
    if not query.strip():
        return statement
    selection = selection_for(visit.db, visit.viewer, query)
    return statement.where(
        or_(*(selection.includes(key, visit.sight.listed) for key in (source.c.a_key, source.c.b_key)))
    )


@lru_cache(maxsize=16)
def _every_seen_pair(viewer: Viewer, source: FromClause) -> Statement:
    a, b = (Sight(viewer, RECORDS.alias(f"{side}_record"), VERSIONS.alias(f"{side}_version")) for side in "ab")
    rulings = Distinct.__table__.c
    joined: Any = source
    columns: list[Any] = [source]
    for side, sight, key in (("a", a, source.c.a_key), ("b", b, source.c.b_key)):
        joined = joined.join(sight.versions, sight.v.key == key).join(sight.records, sight.r.key == sight.v.record_key)
        columns += (
            sight.r.id.label(f"{side}_id"),
            sight.v.slot.label(f"{side}_slot"),
            sight.v.content.label(f"{side}_content"),
        )
    dismissed = exists().where(rulings.record_key == a.r.key, rulings.other_key == b.r.key)
    return select(*columns).select_from(joined).where(a.foremost(), b.foremost(), ~a.retired, ~b.retired, ~dismissed)


def _view(row: Any) -> PairView:
    match = Match(RANKS[row.rank], row.score, tuple(row.reasons))
    a, b = candidate(row.a_id, row.a_content, row.a_slot, match), candidate(row.b_id, row.b_content, row.b_slot, match)
    return PairView(a, b, (row.rank, row.a_key, row.b_key))
