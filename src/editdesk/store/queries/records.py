"""Looking up records and their versions. A function without `filters` finds hidden ones too."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import CTE, ColumnElement, and_, exists, func, select
from sqlalchemy.orm import defer

from editdesk.model.record_ids import read_id
from editdesk.model.workflow.lifecycle import VersionState
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Progress
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.visibility_and_embargo import Condition, VisibilityFilters
from editdesk.store.tables.history import EVENTS, Event
from editdesk.store.tables.records import DISCARDED, RECORDS, UPLOADS, VERSIONS, Record, Version

_IS_LISTED = VERSIONS.c.slot.is_not(None)
_NOT_AUDITED = (
    (Record, ("view_list", "modify_list", "promote_list", "insiders")),
    (Version, ("signoffs", "since", "claimed_at")),
)
"""The audit does not read these, so that damage in one does not stop it."""
_HAS_LISTED_VERSION = exists().where(VERSIONS.c.record_key == RECORDS.c.key, _IS_LISTED)
_LISTED_RECORDS = select(Record).where(_HAS_LISTED_VERSION)


class HistoryRow(NamedTuple):
    """The columns of an `Event` that say what it changed. A tuple, since an undo reads very many."""

    key: int
    actor: str | None
    action: str
    version_key: int
    batch_key: int | None
    before: dict[str, Any] | None
    after: dict[str, Any] | None
    version_state: str


def with_id(column: ColumnElement[Any], typed: str) -> Condition:
    """Matches a whole ID, or the start of one."""
    start = read_id(typed)
    return and_(column >= start, column < start + "~")


def known_records(db: Transaction, filters: VisibilityFilters, typed: str) -> Sequence[Record]:
    """Up to two whose ID starts like this. They may be merged, deleted or discarded."""
    known = exists().where(VERSIONS.c.record_key == RECORDS.c.key, filters.known).correlate(RECORDS)
    return db.scalars(select(Record).where(with_id(RECORDS.c.id, typed), known).limit(2)).all()


def seen_ids(db: Transaction, filters: VisibilityFilters, record_ids: Iterable[str | None]) -> set[str]:
    if not (wanted := set(filter(None, record_ids))):
        return set()
    seen = select(RECORDS.c.id).select_from(filters.joined).where(RECORDS.c.id.in_(wanted), filters.listed)
    return set(db.scalars(seen))


def seen_records(db: Transaction, filters: VisibilityFilters, record_keys: Collection[int | None]) -> Sequence[int]:
    keys = [key for key in record_keys if key is not None]
    return db.scalars(select(RECORDS.c.key).where(db.backend.among(RECORDS.c.key, keys), filters.record)).all()


def record_with_id(db: Transaction, record_id: str | None) -> Record | None:
    return db.scalar(select(Record).where(RECORDS.c.id == record_id)) if record_id else None


def keys_and_sizes(db: Transaction, record_ids: Collection[str]) -> dict[str, tuple[int, int]]:
    """By whole ID, each listed record's key, and the characters that its listed versions hold."""
    rows = select(RECORDS.c.id, RECORDS.c.key, func.sum(func.length(VERSIONS.c.content))).join(VERSIONS)
    chosen = rows.where(db.backend.among(RECORDS.c.id, record_ids), _IS_LISTED).group_by(RECORDS.c.id, RECORDS.c.key)
    return {record_id: (key, size) for record_id, key, size in db.execute(chosen)}


def standing_alone(db: Transaction, record_keys: Collection[int]) -> set[int]:
    """Those that have no parent, no child, no record merged into them, and no upload that waits."""
    other = RECORDS.alias()
    ties = (
        other.c.parent == RECORDS.c.id,
        other.c.successor_key == RECORDS.c.key,
        UPLOADS.c.record_key == RECORDS.c.key,
    )
    alone = select(RECORDS.c.key).where(RECORDS.c.parent.is_(None), *(~exists().where(tie) for tie in ties))
    return set(db.scalars(alone.where(db.backend.among(RECORDS.c.key, record_keys))))


def listed_versions(
    db: Transaction, filters: VisibilityFilters, record_keys: Collection[int]
) -> Iterable[tuple[Record, Version, bool]]:
    """The pending copies and current versions of these records, each with whether the viewer may see it."""
    rows = select(Record, Version, filters.visible).select_from(filters.joined)
    return db.execute(rows.where(VERSIONS.c.record_key.in_(record_keys), _IS_LISTED)).all()


def listed_in_range(db: Transaction, first: int, last: int) -> Sequence[tuple[Record, Version]]:
    """For the audit: all pending copies and current versions in a range of record keys, the current version first."""
    rows = select(Record, Version).join(Record).where(VERSIONS.c.record_key.between(first, last), _IS_LISTED)
    unread = (defer(getattr(table, name), raiseload=True) for table, names in _NOT_AUDITED for name in names)
    return db.execute(rows.options(*unread).order_by(VERSIONS.c.record_key, VERSIONS.c.slot)).all()


def visible_versions(
    db: Transaction, filters: VisibilityFilters, record: Record, number: int | None = None
) -> Sequence[tuple[Version, bool]]:
    """Newest first, each with whether the viewer is one of the record's insiders."""
    rows = select(Version, filters.insider).join(Record).where(RECORDS.c.key == record.key, filters.visible)
    chosen = rows if number is None else rows.where(VERSIONS.c.number == number)
    return db.execute(chosen.order_by(VERSIONS.c.number.desc())).all()


def newest_published(db: Transaction, filters: VisibilityFilters, record: Record) -> int | None:
    """The number of the newest version that is not withdrawn, and that the viewer may see."""
    published = (VERSIONS.c.record_key == record.key, VERSIONS.c.state == VersionState.PUBLISHED.value)
    newest = select(func.max(VERSIONS.c.number)).select_from(filters.joined).where(*published, filters.visible)
    number: int | None = db.scalar(newest)
    return number


def holds_for(db: Transaction, filters: VisibilityFilters, version: Version, condition: Condition) -> bool:
    """Whether one of the filters' conditions is true of this version."""
    found = select(VERSIONS.c.key).select_from(filters.joined).where(VERSIONS.c.key == version.key, condition)
    return db.scalar(found) is not None


def merged_into(db: Transaction, record_key: int) -> list[int]:
    """Its own key, and those of the records that were merged into it, directly or not."""
    found, newest = [], [record_key]
    while newest:
        found += newest
        newest = list(db.scalars(select(RECORDS.c.key).where(RECORDS.c.successor_key.in_(newest))))
    return found


def survivor_of(db: Transaction, record: Record) -> Record:
    """The end of its chain of merges: itself, if it has not been merged."""
    while record.successor_key is not None:
        record = db.get_one(Record, record.successor_key)
    return record


def merge_chains() -> CTE:
    """Each merged record's `loser_key`, with the `survivor_key` of each record down its chain of merges."""
    record, further = RECORDS.alias(), RECORDS.alias()
    first = select(record.c.key.label("loser_key"), record.c.successor_key.label("survivor_key"))
    chain = first.where(record.c.successor_key.is_not(None)).cte("merge_chains", recursive=True)
    step = select(chain.c.loser_key, further.c.successor_key).join(further, further.c.key == chain.c.survivor_key)
    return chain.union(step.where(further.c.successor_key.is_not(None)))


def next_version_numbers(db: Transaction, record_keys: Collection[int]) -> dict[int, int]:
    kept = (db.backend.among(VERSIONS.c.record_key, record_keys), VERSIONS.c.state != DISCARDED)
    highest = select(VERSIONS.c.record_key, func.max(VERSIONS.c.number)).where(*kept).group_by(VERSIONS.c.record_key)
    return dict.fromkeys(record_keys, 1) | {key: number + 1 for key, number in db.execute(highest)}


def histories(db: Transaction, record_keys: Collection[int]) -> dict[int, list[HistoryRow]]:
    """By record key, the events of all versions, oldest first."""
    columns = (EVENTS.c[name] for name in HistoryRow._fields[:-1])
    rows = select(EVENTS.c.record_key, *columns, VERSIONS.c.state).join(VERSIONS)
    chosen = rows.where(db.backend.among(EVENTS.c.record_key, record_keys))
    found = defaultdict(list)
    for row in db.execute(chosen.order_by(EVENTS.c.record_key, EVENTS.c.key)).all():
        found[row[0]].append(HistoryRow._make(row[1:]))
    return found


def events_of(db: Transaction, version: Version) -> Sequence[Event]:
    """Oldest first."""
    own = (EVENTS.c.record_key == version.record_key, EVENTS.c.version_key == version.key)
    return db.scalars(select(Event).where(*own).order_by(EVENTS.c.key)).all()


def ancestors(db: Transaction, parent_id: str | None) -> Iterator[Record]:
    """This record, its parent and so on. The line ends at a record that is neither live nor pending."""
    met = set()
    while (
        parent_id and parent_id not in met and (parent := db.scalar(_LISTED_RECORDS.where(RECORDS.c.id == parent_id)))
    ):
        met.add(parent_id)
        yield parent
        parent_id = parent.parent


def children_of(db: Transaction, record: Record) -> Sequence[Record]:
    children = _LISTED_RECORDS.where(RECORDS.c.parent == record.id)
    return db.scalars(children.order_by(RECORDS.c.key)).all()


def keys_of_children(db: Transaction, parent_ids: Collection[str]) -> Sequence[int]:
    return db.scalars(select(RECORDS.c.key).where(RECORDS.c.parent.in_(parent_ids))).all()


def descendants(db: Transaction, record: Record) -> Iterator[Record]:
    waiting, met = [record], {record.key}
    while waiting:
        for child in children_of(db, waiting.pop()):
            if child.key not in met:
                met.add(child.key)
                waiting.append(child)
                yield child


def is_made_by_batch(db: Transaction, record_key: int, batch_key: int) -> bool:
    first = select(EVENTS.c.batch_key).where(EVENTS.c.record_key == record_key).order_by(EVENTS.c.key).limit(1)
    return bool(db.scalar(first) == batch_key)


def sent_back(db: Transaction, versions: Iterable[Version]) -> set[int]:
    """The keys of those that are drafts because a reviewer returned them, and not because they were recalled."""
    drafts = {version.key: version.record_key for version in versions if version.progress == Progress.DRAFT}
    if not drafts:
        return set()
    event = EVENTS.c
    turns = (
        db.backend.among(event.record_key, set(drafts.values())),
        event.action.in_((Action.SEND_BACK, Action.SUBMIT)),
    )
    steps = select(event.version_key, event.action).where(*turns).order_by(event.key)
    last = {row.version_key: row.action for row in db.execute(steps)}
    return {key for key in drafts if last.get(key) == Action.SEND_BACK}
