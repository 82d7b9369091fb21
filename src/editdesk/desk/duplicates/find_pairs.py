"""Finding the duplicate pairs of the whole desk. Only versions that have changed are compared again."""

from editdesk.desk.core.session import Session
from editdesk.matching.judging.compare import compare
from editdesk.matching.judging.keys import BLOCK_LIMIT
from editdesk.matching.judging.profile import profile
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.matches import Verdict
from editdesk.store.engines.database import Database
from editdesk.store.engines.transaction import Transaction
from editdesk.store.failures import Unwritable
from editdesk.store.queries.duplicates import (
    PairRow,
    SharedKeys,
    contents_of,
    neighbours,
    newest_waiting,
    store_pairs,
    waiting_between,
    waiting_versions,
)
from editdesk.store.tables.duplicates import UNPAIRED
from editdesk.store.tables.records import VERSIONS

RANKS = (Verdict.DUPLICATE, Verdict.POSSIBLE)
_WORTH_A_PASS = 10
"""If one version in this many is waiting, reading every key is quicker than looking up theirs."""


def refresh_pairs(session: Session, on_progress: OnProgress = unwatched) -> None:
    """Comparing is done outside the write lock. It can be stopped at any point, and run twice at once.

    What a full or read-only disk cannot take is held in memory, so that duplicates can still be listed.
    """
    database, last, done = session.desk.database, 0, 0
    unstored: list[PairRow] = []
    with session.reading() as tx:
        tx.require_staff()
        total, newest = tx.db.row_count(UNPAIRED), newest_waiting(tx.db)
        shared = SharedKeys(tx.db) if total * _WORTH_A_PASS >= tx.db.next_key(VERSIONS) else None
    writable = True
    while last < newest:  # not by the count, since older versions that are edited meanwhile wait too
        # A share, since a count would include hidden records.
        on_progress("Comparing", min(99, 100 * done // total), 100)
        with database.reading() as db:
            waiting = waiting_versions(db, last, database.step_size(alone=2000, crowded=200))
            if not waiting:
                break
            first, last = min(waiting), max(waiting)
            found = _pairs(db, neighbours(db, first, last, BLOCK_LIMIT, shared))
        writable = writable and _store(database, waiting, found)
        if not writable:
            unstored += found
        done += len(waiting)
    session.desk.unstored_pairs[:] = {pair[:2]: pair for pair in unstored}.values()
    if total > 1000:
        database.after_bulk_work()


def _store(database: Database, waiting: dict[int, int], found: list[PairRow]) -> bool:
    try:
        with database.writing(bulk=True) as db:
            still = waiting_between(db, min(waiting), max(waiting))
            settled = {key for key, stamp in waiting.items() if still.get(key) == stamp}
            store_pairs(db, settled, (pair for pair in found if pair.a_key in settled or pair.b_key in settled))
    except Unwritable:
        return False
    return True


def _pairs(db: Transaction, neighbouring: set[tuple[int, int]]) -> list[PairRow]:
    ordered = sorted({(min(pair), max(pair)) for pair in neighbouring if pair[0] != pair[1]})
    keys = sorted({key for pair in ordered for key in pair})
    profiles = {key: (record_key, profile(content)) for key, record_key, content in contents_of(db, keys)}
    found: list[PairRow] = []
    for a_key, b_key in ordered:
        (a_record, a), (b_record, b) = profiles[a_key], profiles[b_key]
        if a_record != b_record and (match := compare(a, b)):
            found.append(PairRow(a_key, b_key, RANKS.index(match.verdict), match.score, match.reasons))
    return found
