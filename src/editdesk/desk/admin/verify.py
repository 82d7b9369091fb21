"""Checking a whole desk, while editors work."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sqlalchemy import Text, select, type_coerce

from editdesk.desk.admin.reindex import indexed_versions, readable, rebuild_indexes
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.session import OpenDesk, Session, refuse
from editdesk.desk.core.version_content import copied_columns, index_entry
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.text import counted, one_line
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.permissions import why_lacking
from editdesk.store.engines.transaction import Transaction
from editdesk.store.index.checks import checks_for, stray_entries, wrongly_keyed
from editdesk.store.queries import invariants
from editdesk.store.queries.files import about_stored
from editdesk.store.tables import FILES, RECORDS, UPLOADS, VERSIONS

_MOST_NAMED = 20
"""Records for each kind of problem. The rest are counted."""


@dataclass(frozen=True, slots=True)
class Verification:
    problems: list[str]


def verify(session: Session, rebuild: bool = False, on_progress: OnProgress = unwatched) -> Verification:
    desk = session.desk
    on_progress("Checking the database", 0, None)
    with session.reading() as tx:
        refuse(why_lacking(tx.person, Right.ADMIN))
        damage = [f"The database is damaged: {one_line(found)}." for found in checks_for(tx.db).damage()]
        damage = damage or [f"The database lacks {part}." for part in invariants.missing_parts(tx.db)]
    if damage:  # nothing that is read from it can be trusted, and writing to it could do more harm
        return Verification(damage)
    if rebuild:
        with saying_how_far(lambda stop: "What was rebuilt by then is kept; run verify --rebuild again for the rest."):
            rebuild_indexes(session, on_progress)
    with desk.database.reading() as transaction:
        problems = [*_in_rows(transaction), *_in_values(transaction), *_in_indexes(transaction, on_progress)]
    return Verification([*problems, *_in_files(desk, on_progress)])


def _in_rows(transaction: Transaction) -> Iterator[str]:
    for column, count in invariants.broken_references(transaction):
        yield f"In {counted(count, 'row')}, {column} refers to something that does not exist."
    if missing := invariants.missing_events(transaction):
        yield f"The history lacks {counted(missing, 'event')}."
    for fault, record_ids in invariants.faulty_records(transaction):
        yield from _about(record_ids, fault)


def _in_values(transaction: Transaction) -> Iterator[str]:
    version = VERSIONS.c
    copied = (version.visibility, version.embargo_until, version.published_date, version.doi)
    rows = select(version.key, type_coerce(version.content, Text), *copied).execution_options(yield_per=1000)
    unreadable, miscopied = [], []
    for key, content, *columns in transaction.connection().execute(rows):
        values = readable(content)
        if not values or "visibility" not in values:
            unreadable.append(key)
        elif tuple(columns) != copied_columns(values):
            miscopied.append(key)
    yield from _about_versions(transaction, unreadable, "has a version whose values cannot be read")
    yield from _about_versions(transaction, miscopied, "has a version whose columns disagree with its values")


def _in_indexes(transaction: Transaction, on_progress: OnProgress) -> Iterator[str]:
    checks = checks_for(transaction)
    misworded: set[int] = set()
    miskeyed: set[int] = set()
    for found in indexed_versions(transaction, "Checking the indexes", on_progress):
        entries = {key: index_entry(values) for key, values in found.items()}
        misworded |= checks.wrongly_worded({key: entry.document for key, entry in entries.items()})
        miskeyed |= wrongly_keyed(transaction, {key: entry.match_keys for key, entry in entries.items()})
    yield from _about_versions(transaction, misworded, "is missing from the search index, or wrong in it")
    yield from _about_versions(transaction, miskeyed, "is missing from the candidate index, or wrong in it")
    if strays := stray_entries(transaction):
        yield f"The indexes hold {counted(len(strays), 'version')} that should have left them."
    if checks.words_are_broken():
        yield "The search index is damaged."


def _in_files(desk: OpenDesk, on_progress: OnProgress) -> Iterator[str]:
    """Holders are looked up only after a fault is found, so a file that an editor has just removed is no problem."""
    with desk.database.reading() as transaction:
        stored = transaction.execute(select(FILES.c.sha256, FILES.c.size).distinct().order_by(FILES.c.sha256)).all()
        staged = transaction.scalars(select(UPLOADS.c.staged_as)).all()
    done, total = 0, sum(size for _, size in stored)
    for checksum, size in stored:
        on_progress("Checking files", done, total)
        done += size
        if fault := desk.blobs.fault_of(checksum, size):
            with desk.database.reading() as transaction:
                named = list(about_stored(transaction, checksum, fault, size))
            yield from named
    lost = [name for name in staged if not (desk.blobs.staging / name).is_file()]
    with desk.database.reading() as transaction:
        waiting = select(RECORDS.c.id).where(RECORDS.c.key == UPLOADS.c.record_key, UPLOADS.c.staged_as.in_(lost))
        record_ids = sorted(set(transaction.scalars(waiting)))
    yield from _about(record_ids, "waits for ingest of a file that is missing")


def _about_versions(transaction: Transaction, version_keys: Collection[int], fault: str) -> Iterator[str]:
    named = sorted(version_keys)[:_MOST_NAMED]
    owners = select(RECORDS.c.id).select_from(VERSIONS.join(RECORDS)).where(VERSIONS.c.key.in_(named))
    return _about(sorted(set(transaction.scalars(owners))), fault, len(version_keys) - len(named))


def _about(record_ids: list[str], fault: str, unnamed: int = 0) -> Iterator[str]:
    yield from (f"Record {record_id} {fault}." for record_id in record_ids[:_MOST_NAMED])
    if more := len(record_ids[_MOST_NAMED:]) + unnamed:
        yield f"The same is true of {more:,} more."
