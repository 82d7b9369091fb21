"""Looking at the public datestamps of many records: after an upgrade, or a change of settings or of a vocabulary."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial

from sqlalchemy import delete, select

from editdesk.desk.core.event_log import note_change
from editdesk.desk.core.public_stamps import AT_ONCE, basis_of, differing_timelines, restamp
from editdesk.desk.core.session import SYSTEM, OpenDesk, Session, UserTransaction
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.query import Term
from editdesk.model.vocabularies.tree import Tree
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.search.selection import selection_of_terms
from editdesk.store.queries.site.headings import all_counts, change_counts
from editdesk.store.queries.site.states import listings_in, mark_out_of_date, on_other_basis, timelines
from editdesk.store.tables.records import RECORDS, VERSIONS
from editdesk.store.tables.site import HEADINGS

_STAGE = "Dating the public catalogue"
_CROWDED_STEP = 25
_FEW_TERMS = 50


def stamp_all(desk: OpenDesk, db: Transaction, on_progress: OnProgress) -> None:
    """In one transaction, for a database that nobody else is using."""
    tx = UserTransaction(desk, db, SYSTEM, desk.clock().astimezone(desk.zone))
    for keys in _committed(db, on_progress):
        restamp(tx, keys)


def follow_settings(desk: OpenDesk, on_progress: OnProgress = unwatched) -> None:
    """Move the datestamps of the records that a change to desk.toml shows otherwise, as when a field is hidden."""
    basis, last = basis_of(desk.settings), 0
    while True:
        with desk.database.reading() as db:
            keys, total = on_other_basis(db, basis, last, AT_ONCE), db.next_key(RECORDS)
        if not keys:
            return
        on_progress(_STAGE, last, total)
        look_again(desk, keys)
        last = keys[-1]


def follow_vocabulary(tx: UserTransaction, name: str, before: Tree, after: Tree) -> None:
    """Exports give the codes and URIs of a record's terms. Its holders are looked at once the change is stored.

    They are marked with the change, so that `follow_settings` finishes what is interrupted.
    """
    old, new = (
        {(one.value, one.code, one.uri) for one in tree.values() if one.code or one.uri} for tree in (before, after)
    )
    values, guest = {value for value, *_ in old ^ new}, tx.as_guest()
    for field in guest.fields.bound_to(name):
        few = [Term(field.name, value, whole=True) for value in values]
        for term in few if len(few) <= _FEW_TERMS else [Term("has", field.name)]:
            holders = selection_of_terms(guest.asker, term).select(VERSIONS.c.record_key, seen=guest.filters.listed)
            tx.closing.setdefault(_afterwards, set()).update(tx.db.scalars(holders))


def _afterwards(tx: UserTransaction, record_keys: set[int]) -> Callable[[], None]:
    mark_out_of_date(tx.db, record_keys)
    return partial(look_again, tx.desk, sorted(record_keys))


def look_again(desk: OpenDesk, record_keys: Sequence[int]) -> None:
    """Check these records' datestamps in short transactions, so that editors can work meanwhile."""
    while record_keys:
        size = desk.database.step_size(alone=AT_ONCE, crowded=_CROWDED_STEP)
        with Session(desk, None).writing(bulk=True) as tx:
            for key in record_keys[:size]:
                note_change(tx, key)
        record_keys = record_keys[size:]


def out_of_date(tx: UserTransaction, on_progress: OnProgress) -> Iterator[int]:
    """The keys of the records whose rows are wrong, other than by settings that are yet to be followed."""
    guest, basis = tx.as_guest(), basis_of(tx.settings)
    for keys in _committed(tx.db, on_progress):
        old, new = differing_timelines(guest, keys, tx.now)
        yield from (key for key in new if all(one.basis == basis for one in old.get(key, ()) if one.listed_at))


def counts_are_wrong(db: Transaction) -> bool:
    """It compares two sums over all headings, since they may be too many to hold in memory."""
    counted = (one for keys in _committed(db, unwatched) for one in listings_in(timelines(db, keys).values()).items())
    expected = sum(hash(listing) * number for listing, number in counted)
    return expected != sum(hash(listing) * number for listing, number in all_counts(db))


def mend(desk: OpenDesk, on_progress: OnProgress) -> None:
    """Correct the wrong datestamps, leaving the others, and recount the headings if those are wrong."""
    with Session(desk, None).reading() as tx:
        wrong = list(out_of_date(tx, on_progress))
    look_again(desk, wrong)
    with desk.database.reading() as db:
        if not counts_are_wrong(db):
            return
    with desk.database.writing() as db:
        db.execute(delete(HEADINGS))
        for keys in _committed(db, on_progress):
            change_counts(db, listings_in(timelines(db, keys).values()))


def _committed(db: Transaction, on_progress: OnProgress) -> Iterator[Collection[int]]:
    last, total = 0, db.next_key(RECORDS)
    rows = select(RECORDS.c.key).where(RECORDS.c.published_at.is_not(None)).order_by(RECORDS.c.key).limit(AT_ONCE)
    while keys := db.scalars(rows.where(RECORDS.c.key > last)).all():
        on_progress(_STAGE, last, total)
        yield keys
        last = keys[-1]
