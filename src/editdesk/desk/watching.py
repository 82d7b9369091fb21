"""Noticing that anything has changed, cheaply enough to ask every second."""

from sqlalchemy import func, select

from editdesk.desk.seat import Seat
from editdesk.store.tables.history import EVENTS, NOTICES

_LATEST = select(*(select(func.max(table.c.key)).scalar_subquery() for table in (EVENTS, NOTICES)))


class Watcher:
    """It answers for hidden records too, so a screen must read again and redraw only what differs."""

    def __init__(self, seat: Seat) -> None:
        self._database = seat.desk.database
        self._latest: object = None

    def changed(self) -> bool:
        """Since it was last asked; the first answer is yes."""
        with self._database.reading() as transaction:
            latest = tuple(transaction.connection().execute(_LATEST).one())
        changed, self._latest = latest != self._latest, latest
        return changed
