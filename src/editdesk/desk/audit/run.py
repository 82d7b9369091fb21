"""The audit: rules and plugins over every record, with their findings recorded."""

from collections.abc import Iterable, Iterator, Set
from contextlib import closing
from itertools import chain, islice
from typing import Any, TypeVar

from editdesk.desk.core.desk_folder import PLUGINS_FOLDER, RULES_FILE
from editdesk.desk.core.event_log import log_desk_event
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.lookup import load_by_keys
from editdesk.desk.core.make_views import errors_in
from editdesk.desk.core.row_values import as_audited, file_views, values_of
from editdesk.desk.core.session import SYSTEM, Session, refuse
from editdesk.desk.core.version_content import revalidate
from editdesk.desk.duplicates.find_pairs import refresh_pairs
from editdesk.desk.reading.issues import AUDIT_FINISHED, AUDIT_STARTED, issue_counts
from editdesk.model.plugin_api import AuditedRecord, Fault, Finding, GroupFinding, checksums_of
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.reports import AuditResult
from editdesk.model.workflow.eligibility import why_not_oversee
from editdesk.quality.plugins import PluginRun
from editdesk.quality.rules import finder_of
from editdesk.quality.unknown_terms import unknown_terms
from editdesk.store.disk.scratch_groups import ScratchGroups
from editdesk.store.queries.duplicates import paired_records
from editdesk.store.queries.files import files_in_range
from editdesk.store.queries.issues import (
    PAIRED,
    IssueRow,
    not_found_again,
    record_findings,
    records_with_issues,
    resolve_issues,
    run_together,
    taken_apart,
)
from editdesk.store.queries.records import listed_in_range
from editdesk.store.queries.search.selection import selection_for
from editdesk.store.tables.records import RECORDS, VERSIONS

Item = TypeVar("Item")
_STEP, _CROWDED_STEP = 1000, 300


def audit(session: Session, query: str = "", on_progress: OnProgress = unwatched) -> AuditResult:
    """With a query, plugins still compare every record, but only the issues of those that it finds are touched.

    Nothing is resolved until the end, so an audit that is stopped loses nothing.
    """
    with session.reading() as tx:
        refuse(why_not_oversee(tx.person))
        selection = selection_for(tx.asker, query)
        found = selection.select(VERSIONS.c.record_key, seen=tx.filters.listed).distinct()
        scope = set(tx.db.scalars(found)) if query.strip() else None
        records = tx.db.row_count(found.subquery())
    refresh_pairs(session, on_progress)
    with closing(_Run(session, scope)) as run, saying_how_far(run.so_far):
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
        self._scratch: list[ScratchGroups] = []
        self.rules, self.terms = session.desk.rules(fresh=True), session.terms()
        self.faults: dict[Fault, None] = dict.fromkeys(self.rules.faults)
        self.plugins = PluginRun(session.desk.folder / PLUGINS_FOLDER, self._paired, session.fields, self._new_groups)
        self.copies = self._new_groups()
        """By record ID, the live copy first: the record's key, the version's, and its checksums run together."""
        self.late: list[tuple[str, Finding]] = []  # each with the name of its finder
        self.percent_checked = 0
        with session.writing(bulk=True) as tx:
            self.number, self.now = log_desk_event(tx, AUDIT_STARTED), tx.now

    def close(self) -> None:
        for groups in self._scratch:
            groups.close()

    def so_far(self, stop: BaseException) -> str:
        """It gives a percentage, since a count would include hidden records."""
        return f"The audit had checked {self.percent_checked}% of the records; what it found is recorded."

    def check_records(self, on_progress: OnProgress) -> None:
        """Goes through every pending copy and current version, hidden ones too, in short transactions."""
        with self.database.reading() as db:
            last = db.next_key(RECORDS) - 1
        step = self.database.step_size(alone=_STEP, crowded=_CROWDED_STEP)
        for first in range(1, last + 1, step):
            self.percent_checked = 100 * first // last
            on_progress("Auditing", self.percent_checked, 100)
            with self.database.reading() as db:
                versions = listed_in_range(db, first, first + step - 1)
                files = files_in_range(db, first, first + step - 1)
            rows: dict[tuple[int, str], IssueRow] = {}
            subjects = [
                as_audited(one, v, values_of(one, v), file_views(files.get(v.key, ()), v)) for one, v in versions
            ]
            self.terms.read_ahead([subject.values for subject in subjects])
            for subject, (record, version) in zip(subjects, versions, strict=True):
                for row in self._check(subject, record.key, version.key):
                    rows.setdefault((row.record_key, row.name), row)
            self._record(rows.values())
            self._revalidate(
                version.record_key
                for subject, (_, version) in zip(subjects, versions, strict=True)
                if subject.pending and self._covers(version.record_key) and version.valid != self._is_valid(subject)
            )
        self.percent_checked = 100

    def _is_valid(self, subject: AuditedRecord) -> bool:
        return not errors_in(self.session.settings, self.terms, subject.values, has_files=bool(subject.files))

    def _revalidate(self, record_keys: Iterable[int]) -> None:
        """A change to the settings or a vocabulary can make a copy valid or invalid that nobody has touched."""
        for some in self._steps(record_keys):
            with self.session.writing(bulk=True) as tx:
                for loaded in load_by_keys(tx.by(SYSTEM), some).values():
                    if loaded.copy:
                        revalidate(loaded, loaded.copy)

    def _check(self, subject: AuditedRecord, key: int, version_key: int) -> Iterator[IssueRow]:
        self.copies.add(subject.id, (key, version_key, run_together(checksums_of(subject)) if subject.files else ""))
        for finder, finding in self.plugins.process(subject):
            if finding.record_id != subject.id or finding.other_id or isinstance(finding, GroupFinding):
                self.late.append((finder, finding))
            elif self._covers(key):
                yield self._row(key, version_key, finder, finding, None, checksums_of(subject))
        if self._covers(key):
            issues, faults = self.rules.check(subject, self.now.date(), self.terms)
            self.faults.update(dict.fromkeys(faults))
            if not subject.pending:  # no list shows the errors of a live record
                issues += unknown_terms(subject.values, self.terms, suggest=True, closed=True)
            for one in issues:
                about = (one.type, finder_of(one), one.description, one.field, one.fix)
                yield IssueRow(key, one.key, version_key, *about, files=run_together(one.checksums) or None)

    def record_late_findings(self) -> None:
        """Store the findings that name another record, or that a plugin could make only at the end."""
        by_record, groups_in_scope = self._new_groups(), set()
        for finder, finding in chain(self.late, self.plugins.finish()):
            own = self.copies.under(finding.record_id)
            other = self.copies.under(finding.other_id) if finding.other_id else []
            if not own or (finding.other_id and not other):
                if not isinstance(finding, GroupFinding):  # a built-in may name a record that came after the scan
                    self.faults[Fault(finder, None, "It names a record ID that is not in the audit.")] = None
                continue
            copy = own[-1] if isinstance(finding, GroupFinding) and finding.pending else own[0]
            key, version_key, _ = copy
            held = taken_apart("".join(checksums for *_, checksums in (*own, *other)))
            row = self._row(key, version_key, finder, finding, other[0][0] if other else None, held)
            by_record.add(key, (copy is own[0], *row))
            if isinstance(finding, GroupFinding) and finding.group != PAIRED and key in (self.scope or ()):
                groups_in_scope.add((finding.type, finding.group))
        rows = (row for _, found in by_record.groups() for row in _one_of_each_name(found))
        self._record(
            row for row in rows if self._covers(row.record_key) or (row.type, row.group_name) in groups_in_scope
        )

    def resolve_the_rest(self) -> None:
        """Close the issues that this audit did not find again, except those of a rule or plugin that failed in it."""
        failed = {*self.plugins.failed, *(() if self.rules.readable else [RULES_FILE])}
        unfound = not_found_again(self.number, failed, RULES_FILE, self.rules.faulty_types)
        with self.database.reading() as db:
            keys = sorted(filter(self._covers, records_with_issues(db, unfound)))
        for some in self._steps(keys):
            with self.database.writing(bulk=True) as db:
                resolve_issues(db, some, unfound, self.now)

    def _covers(self, record_key: int) -> bool:
        return self.scope is None or record_key in self.scope

    def _record(self, rows: Iterable[IssueRow]) -> None:
        for some in self._steps(rows):
            with self.database.writing(bulk=True) as db:
                record_findings(db, some, self.number, self.now)

    def _steps(self, items: Iterable[Item]) -> Iterator[list[Item]]:
        remaining = iter(items)
        while some := list(islice(remaining, self.database.step_size(alone=2000, crowded=100))):
            yield some

    def _new_groups(self) -> ScratchGroups:
        self._scratch.append(ScratchGroups())
        return self._scratch[-1]

    def _paired(self) -> Iterator[tuple[str, bool]]:
        with self.session.reading() as tx:
            return iter(paired_records(tx.db, tx.filters))

    def _row(
        self, key: int, version_key: int, finder: str, finding: Finding, other_key: int | None, checksums: Set[str]
    ) -> IssueRow:
        group, variant = (finding.group, finding.variant) if isinstance(finding, GroupFinding) else (None, None)
        name = f"{finding.type} {group}" if group else str(finding.key)
        about = (finding.description, finding.field, finding.fix)
        files = run_together(checksums) if finder in self.plugins.reading_files else None
        return IssueRow(key, name, version_key, finding.type, finder, *about, other_key, group, variant, files or None)


def _one_of_each_name(found: list[list[Any]]) -> Iterable[IssueRow]:
    """Of one record's late findings. Where both its copies have an issue, it is stored with the live one."""
    rows: dict[str, IssueRow] = {}
    for is_on_first_copy, *columns in found:
        row = IssueRow(*columns)
        if is_on_first_copy or row.name not in rows:
            rows[row.name] = row
    return rows.values()
