"""Merging or dismissing many pairs as one batch, and the steps that undo either."""

from collections.abc import Sequence
from functools import partial

from sqlalchemy import exists, select

from editdesk.desk.batches.actions import keeping_its_place
from editdesk.desk.batches.chains import Link, run_links
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import find_record, follow_aliases, load_by_key, load_record
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.duplicates.merge import merge_loaded
from editdesk.desk.duplicates.pairs import note_distinct, take_back_distinct
from editdesk.desk.duplicates.unmerge import unmerge_record
from editdesk.matching.judging.compare import compare
from editdesk.matching.judging.profile import profile
from editdesk.model.errors import Refused
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.fields import title_of
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.batches import DIFFERS_FROM, MERGED_INTO, BatchResult, PlannedChange
from editdesk.model.results.matches import Sides, Verdict
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.duplicates import distinct_from
from editdesk.store.queries.records import merged_into
from editdesk.store.tables.duplicates import DISTINCT_PAIRS, MERGES, DistinctPair, Merge
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.records import RECORDS, Record

MERGE, DISMISS = "merge", "dismiss"
"""The kinds of batch."""
_LOSERS_ASPECTS = {"version", "registry_status"}
"""A merge changes one of these aspects in the loser, and neither in the survivor."""


def merge_pairs(
    session: Session,
    pairs: Sequence[Sides],
    reasons: Sequence[str] = (),
    preview: bool = False,
    on_progress: OnProgress = unwatched,
) -> BatchResult:
    """Possible pairs are merged only as a kind, which is given by its `reasons`. A chain ends as one record."""
    links = [Link(one.loser_id, one, partial(_merge, one, bool(reasons))) for one in pairs]
    return _run(session, MERGE, "Merge pairs", reasons, links, preview, on_progress)


def dismiss_pairs(
    session: Session,
    pairs: Sequence[Sides],
    reasons: Sequence[str] = (),
    preview: bool = False,
    on_progress: OnProgress = unwatched,
) -> BatchResult:
    """Say of each pair that its two are different works. `reasons` are those of their kind, if they are one."""
    links = [Link(one.loser_id, (one, one), partial(_dismiss, one)) for one in pairs]
    return _run(session, DISMISS, "Not the same", reasons, links, preview, on_progress)


def _run(
    session: Session,
    kind: str,
    what: str,
    reasons: Sequence[str],
    links: Sequence[Link],
    preview: bool,
    on_progress: OnProgress,
) -> BatchResult:
    with session.reading() as tx:
        tx.require_staff()
    return run_links(session, kind, f"{what}: {', '.join(reasons)}" if reasons else what, links, preview, on_progress)


def _merge(pair: Sides, possible_too: bool, tx: UserTransaction) -> PlannedChange | None:
    loser, survivor = (load_record(tx, follow_aliases(tx, find_record(tx, one), one).id) for one in pair)
    if loser.record is survivor.record:
        return None
    if (loser.record.id, survivor.record.id) != pair or (loser.current and not survivor.current):
        survivor, loser = sorted((loser, survivor), key=lambda one: (one.current is None, one.record.key))
    _check_still_a_pair(loser, survivor, possible_too)
    done = PlannedChange(loser.record.id, title_of(loser.values), (Change(MERGED_INTO, None, survivor.record.id),))
    with keeping_its_place(survivor):
        merge_loaded(loser, survivor, {})
    return done


def _check_still_a_pair(loser: LoadedRecord, survivor: LoadedRecord, possible_too: bool) -> None:
    """That A is like B and B like C does not make A like C: B may only fail to say which part it is."""
    other = survivor.record.id
    ruled_out = set().union(*distinct_from(loser.tx.db, _known_parts(loser)).values())
    if ruled_out and not ruled_out.isdisjoint(_known_parts(survivor)):
        raise Refused(f"It has been said to differ from {other}, or from a record that was merged into that.")
    match = compare(profile(loser.draft_or_live.content), profile(survivor.draft_or_live.content))
    if match is None:
        raise Refused(f"After another merge or an edit, it is no longer like {other}; merge those two by themselves.")
    if match.verdict is not Verdict.DUPLICATE and not possible_too:
        raise Refused(f"It is only a possible duplicate of {other}; take that pair by itself, or with its kind.")


def _known_parts(loaded: LoadedRecord) -> Sequence[int]:
    """Its key and those of the records merged into it, but for any of which this person must not learn."""
    db, filters = loaded.tx.db, loaded.tx.filters
    if len(keys := merged_into(db, loaded.record.key)) == 1:
        return keys
    return db.scalars(
        select(RECORDS.c.key).select_from(filters.joined).where(RECORDS.c.key.in_(keys), filters.known)
    ).all()


def _dismiss(pair: Sides, tx: UserTransaction) -> PlannedChange | None:
    loaded, other = (load_record(tx, one) for one in pair)
    if tx.db.get(DistinctPair, (loaded.record.key, other.record.key)):
        return None  # the ruling is not this batch's to undo
    note_distinct(loaded, other)
    return PlannedChange(loaded.record.id, title_of(loaded.values), (Change(DIFFERS_FROM, None, other.record.id),))


def unmerging(tx: UserTransaction, batch_key: int) -> list[Link]:
    """The steps that undo a batch of merges, the last merge first."""
    source = tx.filters.events.outerjoin(MERGES, MERGES.c.loser_key == RECORDS.c.key)
    rows = tx.db.execute(
        select(EVENTS.c.key, EVENTS.c.record_key, EVENTS.c.before, RECORDS.c.id, MERGES.c.survivor_key)
        .select_from(source)
        .where(EVENTS.c.batch_key == batch_key, EVENTS.c.action == Action.MERGE.value, tx.filters.event)
        .order_by(EVENTS.c.key.desc())
    )
    return [
        Link(row.id, (row.record_key, row.survivor_key or row.record_key), partial(_unmerge, row.record_key, row.key))
        for row in rows
        if _LOSERS_ASPECTS.intersection(row.before or ())
    ]


def _unmerge(loser_key: int, event_key: int, tx: UserTransaction) -> PlannedChange:
    merged = tx.db.get(Merge, loser_key)
    if merged is None or merged.event_key > event_key:
        raise Refused(f"It has been unmerged{' and merged anew' if merged else ''} since, and is left alone.")
    with keeping_its_place(load_by_key(tx, merged.survivor_key)):
        loser = unmerge_record(tx, tx.db.get_one(Record, loser_key))
    change = Change("record", "merged", "live" if loser.current else "pending")
    return PlannedChange(loser.record.id, title_of(loser.values), (change,))


def doubting_again(tx: UserTransaction, batch_key: int) -> list[Link]:
    """The steps that undo a batch of dismissals. Each event is on only one of its pair's records."""
    rulings, other = DISTINCT_PAIRS.c, RECORDS.alias("other")
    own = DISTINCT_PAIRS.join(other, other.c.key == rulings.other_key)
    seen = select(EVENTS.c.record_key).select_from(tx.filters.events)
    seen = seen.where(EVENTS.c.batch_key == batch_key, tx.filters.event)
    standing = select(RECORDS.c.id, other.c.id).select_from(own.join(RECORDS, RECORDS.c.key == rulings.record_key))
    standing = standing.where(rulings.batch_key == batch_key, rulings.record_key.in_(seen.correlate(None)))
    pairs: dict[frozenset[str], Sides] = {}
    for ids in tx.db.execute(standing.order_by(rulings.record_key.desc(), rulings.other_key)):
        pairs.setdefault(frozenset(ids), Sides(*ids))
    stands = exists().where(rulings.record_key == EVENTS.c.record_key, rulings.batch_key == batch_key)
    overruled = seen.with_only_columns(RECORDS.c.id).where(~stands).order_by(EVENTS.c.key.desc())
    return [
        *(Link(one.loser_id, (one, one), partial(_doubt_again, one)) for one in pairs.values()),
        *(Link(record_id, (record_id, record_id), _leave_alone) for record_id in tx.db.scalars(overruled)),
    ]


def _doubt_again(pair: Sides, tx: UserTransaction) -> PlannedChange:
    loaded, other = (load_record(tx, one) for one in pair)
    take_back_distinct(loaded, other)
    return PlannedChange(loaded.record.id, title_of(loaded.values), (Change(DIFFERS_FROM, other.record.id, None),))


def _leave_alone(tx: UserTransaction) -> None:
    raise Refused("Its pair has been ruled on again since, and is left alone.")
