"""The matcher's keys and pairs in the database. Versions that share a key are candidates, and form a block."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from itertools import chain
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    FromClause,
    Text,
    and_,
    bindparam,
    column,
    delete,
    exists,
    func,
    or_,
    select,
    true,
    union,
    union_all,
    values,
)

from editdesk.model.metadata.fields import Values
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.visibility_and_embargo import Condition, VisibilityFilters
from editdesk.store.tables.base import stored_json
from editdesk.store.tables.duplicates import DISTINCT_PAIRS, MATCH_KEYS, PAIRS, UNPAIRED
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.records import PENDING, RECORDS, VERSIONS


class PairRow(NamedTuple):
    """The columns of `Pair`. A tuple, since comparing a large import makes very many."""

    a_key: int
    b_key: int
    rank: int
    score: float
    reasons: Sequence[str]


class CandidateRow(NamedTuple):
    record_key: int
    id: str
    slot: str
    content: Values


_CANDIDATE_COLUMNS = (VERSIONS.c.key, VERSIONS.c.record_key, RECORDS.c.id, VERSIONS.c.slot, VERSIONS.c.content)
_KEYED = MATCH_KEYS.join(VERSIONS, VERSIONS.c.key == MATCH_KEYS.c.version_key).join(RECORDS)
KEYS_MENDED = "mend-index"
"""The event that is logged when a rebuild changes keys, so that `SharedKeys` knows that it is out of date."""
_BUCKET = 100
_MOST_LISTED = 20_000
_MOST_EVENTS_SINCE = 2000


class SharedKeys:
    """The keys that several versions share, read in one pass. Nine in ten are not shared, and need no look-up."""

    def __init__(self, db: Transaction) -> None:
        self._next_event = db.next_key(EVENTS)
        self._buckets: defaultdict[int, array[int]] = defaultdict(lambda: array("q"))
        keys = MATCH_KEYS.alias("every")
        shared = select(keys.c.hash).group_by(keys.c.hash).having(func.count() > 1)
        holders = select(MATCH_KEYS.c.version_key, MATCH_KEYS.c.hash).where(MATCH_KEYS.c.hash.in_(shared))
        for version_key, match_key in chain.from_iterable(db.connection().execute(holders).partitions(5000)):
            self._buckets[version_key // _BUCKET].append(match_key)

    def may_include(self, db: Transaction, column: ColumnElement[Any], first: int, last: int) -> Condition:
        """A condition that keeps every shared key of a range of versions, even if records have changed since."""
        buckets = (self._buckets.get(bucket, ()) for bucket in range(first // _BUCKET, last // _BUCKET + 1))
        known = sorted(set().union(*buckets))
        events_since = db.next_key(EVENTS) - self._next_event
        if len(known) > _MOST_LISTED or events_since > _MOST_EVENTS_SINCE:
            return true()
        listed = db.backend.among(column, known)
        if not events_since:
            return listed
        if db.scalar(select(exists().where(EVENTS.c.action == KEYS_MENDED, EVENTS.c.key >= self._next_event))):
            return true()
        changed = select(EVENTS.c.record_key).where(EVENTS.c.key >= self._next_event)
        versions = select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(changed))
        newer = select(MATCH_KEYS.c.hash).where(MATCH_KEYS.c.version_key.in_(versions))
        return or_(listed, column.in_(newer))


def sharing_a_key(db: Transaction, hashes: Iterable[int], seen: Condition, limit: int) -> Iterable[CandidateRow]:
    """The newest `limit` versions under each key. `seen` applies first, so that hidden ones crowd none out."""
    block = (
        select(*_CANDIDATE_COLUMNS)
        .select_from(_KEYED)
        .where(MATCH_KEYS.c.hash == bindparam("hash"), seen)
        .order_by(MATCH_KEYS.c.version_key.desc())
        .limit(limit)
    )
    return {key: CandidateRow(*row) for value in hashes for key, *row in db.execute(block, {"hash": value})}.values()


def live_under_keys(
    db: Transaction, filters: VisibilityFilters, hashes: Collection[int]
) -> Iterable[tuple[int, int, bool]]:
    """Each key with every current version under it, and whether the viewer may see that."""
    rows = select(MATCH_KEYS.c.hash, VERSIONS.c.key, filters.visible).select_from(_KEYED)
    return db.execute(rows.where(db.backend.among(MATCH_KEYS.c.hash, hashes), filters.current)).all()


def candidate_rows(db: Transaction, version_keys: Collection[int]) -> dict[int, CandidateRow]:
    rows = select(*_CANDIDATE_COLUMNS).select_from(VERSIONS.join(RECORDS))
    found = db.execute(rows.where(db.backend.among(VERSIONS.c.key, version_keys))).all()
    return {key: CandidateRow(*row) for key, *row in found}


def distinct_from(db: Transaction, record_keys: Collection[int]) -> dict[int, set[int]]:
    """For each of these records, those that someone has said are not duplicates of it."""
    found, rulings = defaultdict(set), DISTINCT_PAIRS.c
    for key, other in db.execute(
        select(rulings.record_key, rulings.other_key).where(db.backend.among(rulings.record_key, record_keys))
    ):
        found[key].add(other)
    return found


def contents_of(db: Transaction, version_keys: Sequence[int]) -> Iterator[tuple[int, int, Values]]:
    """The key, the record's key and the values of each."""
    columns = select(VERSIONS.c.key, VERSIONS.c.record_key, VERSIONS.c.content)
    for start in range(0, len(version_keys), 5000):
        yield from db.execute(columns.where(db.backend.among(VERSIONS.c.key, version_keys[start : start + 5000]))).all()


def paired_records(db: Transaction, filters: VisibilityFilters) -> list[tuple[str, bool]]:
    """The ID of each record that is in a pair, hidden or not, and whether that is its pending copy."""
    paired = union(select(PAIRS.c.a_key), select(PAIRS.c.b_key))
    copies = select(RECORDS.c.id, VERSIONS.c.slot).select_from(filters.joined)
    rows = db.execute(copies.where(VERSIONS.c.key.in_(paired), ~filters.retired))
    return [(record_id, slot == PENDING) for record_id, slot in rows if slot]


def waiting_versions(db: Transaction, after: int, limit: int) -> dict[int, int]:
    """The versions that wait to be compared, each key with the stamp of its last change."""
    waiting = select(UNPAIRED).where(UNPAIRED.c.version_key > after).order_by(UNPAIRED.c.version_key).limit(limit)
    return {key: stamp for key, stamp in db.connection().execute(waiting).all()}  # noqa: C416


def waiting_between(db: Transaction, first: int, last: int) -> dict[int, int]:
    waiting = select(UNPAIRED).where(UNPAIRED.c.version_key.between(first, last))
    return {key: stamp for key, stamp in db.connection().execute(waiting).all()}  # noqa: C416


def newest_waiting(db: Transaction) -> int:
    """Its key, or 0 if none waits."""
    return db.scalar(select(func.max(UNPAIRED.c.version_key))) or 0


def neighbours(
    db: Transaction, first: int, last: int, block_limit: int, shared: SharedKeys | None
) -> set[tuple[int, int]]:
    """(waiting version, other version) for the waiting ones in a range. A later one that waits is left to its turn.

    Within a block of up to `block_limit` all are neighbours; in a larger one, only those stored next to each other.
    """
    own, other, peer, waiting = (
        MATCH_KEYS.alias("own"),
        MATCH_KEYS.alias("other"),
        MATCH_KEYS.alias("peer"),
        UNPAIRED.alias("waiting"),
    )
    in_block = select(peer.c.version_key).where(peer.c.hash == own.c.hash).correlate(own)
    crowded = in_block.limit(1).offset(block_limit).scalar_subquery().is_not(None)
    source = own.join(waiting, waiting.c.version_key == own.c.version_key)
    in_range: Condition = own.c.version_key.between(first, last)
    if shared:
        in_range &= shared.may_include(db, own.c.hash, first, last)

    def settled(version_key: Any) -> Condition:
        return ~exists().where(UNPAIRED.c.version_key == version_key).correlate_except(UNPAIRED)

    all_pairs = (
        select(own.c.version_key, other.c.version_key)
        .select_from(source.join(other, other.c.hash == own.c.hash))
        .where(in_range, ~crowded)
        .where(or_(other.c.version_key < own.c.version_key, settled(other.c.version_key)))
        .distinct()
    )
    before = in_block.with_only_columns(func.max(peer.c.version_key)).where(peer.c.version_key < own.c.version_key)
    after = in_block.with_only_columns(func.min(peer.c.version_key)).where(peer.c.version_key > own.c.version_key)
    adjacent = select(own.c.version_key, before.scalar_subquery(), after.scalar_subquery()).select_from(source)

    connection = db.connection()
    found = {(key, neighbour) for key, neighbour in connection.execute(all_pairs).all()}
    for key, earlier, later in connection.execute(adjacent.where(and_(in_range, crowded))):
        found.update((key, neighbour) for neighbour in (earlier, later) if neighbour is not None)
    return found


def pairs_with(unstored: Sequence[PairRow]) -> FromClause:
    """The table of pairs, with `unstored` in place of its rows for the versions that still wait."""
    if not unstored:
        return PAIRS
    columns = (column(one.name, Text if one is PAIRS.c.reasons else one.type) for one in PAIRS.c)
    rows = [(*pair[:-1], stored_json(pair.reasons)) for pair in unstored]
    held = values(*columns, literal_binds=True).data(rows).cte("unstored")

    def waits(pairs: FromClause) -> Condition:
        return exists().where(UNPAIRED.c.version_key.in_([pairs.c.a_key, pairs.c.b_key]))

    return union_all(select(PAIRS).where(~waits(PAIRS)), select(held).where(waits(held))).subquery("every_pair")


def store_pairs(db: Transaction, version_keys: Set[int], pairs: Iterable[PairRow]) -> None:
    """Replace the pairs of these versions, which then no longer wait."""
    if not version_keys:
        return
    first, last = min(version_keys), max(version_keys)
    in_one_run = last - first + 1 == len(version_keys)  # as after an import; a long list is slow to send
    for table, key in ((PAIRS, PAIRS.c.a_key), (PAIRS, PAIRS.c.b_key), (UNPAIRED, UNPAIRED.c.version_key)):
        chosen = key.between(first, last) if in_one_run else db.backend.among(key, version_keys)
        db.execute(delete(table).where(chosen))
    rows = [(*pair[:-1], stored_json(pair.reasons)) for pair in pairs]
    db.backend.insert_many(db.connection(), PAIRS, PairRow._fields, rows)
