"""The audit: rules and plugins over every record, with their findings recorded."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from types import SimpleNamespace
from typing import Any

from sqlalchemy import and_, func, not_, or_, select, true, union, update

from editdesk.desk.core.desk_folder import RULES_FILE
from editdesk.desk.core.event_log import log_desk_event
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.issue_rules import fresh_rules
from editdesk.desk.core.row_values import audited, values_of
from editdesk.desk.core.session import Session, refuse
from editdesk.desk.duplicates.find_pairs import refresh_pairs
from editdesk.desk.reading.issues import AUDIT_FINISHED, AUDIT_STARTED, issue_counts
from editdesk.model.plugin_api import AuditedRecord, Fault, Finding, GroupFinding
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.reports import AuditResult
from editdesk.model.workflow.permissions import why_not_oversee
from editdesk.quality.plugins import PluginRun
from editdesk.store.engines.database import Database
from editdesk.store.queries.issues import AUTORESOLVED, OPEN, PAIRED, record_findings
from editdesk.store.queries.search import selection_for
from editdesk.store.tables import FILES, ISSUES, PAIRS, PENDING, RECORDS, VERSIONS

Found = tuple[str, Finding]
"""With the name of its finder."""
_RECORD_COLUMNS = (
    *(
        "key",
        "id",
        "depositor",
        "institution",
        "phase",
        "lifecycle",
        "work_type",
        "visibility",
        "embargo_until",
        "confidential",
        "alias",
    ),
    *("authority", "doi", "parent", "collections", "created_at", "published_at", "promoted_at", "promoted_event"),
)
_VERSION_COLUMNS = (
    "key",
    "record_key",
    "number",
    "state",
    "owner",
    "institution",
    "source",
    "progress",
    "modified_at",
    "content",
)
_STEP = 1000


def audit(session: Session, query: str = "", on_progress: OnProgress = unwatched) -> AuditResult:
    """With a query, plugins still compare every record, but only the issues of those that it finds are touched.

    Nothing is resolved until the end, so an audit that is stopped loses nothing.
    """
    with session.reading() as tx:
        refuse(why_not_oversee(tx.person))
        selection = selection_for(tx.db, tx.viewer, query)
        found = selection.select(VERSIONS.c.record_key, seen=tx.filters.listed).distinct()
        scope = set(tx.db.scalars(found)) if query.strip() else None
        records = tx.db.scalar(select(func.count()).select_from(found.subquery())) or 0
    refresh_pairs(session, on_progress)
    run = _Run(session, scope)
    with saying_how_far(run.so_far):
        run.check_records(on_progress)
        on_progress("Recording", 0, None)
        run.record_late_findings()
        run.resolve_the_rest()
        with session.writing() as tx:
            log_desk_event(tx, AUDIT_FINISHED, after={"query": query} if scope is not None else None)
        session.desk.database.after_bulk_work()
        counts = {kind: count.number for kind, count in issue_counts(session, query, cap=None).items()}
    return AuditResult(records, counts, (*run.faults, *run.plugins.faults))


class _Run:
    def __init__(self, session: Session, scope: set[int] | None) -> None:
        self.session, self.database, self.scope = session, session.desk.database, scope
        self.rules = fresh_rules(session.desk)
        self.faults: dict[Fault, None] = dict.fromkeys(self.rules.faults)
        self.plugins = PluginRun(session.desk.folder / "plugins", self._paired)
        self.places: dict[str, tuple[int, int, int]] = {}
        """Record ID to its key, the version that most people see, and its foremost one."""
        self.late: list[Found] = []
        self.percent_checked = 0
        with session.writing(bulk=True) as tx:
            self.number, self.now = log_desk_event(tx, AUDIT_STARTED), tx.now

    def so_far(self, stop: BaseException) -> str:
        """A share, since a count would include hidden records."""
        return f"The audit had checked {self.percent_checked}% of the records; what it found is recorded."

    def check_records(self, on_progress: OnProgress) -> None:
        def report(stage: str, percent: int, total: int | None) -> None:
            self.percent_checked = percent
            on_progress(stage, percent, total)

        today = self.now.date()
        for some in scan(self.database, "Auditing", report):
            rows: dict[tuple[int, str], tuple[Any, ...]] = {}
            for one in some:
                subject, key = one.subject, one.record_key
                self.places[subject.id] = (key, self.places.get(subject.id, (0, one.version_key))[1], one.version_key)
                for finder, finding in self.plugins.process(subject):
                    if finding.record_id != subject.id or finding.other_id or isinstance(finding, GroupFinding):
                        self.late.append((finder, finding))
                    elif self._covers(key):
                        row = _row(key, one.version_key, finder, finding, None)
                        rows.setdefault(row[:2], row)
                if self._covers(key):
                    issues, faults = self.rules.check(subject, today)
                    self.faults.update(dict.fromkeys(faults))
                    for issue in issues:
                        row = (key, issue.key, one.version_key, issue.type, RULES_FILE, issue.description)
                        rows.setdefault(row[:2], (*row, issue.field, issue.fix, None, None, None))
            self._record(rows.values())
        self.percent_checked = 100

    def record_late_findings(self) -> None:
        """Those that name another record, or that a plugin could make only at the end."""
        rows: dict[tuple[int, str], tuple[Any, ...]] = {}
        groups = set()
        for finder, finding in (*self.late, *self.plugins.finish()):
            if any(one and one not in self.places for one in (finding.record_id, finding.other_id)):
                if not isinstance(finding, GroupFinding):  # a built-in may name a record that came after the scan
                    self.faults[Fault(finder, None, "It names a record ID that is not in the audit.")] = None
                continue
            key, widest, draft_or_live = self.places[finding.record_id]
            version_key = draft_or_live if isinstance(finding, GroupFinding) and finding.pending else widest
            row = _row(
                key, version_key, finder, finding, self.places[finding.other_id][0] if finding.other_id else None
            )
            if version_key == widest or row[:2] not in rows:
                rows[row[:2]] = row
            if isinstance(finding, GroupFinding) and finding.group != PAIRED and self._covers(key):
                groups.add((finding.type, finding.group))
        self._record(row for row in rows.values() if self._covers(row[0]) or (row[3], row[9]) in groups)

    def resolve_the_rest(self) -> None:
        """What a faulty rule or plugin found in earlier audits stands."""
        faulty_rule = ISSUES.c.type.in_(self.rules.faulty_types) if self.rules.readable else true()
        faulty = or_(ISSUES.c.finder.in_(self.plugins.failed), and_(ISSUES.c.finder == RULES_FILE, faulty_rule))
        unfound = (ISSUES.c.status == OPEN, ISSUES.c.audit < self.number, not_(faulty))
        with self.database.reading() as transaction:
            keys = sorted(filter(self._covers, set(transaction.scalars(select(ISSUES.c.record_key).where(*unfound)))))
        for some in self._steps(keys):
            with self.database.writing(bulk=True) as transaction:
                resolved = update(ISSUES).where(ISSUES.c.record_key.in_(some), *unfound)
                transaction.execute(resolved.values(status=AUTORESOLVED, closed_at=self.now))

    def _covers(self, record_key: int) -> bool:
        return self.scope is None or record_key in self.scope

    def _record(self, rows: Iterable[tuple[Any, ...]]) -> None:
        for some in self._steps(rows):
            with self.database.writing(bulk=True) as transaction:
                record_findings(transaction, some, self.number, self.now)

    def _steps(self, items: Iterable[Any]) -> Iterator[list[Any]]:
        remaining = iter(items)
        while some := list(islice(remaining, self.database.step_size(alone=2000, crowded=100))):
            yield some

    def _paired(self) -> Iterator[tuple[str, bool]]:
        paired = union(select(PAIRS.c.a_key), select(PAIRS.c.b_key))
        copies = select(RECORDS.c.id, VERSIONS.c.slot).select_from(VERSIONS.join(RECORDS))
        with self.session.reading() as tx:
            rows = tx.db.connection().execute(copies.where(VERSIONS.c.key.in_(paired), ~tx.filters.retired)).all()
        return ((record_id, slot == PENDING) for record_id, slot in rows if slot)


def _row(key: int, version_key: int, finder: str, finding: Finding, other_key: int | None) -> tuple[Any, ...]:
    """In the order of FINDING_COLUMNS."""
    group, variant = (finding.group, finding.variant) if isinstance(finding, GroupFinding) else (None, None)
    name = f"{finding.type} {group}" if group else finding.key
    return (
        key,
        name,
        version_key,
        finding.type,
        finder,
        finding.description,
        finding.field,
        finding.fix,
        other_key,
        group,
        variant,
    )


@dataclass(frozen=True, slots=True)
class Scanned:
    record_key: int
    version_key: int
    subject: AuditedRecord


def scan(database: Database, stage: str, on_progress: OnProgress) -> Iterator[list[Scanned]]:
    """Hidden records too, so this is only for the audit. A current version comes before its revision."""
    with database.reading() as transaction:
        last = transaction.scalar(select(func.max(RECORDS.c.key))) or 0
    for first in range(1, last + 1, _STEP):
        on_progress(stage, 100 * first // last, 100)
        present = (VERSIONS.c.record_key.between(first, first + _STEP - 1), VERSIONS.c.slot.is_not(None))
        with database.reading() as transaction:
            execute = transaction.connection().execute
            # Plain rows stand in for the mapped ones, which cost several times as much to load.
            chosen = select(*RECORDS.c[_RECORD_COLUMNS]).where(RECORDS.c.key.between(first, first + _STEP - 1))
            records = {row[0]: _named(_RECORD_COLUMNS, row) for row in execute(chosen)}
            ordered = (
                select(*VERSIONS.c[_VERSION_COLUMNS]).where(*present).order_by(VERSIONS.c.record_key, VERSIONS.c.slot)
            )
            versions = [_named(_VERSION_COLUMNS, row) for row in execute(ordered)]
            files: dict[int, list[Any]] = defaultdict(list)
            for file in execute(select(FILES).join(VERSIONS).where(*present).order_by(FILES.c.name)):
                files[file.version_key].append(file)
        scanned = []
        for version in versions:
            record = records[version.record_key]
            subject = audited(record, version, values_of(record, version), files.get(version.key, ()))
            scanned.append(Scanned(record.key, version.key, subject))
        yield scanned


def _named(columns: tuple[str, ...], row: Any) -> Any:
    return SimpleNamespace(**dict(zip(columns, row, strict=True)))
