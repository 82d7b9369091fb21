"""Reading the recorded issues, and ignoring one."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import func, select, update

from editdesk.desk.finding import find_work, works_of
from editdesk.desk.journal import log_event, needed_note
from editdesk.desk.rows import audited
from editdesk.desk.rulebook import RULES_FILE, rules_of
from editdesk.desk.seat import Seat, Visit
from editdesk.desk.viewing import listed_views, seen_files, view_of
from editdesk.desk.work import Work
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.findings import OTHER, Fault
from editdesk.model.lifecycle import Area
from editdesk.model.paging import COUNT_CAP, FIRST_PAGE, Count, Cursor, Window
from editdesk.model.permissions import Action
from editdesk.model.query import parse_query
from editdesk.model.views import RecordedIssue, RecordView, title_of
from editdesk.store.issues import AUTORESOLVED, IGNORED, OPEN, issues_seen_by, other_id, subject_sight
from editdesk.store.search import area_of, selection_for, selection_of_terms
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.issues import ISSUES
from editdesk.store.windows import Statement, count, page

STATUSES = (OPEN, IGNORED, AUTORESOLVED)
AUDIT_STARTED, AUDIT_FINISHED = "start-audit", "audit"
_ORDER = (ISSUES.c.record_key, ISSUES.c.name)


@dataclass(frozen=True)
class AuditStatus:
    last_run: datetime | None
    rule_faults: tuple[Fault, ...]


@dataclass(frozen=True)
class StandingIssue:
    """A recorded issue, beside the foremost copy of its record as that is now."""

    issue: RecordedIssue
    record: RecordView
    mended: bool
    """The rule that found it no longer does, so the next audit will resolve it."""

    @property
    def cursor(self) -> Cursor:
        return self.issue.cursor


def issues(seat: Seat, query: str = "", status: str = OPEN, window: Window = FIRST_PAGE) -> list[RecordedIssue]:
    """Record by record. `issue:TYPE` in the query keeps only the issues of that type."""
    with seat.reading() as visit:
        return [_view(row) for row in page(visit.db, _matching(visit, query, status, *_columns(visit)), _ORDER, window)]


def standing_issues(
    seat: Seat, query: str = "", status: str = OPEN, window: Window = FIRST_PAGE
) -> list[StandingIssue]:
    with seat.reading() as visit:
        rows = page(visit.db, _matching(visit, query, status, *_columns(visit)), _ORDER, window)
        works, rules = works_of(visit, {row.record_key for row in rows}), rules_of(seat.desk)
        views = listed_views(visit, [(work.foremost.key, key) for key, work in works.items()])
        files = seen_files(visit, [work.foremost.key for work in works.values()])
        standing = {}
        for (key, work), view in zip(works.items(), views, strict=True):
            subject = audited(work.record, work.foremost, view.values, files[work.foremost.key])
            current, faults = rules.check(subject, visit.today)
            standing[key] = view, None if faults or rules.faults else {issue.key for issue in current}

    def as_it_stands(row: Any) -> StandingIssue:
        view, current = standing[row.record_key]
        return StandingIssue(
            _view(row), view, row.finder == RULES_FILE and current is not None and row.name not in current
        )

    return [as_it_stands(row) for row in rows]


def issue_counts(seat: Seat, query: str = "", status: str = OPEN, cap: int | None = COUNT_CAP) -> dict[str, Count]:
    """By type, the commonest first."""
    with seat.reading() as visit:
        matching, counts, kind = _matching(visit, query, status, ISSUES.c.name), {}, ""
        next_type = select(func.min(ISSUES.c.type)).where(ISSUES.c.status == status)
        while kind := visit.db.scalar(next_type.where(ISSUES.c.type > kind)):
            if (found := count(visit.db, matching.where(ISSUES.c.type == kind), cap)).number:
                counts[kind] = found
    return dict(sorted(counts.items(), key=lambda item: -item[1].number))


def audit_status(seat: Seat) -> AuditStatus:
    with seat.reading() as visit:
        visit.require_adder()
        audits = select(EVENTS.c.at).where(EVENTS.c.action == AUDIT_FINISHED).order_by(EVENTS.c.key.desc())
        return AuditStatus(visit.db.scalar(audits.limit(1)), tuple(rules_of(seat.desk).faults))


def ignore(seat: Seat, record_id: str, issue_type: str, note: str) -> RecordView:
    return _set_status(seat, record_id, issue_type, OPEN, IGNORED, note)


def stop_ignoring(seat: Seat, record_id: str, issue_type: str) -> RecordView:
    return _set_status(seat, record_id, issue_type, IGNORED, OPEN, None)


def recorded_for(work: Work) -> tuple[RecordedIssue, ...]:
    """Open and ignored."""
    visit = work.visit
    own = (ISSUES.c.record_key == work.record.key, ISSUES.c.status != AUTORESOLVED)
    if visit.db.scalar(select(ISSUES.c.name).where(*own).limit(1)) is None:
        return ()  # the usual case, and far cheaper to find out
    rows = issues_seen_by(visit.viewer, *_columns(visit)).where(*own).order_by(ISSUES.c.name)
    return tuple(map(_view, visit.db.execute(rows)))


def _set_status(seat: Seat, record_id: str, issue_type: str, old: str, new: str, note: str | None) -> RecordView:
    with seat.writing() as visit:
        work = find_work(visit, record_id)
        work.require(Action.IGNORE)
        note = note if note is None else needed_note(note, "A reason")
        own = (ISSUES.c.record_key == work.record.key, ISSUES.c.type == issue_type, ISSUES.c.status == old)
        found = visit.db.execute(issues_seen_by(visit.viewer, ISSUES.c.name, ISSUES.c.version_key).where(*own)).all()
        if not found:
            raise NotFound(
                f'It has no {"open" if old == OPEN else old} recorded issue of the type "{issue_type}"; see issues.'
            )
        chosen = update(ISSUES).where(*own, ISSUES.c.name.in_([name for name, _ in found]))
        visit.db.execute(chosen.values(status=new, note=note, closed_at=visit.now if new == IGNORED else None))
        version = work.copy if work.copy and work.copy.key == found[0].version_key else work.live
        log_event(visit, Action.IGNORE if new == IGNORED else "stop-ignoring", version, {}, {"issue": issue_type}, note)
        return view_of(work, work.foremost)


def _matching(visit: Visit, query: str, status: str, *columns: Any) -> Statement:
    visit.require_adder()
    if status not in STATUSES:
        raise BadInput(f'There is no issue status "{status}"; choose from {", ".join(STATUSES)}.')
    terms = parse_query(query)
    typed = [term for term in terms if term.key == "issue_type"]
    statement = issues_seen_by(visit.viewer, *columns).where(ISSUES.c.status == status)
    if unwanted := [term.text for term in typed if term.excluded]:
        statement = statement.where(ISSUES.c.type.not_in(unwanted))
    if wanted := [term.text for term in typed if not term.excluded]:
        statement = statement.where(ISSUES.c.type.in_(wanted))
    if len(typed) == len(terms):
        return statement
    rest = (term for term in terms if term not in typed)
    selection = (
        selection_of_terms(visit.db, visit.viewer, *rest) if typed else selection_for(visit.db, visit.viewer, query)
    )
    return statement.where(selection.includes(ISSUES.c.version_key, visit.sight.listed))


def _columns(visit: Visit) -> tuple[Any, ...]:
    subject = subject_sight(visit.viewer)
    return (
        ISSUES,
        subject.r.id,
        subject.v.content,
        area_of(subject).label("area"),
        other_id(visit.viewer).label("other_id"),
    )


def _view(row: Any) -> RecordedIssue:
    return RecordedIssue(
        record_id=row.id,
        title=title_of(row.content),
        area=Area(row.area),
        type=row.type,
        description=row.description if row.group_name is None else row.description.replace(OTHER, row.other_id),
        status=row.status,
        found_at=row.found_at,
        field_name=row.field,
        fix=row.fix,
        other_id=row.other_id,
        note=row.note,
        cursor=(row.record_key, row.name),
    )
