"""Which of the matcher's keys are held by more than one version. Nine in ten are not, and need no looking up."""

from array import array
from collections import defaultdict
from typing import Any

from sqlalchemy import ColumnElement, exists, func, or_, select, true

from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.matching import MATCH_KEYS
from editdesk.store.tables.records import VERSIONS
from editdesk.store.transaction import Transaction
from editdesk.store.visibility import Condition

KEYS_MENDED = "mend-index"
"""The event for the one change of keys that is no change of a record."""
_SHELF = 100
_MOST_LISTED = 20_000
_MOST_EVENTS_SINCE = 2000


class SharedKeys:
    """One pass over all the keys in their order, which after a large import is far quicker than a look-up of each."""

    def __init__(self, transaction: Transaction) -> None:
        self._next_event = transaction.next_key(EVENTS)
        self._shelves: defaultdict[int, array[int]] = defaultdict(lambda: array("q"))
        keys = MATCH_KEYS.alias("every")
        shared = select(keys.c.hash).group_by(keys.c.hash).having(func.count() > 1)
        holders = select(MATCH_KEYS.c.version_key, MATCH_KEYS.c.hash).where(MATCH_KEYS.c.hash.in_(shared))
        for version_key, match_key in transaction.connection().execute(holders):
            self._shelves[version_key // _SHELF].append(match_key)

    def may_include(self, transaction: Transaction, column: ColumnElement[Any], first: int, last: int) -> Condition:
        """True of every shared key of the versions in a range, even if records have changed since the pass."""
        shelves = (self._shelves.get(shelf, ()) for shelf in range(first // _SHELF, last // _SHELF + 1))
        known = sorted(set().union(*shelves))
        events_since = transaction.next_key(EVENTS) - self._next_event
        if len(known) > _MOST_LISTED or events_since > _MOST_EVENTS_SINCE:
            return true()
        listed = transaction.backend.among(column, known)
        if not events_since:
            return listed
        if transaction.scalar(select(exists().where(EVENTS.c.action == KEYS_MENDED, EVENTS.c.key >= self._next_event))):
            return true()
        changed = select(EVENTS.c.record_key).where(EVENTS.c.key >= self._next_event)
        versions = select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(changed))
        newer = select(MATCH_KEYS.c.hash).where(MATCH_KEYS.c.version_key.in_(versions))
        return or_(listed, column.in_(newer))
