"""Recorded issues: who is shown which, and storing what an audit finds."""

from collections.abc import Collection, Sequence, Set
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, and_, bindparam, case, exists, false, func, or_, select, text, update

from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.files import with_versions
from editdesk.store.queries.paging import Statement
from editdesk.store.queries.visibility_and_embargo import Condition, Viewer, VisibilityFilters
from editdesk.store.tables.base import stored_time
from editdesk.store.tables.duplicates import DISTINCT_PAIRS, PAIRS
from editdesk.store.tables.issues import ISSUES
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS, Version

OPEN, AUTORESOLVED, IGNORED = "discovered", "autoresolved", "ignored"
PAIRED = ""
"""The group of issues whose other record comes from the matcher's pairs."""
_CHECKSUM_LENGTH = 64


class IssueRow(NamedTuple):
    """The columns of `Issue` that an audit finds."""

    record_key: int
    name: str
    version_key: int
    type: str
    finder: str
    description: str
    field: str | None
    fix: str | None
    other_key: int | None = None
    group_name: str | None = None
    variant: str | None = None
    files: str | None = None


def run_together(checksums: Set[str]) -> str:
    """The checksums as one text, as `Issue.files` holds them."""
    return "".join(sorted(checksums))


def taken_apart(checksums: str) -> set[str]:
    return {checksums[start : start + _CHECKSUM_LENGTH] for start in range(0, len(checksums), _CHECKSUM_LENGTH)}


@lru_cache(maxsize=64)
def filters_for_issue(viewer: Viewer) -> VisibilityFilters:
    """The filters on the version in which an issue was found."""
    return VisibilityFilters(viewer, RECORDS.alias("issue_record"), VERSIONS.alias("issue_version"))


def issues_seen_by(viewer: Viewer, *columns: Any) -> Statement:
    """An issue is shown only to those who may see any other record that it names, and have the files that it is of."""
    subject, issue = filters_for_issue(viewer), ISSUES.c
    stands_alone = and_(issue.other_key.is_(None), issue.group_name.is_(None))
    names_none_hidden = or_(stands_alone, other_id(viewer).is_not(None))
    source = ISSUES.join(subject.versions, subject.v.key == issue.version_key).join(
        subject.records, subject.r.key == issue.record_key
    )
    seen = subject.listed if viewer.person.is_staff else false()
    return select(*columns).select_from(source).where(seen, names_none_hidden, _has_its_files(viewer))


@lru_cache(maxsize=64)
def _has_its_files(viewer: Viewer) -> Condition:
    """Whether the viewer may have every file that an issue was found from, or has all files in any case."""
    subject, issue = filters_for_issue(viewer), ISSUES.c
    holder = VisibilityFilters(viewer, RECORDS.alias("file_record"), VERSIONS.alias("file_version"))
    its_own = (holder.v.record_key.in_([issue.record_key, issue.other_key]), issue.files.contains(FILES.c.sha256))
    had = select(func.count(FILES.c.sha256.distinct())).select_from(with_versions(holder)).where(*its_own, holder.file)
    return or_(
        issue.files.is_(None),
        and_(issue.other_key.is_(None), subject.all_files, subject.closed_files),
        had.correlate(ISSUES).scalar_subquery() * _CHECKSUM_LENGTH == func.length(issue.files),
    )


@lru_cache(maxsize=64)
def other_id(viewer: Viewer) -> ColumnElement[Any]:
    """The record that an issue names to this viewer. For a group it is chosen now, among those that they may see."""
    other, issue = VisibilityFilters(viewer, RECORDS.alias("named_record"), VERSIONS.alias("named_version")), ISSUES.c
    mate, rulings = ISSUES.alias("mate"), DISTINCT_PAIRS.c
    dismissed = exists().where(rulings.record_key == issue.record_key, rulings.other_key == other.r.key)
    differs = and_(other.r.key != issue.record_key, ~other.retired, ~dismissed.correlate_except(DISTINCT_PAIRS))

    def first(source: Any, *conditions: Condition) -> ColumnElement[Any]:
        found = select(other.r.id).select_from(source).where(other.listed, *conditions)
        return found.limit(1).correlate(ISSUES).scalar_subquery()

    def through(table: Any, version_key: ColumnElement[Any]) -> Any:
        return table.join(other.versions, other.v.key == version_key).join(
            other.records, other.r.key == other.v.record_key
        )

    named = first(other.joined, other.v.record_key == issue.other_key)
    paired = func.coalesce(
        first(through(PAIRS, PAIRS.c.b_key), PAIRS.c.a_key == issue.version_key, differs),
        first(through(PAIRS, PAIRS.c.a_key), PAIRS.c.b_key == issue.version_key, differs),
    )
    grouped = first(
        through(mate, mate.c.version_key),
        mate.c.group_name == issue.group_name,
        mate.c.type == issue.type,
        mate.c.variant != issue.variant,
        or_(mate.c.status != AUTORESOLVED, issue.status == AUTORESOLVED),
        differs,
    )
    return case(
        (issue.other_key.is_not(None), named),
        (issue.group_name == PAIRED, paired),
        (issue.group_name.is_not(None), grouped),
    )


def record_findings(db: Transaction, findings: Sequence[IssueRow], audit: int, now: datetime) -> None:
    """Insert or renew issues. One that is found again keeps its first time, and stays ignored if it was."""
    if not findings:
        return
    renewed = ", ".join(f"{name} = excluded.{name}" for name in (*IssueRow._fields[2:], "audit"))
    upsert = text(
        f"INSERT INTO issue ({', '.join(IssueRow._fields)}, status, audit, found_at) "
        f"VALUES ({', '.join(':' + name for name in IssueRow._fields)}, '{OPEN}', :audit, :now) "
        f"ON CONFLICT (record_key, name) DO UPDATE SET {renewed}, "
        f"status = CASE issue.status WHEN '{IGNORED}' THEN '{IGNORED}' ELSE '{OPEN}' END, "
        f"closed_at = CASE issue.status WHEN '{IGNORED}' THEN issue.closed_at END"
    )
    shared = {"audit": audit, "now": stored_time(now)}
    db.connection().execute(upsert, [row._asdict() | shared for row in findings])


def move_issues(db: Transaction, moves: Sequence[tuple[Version, Version]]) -> None:
    """Each move is from a version to another of its record."""
    with_issues = records_with_issues(db, db.backend.among(ISSUES.c.record_key, [old.record_key for old, _ in moves]))
    own = (ISSUES.c.record_key == bindparam("record"), ISSUES.c.version_key == bindparam("old"))
    if keys := [
        {"record": old.record_key, "old": old.key, "new": new.key}
        for old, new in moves
        if old.record_key in with_issues
    ]:
        db.execute(update(ISSUES).where(*own).values(version_key=bindparam("new")), keys)


def not_found_again(audit: int, failed: Collection[str], rule_file: str, failed_rules: Collection[str]) -> Condition:
    """Open issues that this audit did not find, though their finder and their rule ran without a fault."""
    faulty = or_(ISSUES.c.finder.in_(failed), and_(ISSUES.c.finder == rule_file, ISSUES.c.type.in_(failed_rules)))
    return and_(ISSUES.c.status == OPEN, ISSUES.c.audit < audit, ~faulty)


def records_with_issues(db: Transaction, chosen: Condition) -> set[int]:
    return set(db.scalars(select(ISSUES.c.record_key).where(chosen)))


def resolve_issues(db: Transaction, record_keys: Collection[int], chosen: Condition, now: datetime) -> None:
    resolved = update(ISSUES).where(ISSUES.c.record_key.in_(record_keys), chosen)
    db.execute(resolved.values(status=AUTORESOLVED, closed_at=now))
