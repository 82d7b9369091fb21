"""Reading the recorded issues, and ignoring one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import func, select

from editdesk.desk.core.desk_folder import RULES_FILE
from editdesk.desk.core.event_log import log_event, needed_note
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_by_keys, load_record
from editdesk.desk.core.make_views import listed_views, view_of
from editdesk.desk.core.row_values import as_audited
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.metadata.fields import Values, title_of
from editdesk.model.plugin_api import OTHER, Fault
from editdesk.model.query import Term, parse_query
from editdesk.model.results.paging import COUNT_CAP, FIRST_PAGE, Count, Cursor, Window
from editdesk.model.results.views import RecordedIssue, RecordView
from editdesk.model.workflow.lifecycle import Area
from editdesk.model.workflow.permissions import STOP_IGNORING, Action
from editdesk.quality.doubtful_values import VALUES_FINDER
from editdesk.quality.file_issues import FILES_FINDER
from editdesk.quality.unknown_terms import TERMS_FINDER, unknown_terms
from editdesk.store.queries.issues import AUTORESOLVED, IGNORED, OPEN, filters_for_issue, issues_seen_by, other_id
from editdesk.store.queries.paging import Statement, count, page
from editdesk.store.queries.search.selection import selection_for, selection_of_terms
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.issues import ISSUES, Issue

STATUSES = (OPEN, IGNORED, AUTORESOLVED)
AUDIT_STARTED, AUDIT_FINISHED = "start-audit", "audit"
_ORDER = (ISSUES.c.record_key, ISSUES.c.name)


@dataclass(frozen=True)
class AuditStatus:
    last_run: datetime | None
    rule_faults: tuple[Fault, ...]


@dataclass(frozen=True)
class StandingIssue:
    """A recorded issue, with its record as that is now."""

    issue: RecordedIssue
    record: RecordView
    mended: bool
    """The rule that found it no longer does, so the next audit will resolve it."""

    @property
    def cursor(self) -> Cursor:
        return self.issue.cursor


def issues(session: Session, query: str = "", status: str = OPEN, window: Window = FIRST_PAGE) -> list[RecordedIssue]:
    """Record by record. `issue:TYPE` in the query keeps only the issues of that type."""
    with session.reading() as tx:
        return [_view(*row) for row in page(tx.db, _matching(tx, query, status, *_columns(tx)), _ORDER, window)]


def standing_issues(
    session: Session, query: str = "", status: str = OPEN, window: Window = FIRST_PAGE
) -> list[StandingIssue]:
    with session.reading() as tx:
        rows = page(tx.db, _matching(tx, query, status, *_columns(tx)), _ORDER, window)
        records, rules = load_by_keys(tx, {issue.record_key for issue, *_ in rows}), session.desk.rules()
        views = listed_views(tx, [(loaded.draft_or_live.key, key) for key, loaded in records.items()])
        tx.terms.read_ahead([view.values for view in views])
        standing = {}
        for (key, loaded), view in zip(records.items(), views, strict=True):
            subject = as_audited(loaded.record, loaded.draft_or_live, view.values, view.files)
            current, faults = rules.check(subject, tx.today, tx.terms, suggest=False)
            current += unknown_terms(view.values, tx.terms, suggest=False, closed=True)
            trusted = {TERMS_FINDER, FILES_FINDER, VALUES_FINDER, *(() if faults or rules.faults else [RULES_FILE])}
            standing[key] = view, trusted, {issue.key for issue in current}

    def as_it_stands(issue: Issue, recorded: RecordedIssue) -> StandingIssue:
        view, trusted, current = standing[issue.record_key]
        return StandingIssue(recorded, view, issue.finder in trusted and issue.name not in current)

    return [as_it_stands(row[0], _view(*row)) for row in rows]


def issue_counts(
    session: Session, query: str = "", status: str = OPEN, cap: int | None = COUNT_CAP
) -> dict[str, Count]:
    """By type, the commonest first."""
    with session.reading() as tx:
        matching, counts, kind = _matching(tx, query, status, ISSUES.c.name), {}, ""
        next_type = select(func.min(ISSUES.c.type)).where(ISSUES.c.status == status)
        while kind := tx.db.scalar(next_type.where(ISSUES.c.type > kind)):
            if (found := count(tx.db, matching.where(ISSUES.c.type == kind), cap)).number:
                counts[kind] = found
    return dict(sorted(counts.items(), key=lambda item: -item[1].number))


def audit_status(session: Session) -> AuditStatus:
    with session.reading() as tx:
        tx.require_staff()
        audits = select(EVENTS.c.at).where(EVENTS.c.action == AUDIT_FINISHED).order_by(EVENTS.c.key.desc())
        return AuditStatus(tx.db.scalar(audits.limit(1)), tuple(session.desk.rules().faults))


def ignore(session: Session, record_id: str, issue_type: str, note: str) -> RecordView:
    return _set_status(session, record_id, issue_type, OPEN, IGNORED, note)


def stop_ignoring(session: Session, record_id: str, issue_type: str) -> RecordView:
    return _set_status(session, record_id, issue_type, IGNORED, OPEN, None)


def recorded_for(loaded: LoadedRecord) -> tuple[RecordedIssue, ...]:
    """A record's open and ignored issues."""
    tx = loaded.tx
    own = (ISSUES.c.record_key == loaded.record.key, ISSUES.c.status != AUTORESOLVED)
    if tx.db.scalar(select(ISSUES.c.name).where(*own).limit(1)) is None:
        return ()  # the usual case, and far cheaper to find out
    rows = issues_seen_by(tx.viewer, *_columns(tx)).where(*own).order_by(ISSUES.c.name)
    return tuple(_view(*row) for row in tx.db.execute(rows))


def _set_status(session: Session, record_id: str, issue_type: str, old: str, new: str, note: str | None) -> RecordView:
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        loaded.require(Action.IGNORE)
        note = note if note is None else needed_note(note, "A reason")
        own = (ISSUES.c.record_key == loaded.record.key, ISSUES.c.type == issue_type, ISSUES.c.status == old)
        found: Sequence[Issue] = tx.db.scalars(issues_seen_by(tx.viewer, Issue).where(*own)).all()
        if not found:
            raise NotFound(
                f'It has no {"open" if old == OPEN else old} recorded issue of the type "{issue_type}"; see issues.'
            )
        for issue in found:
            issue.status, issue.note, issue.closed_at = new, note, tx.now if new == IGNORED else None
        version = loaded.listed_with(found[0].version_key)
        log_event(tx, Action.IGNORE if new == IGNORED else STOP_IGNORING, version, {}, {"issue": issue_type}, note)
        return view_of(loaded, loaded.draft_or_live)


def _matching(tx: UserTransaction, query: str, status: str, *columns: Any) -> Statement:
    tx.require_staff()
    if status not in STATUSES:
        raise BadInput(f'There is no issue status "{status}"; choose from {", ".join(STATUSES)}.')
    terms = parse_query(query, tx.fields)
    typed = [term for term in terms if _names_types(term)]
    statement = issues_seen_by(tx.viewer, *columns).where(ISSUES.c.status == status)
    if unwanted := [leaf.text for term in typed if term.excluded for leaf in term.leaves()]:
        statement = statement.where(ISSUES.c.type.not_in(unwanted))
    if wanted := [leaf.text for term in typed if not term.excluded for leaf in term.leaves()]:
        statement = statement.where(ISSUES.c.type.in_(wanted))
    if len(typed) == len(terms):
        return statement
    rest = (term for term in terms if term not in typed)
    selection = selection_of_terms(tx.asker, *rest) if typed else selection_for(tx.asker, query)
    return statement.where(selection.includes(ISSUES.c.version_key, tx.filters.listed))


def _names_types(term: Term) -> bool:
    """Whether it is `issue:TYPE`, or an OR of nothing else."""
    if not term.options:
        return term.key == "issue_type"
    return all(len(option) == 1 and _names_types(option[0]) and not option[0].excluded for option in term.options)


def _columns(tx: UserTransaction) -> tuple[Any, ...]:
    """The arguments of `_view`."""
    subject = filters_for_issue(tx.viewer)
    return Issue, subject.r.id, subject.v.content, subject.area, other_id(tx.viewer)


def _view(issue: Issue, record_id: str, content: Values, area: str, other: str | None) -> RecordedIssue:
    return RecordedIssue(
        record_id=record_id,
        title=title_of(content),
        area=Area(area),
        type=issue.type,
        description=issue.description if issue.group_name is None else issue.description.replace(OTHER, other or ""),
        status=issue.status,
        found_at=issue.found_at,
        field_name=issue.field,
        fix=issue.fix,
        other_id=other,
        note=issue.note,
        cursor=(issue.record_key, issue.name),
        key=issue.name,
    )
