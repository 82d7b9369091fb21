"""The managing editor's report on the queue, claims, throughput, issues and downloads, over what they may see."""

from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any

from sqlalchemy import and_, case, func, or_, select

from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.model.metadata.fields import title_of
from editdesk.model.results.reports import Downloaded, Downloads, Report, StageSummary, StaleClaim, Throughput
from editdesk.model.workflow.eligibility import why_not_oversee
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Progress
from editdesk.store.queries.issues import issues_seen_by
from editdesk.store.queries.site.downloads import downloads_by_day, downloads_by_year, most_downloaded
from editdesk.store.queries.visibility_and_embargo import Condition
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.issues import ISSUES
from editdesk.store.tables.records import RECORDS, VERSIONS, Version

AGES = {"today": 1, "this week": 7, "this month": 30, "older": None}
"""The bands of waiting time, each with its upper limit in days."""
WEEKS = 12
MOST_STALE_CLAIMS = 100
MOST_DOWNLOADED = 20
_COUNTED = (Action.SUBMIT.value, Action.SEND_BACK.value, Action.COMMIT.value)


def report(session: Session) -> Report:
    with session.reading() as tx:
        refuse(why_not_oversee(tx.person))
        monday = tx.today - timedelta(days=tx.today.weekday())
        weeks = tuple(monday - timedelta(weeks=back) for back in reversed(range(WEEKS)))
        bounds = [datetime.combine(day, time(), session.desk.zone) for day in (*weeks, monday + timedelta(weeks=1))]
        passed_on, issues = _throughput(tx, bounds), _open_issues(tx, bounds[1:])
        return Report(_stages(tx), _stale_claims(tx), weeks, passed_on, issues, _downloads(tx, weeks[0]))


def _how_many(condition: Condition) -> Any:
    return func.count(case((condition, 1)))


def _stages(tx: UserTransaction) -> tuple[StageSummary, ...]:
    filters = tx.filters
    younger = [
        _how_many(VERSIONS.c.since > tx.now - timedelta(days=days)) if days else func.count() for days in AGES.values()
    ]
    counted = select(VERSIONS.c.progress, *younger).select_from(filters.joined).where(filters.pending, filters.visible)
    found = {progress: totals for progress, *totals in tx.db.execute(counted.group_by(VERSIONS.c.progress))}
    return tuple(
        StageSummary(
            stage,
            {age: total - before for age, total, before in zip(AGES, found[stage], [0, *found[stage]], strict=False)},
        )
        for stage in Progress
        if stage in found
    )


def _stale_claims(tx: UserTransaction) -> tuple[StaleClaim, ...]:
    """Copies that are claimed and have gone unsaved too long. A first draft is left out: it keeps nobody waiting."""
    filters, version = tx.filters, VERSIONS.c
    limit = tx.now - timedelta(days=min(tx.settings.stale_claim_days, 10_000))
    blocks_others = or_(version.progress != Progress.DRAFT.value, version.number > 1)
    stale = and_(version.owner.is_not(None), version.claimed_at < limit, version.modified_at < limit, blocks_others)
    claims = select(RECORDS.c.id, version.content, version.owner, version.claimed_at).select_from(filters.joined)
    oldest = (
        claims.where(filters.pending, filters.visible, stale)
        .order_by(version.claimed_at, version.key)
        .limit(MOST_STALE_CLAIMS)
    )
    return tuple(StaleClaim(row.id, title_of(row.content), row.owner, row.claimed_at) for row in tx.db.execute(oldest))


def _throughput(tx: UserTransaction, bounds: list[datetime]) -> tuple[Throughput, ...]:
    filters, at = tx.filters, EVENTS.c.at
    # A copy that one person submits and commits counts once.
    copies = (case((and_(at >= start, at < end), EVENTS.c.version_key)) for start, end in pairwise(bounds))
    weekly = [func.count(of_week.distinct()) for of_week in copies]
    counted = (
        select(EVENTS.c.actor, *weekly)
        .select_from(filters.events)
        .where(EVENTS.c.action.in_(_COUNTED), at >= bounds[0], filters.event)
    )
    found = [Throughput(actor, tuple(counts)) for actor, *counts in tx.db.execute(counted.group_by(EVENTS.c.actor))]
    return tuple(sorted(found, key=lambda one: (-sum(one.weekly), one.adder)))


def _open_issues(tx: UserTransaction, ends: list[datetime]) -> tuple[int, ...]:
    issue = ISSUES.c
    were_open = [
        _how_many(and_(issue.found_at < end, or_(issue.closed_at.is_(None), issue.closed_at >= end))) for end in ends
    ]
    return tuple(tx.db.execute(issues_seen_by(tx.viewer, *were_open)).one())


def _downloads(tx: UserTransaction, first: date) -> Downloads:
    by_day = downloads_by_day(tx.db, tx.filters, first.isoformat())
    days = (first + timedelta(days=passed) for passed in range((tx.today - first).days + 1))
    daily = {day: by_day.get(day.isoformat(), 0) for day in days}
    most = tuple(
        Downloaded(record_id, title_of(tx.db.get_one(Version, key).content), number)
        for record_id, key, number in most_downloaded(tx.db, tx.filters, first.isoformat(), MOST_DOWNLOADED)
    )
    return Downloads(downloads_by_year(tx.db, tx.filters), daily, most)
