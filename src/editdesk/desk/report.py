"""What a managing editor needs on Monday morning, over what they may see."""

from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any

from sqlalchemy import and_, case, func, or_, select

from editdesk.desk.seat import Seat, Visit, refuse
from editdesk.model.outcomes import Report, StageSummary, StaleClaim, Throughput
from editdesk.model.permissions import Action, why_not_oversee
from editdesk.model.review import Progress
from editdesk.model.views import title_of
from editdesk.store.issues import issues_seen_by
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.issues import ISSUES
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.visibility import Condition

AGES = {"today": 1, "this week": 7, "this month": 30, "older": None}
"""Each band, and the days of waiting that it stays under."""
WEEKS = 12
MOST_STALE_CLAIMS = 100
_COUNTED = (Action.SUBMIT.value, Action.SEND_BACK.value, Action.COMMIT.value)


def report(seat: Seat) -> Report:
    with seat.reading() as visit:
        refuse(why_not_oversee(visit.person))
        monday = visit.today - timedelta(days=visit.today.weekday())
        weeks = tuple(monday - timedelta(weeks=back) for back in reversed(range(WEEKS)))
        bounds = [datetime.combine(day, time(), seat.desk.zone) for day in (*weeks, monday + timedelta(weeks=1))]
        return Report(
            _stages(visit), _stale_claims(visit), weeks, _throughput(visit, bounds), _open_issues(visit, bounds[1:])
        )


def _how_many(condition: Condition) -> Any:
    return func.count(case((condition, 1)))


def _stages(visit: Visit) -> tuple[StageSummary, ...]:
    sight = visit.sight
    younger = [
        _how_many(VERSIONS.c.since > visit.now - timedelta(days=days)) if days else func.count()
        for days in AGES.values()
    ]
    counted = select(VERSIONS.c.progress, *younger).select_from(sight.joined).where(sight.pending, sight.visible)
    found = {progress: totals for progress, *totals in visit.db.execute(counted.group_by(VERSIONS.c.progress))}
    return tuple(
        StageSummary(
            stage,
            {age: total - before for age, total, before in zip(AGES, found[stage], [0, *found[stage]], strict=False)},
        )
        for stage in Progress
        if stage in found
    )


def _stale_claims(visit: Visit) -> tuple[StaleClaim, ...]:
    """Claimed and not saved for too long. A draft keeps nobody waiting, unless it locks a live record."""
    sight, version = visit.sight, VERSIONS.c
    limit = visit.now - timedelta(days=min(visit.settings.stale_claim_days, 10_000))
    blocks_others = or_(version.progress != Progress.DRAFT.value, version.number > 1)
    stale = and_(version.owner.is_not(None), version.claimed_at < limit, version.modified_at < limit, blocks_others)
    claims = select(RECORDS.c.id, version.content, version.owner, version.claimed_at).select_from(sight.joined)
    oldest = (
        claims.where(sight.pending, sight.visible, stale)
        .order_by(version.claimed_at, version.key)
        .limit(MOST_STALE_CLAIMS)
    )
    return tuple(
        StaleClaim(row.id, title_of(row.content), row.owner, row.claimed_at) for row in visit.db.execute(oldest)
    )


def _throughput(visit: Visit, bounds: list[datetime]) -> tuple[Throughput, ...]:
    sight, at = visit.sight, EVENTS.c.at
    # A copy that one person submits and commits counts once.
    copies = (case((and_(at >= start, at < end), EVENTS.c.version_key)) for start, end in pairwise(bounds))
    weekly = [func.count(of_week.distinct()) for of_week in copies]
    source = EVENTS.join(sight.joined, EVENTS.c.version_key == VERSIONS.c.key)
    counted = (
        select(EVENTS.c.actor, *weekly)
        .select_from(source)
        .where(EVENTS.c.action.in_(_COUNTED), at >= bounds[0], sight.event)
    )
    found = [Throughput(actor, tuple(counts)) for actor, *counts in visit.db.execute(counted.group_by(EVENTS.c.actor))]
    return tuple(sorted(found, key=lambda one: (-sum(one.weekly), one.adder)))


def _open_issues(visit: Visit, ends: list[datetime]) -> tuple[int, ...]:
    issue = ISSUES.c
    were_open = [
        _how_many(and_(issue.found_at < end, or_(issue.closed_at.is_(None), issue.closed_at >= end))) for end in ends
    ]
    return tuple(visit.db.execute(issues_seen_by(visit.viewer, *were_open)).one())
