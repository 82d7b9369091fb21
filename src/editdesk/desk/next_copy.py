"""Going on from a finished record to the next that waits."""

from contextlib import suppress
from itertools import product

from editdesk.desk import listing
from editdesk.desk.acting import RecordAction
from editdesk.desk.review import obtain
from editdesk.desk.seat import Seat
from editdesk.desk.work import Work
from editdesk.model.errors import NotFound, Refused
from editdesk.model.paging import Cursor, Window
from editdesk.model.permissions import Action
from editdesk.model.review import QueueTab
from editdesk.model.views import RecordView

_NEXT_FEW = 5


def claim_next(
    seat: Seat, finished_id: str, query: str = "", tab: QueueTab = QueueTab.TO_REVIEW, after: Cursor = ()
) -> RecordView | None:
    """Own the next copy that waits for this person: in `tab` if that is theirs to work on, and from `after` on."""
    tabs = (QueueTab.MINE, QueueTab.TO_REVIEW) if tab is QueueTab.MINE else (QueueTab.TO_REVIEW, QueueTab.MINE)
    for within, beyond in product(tabs, (after, None) if after else (None,)):
        while copies := listing.queue(seat, query, within, Window(beyond, limit=_NEXT_FEW)):
            for copy in copies:
                with suppress(NotFound, Refused):  # a colleague was quicker, or it is frozen
                    if copy.id != finished_id:
                        return _claim_waiting(seat, copy.id)
            beyond = copies[-1].cursor
    return None


@RecordAction
def _claim_waiting(work: Work) -> None:
    """Unlike `edit`, it starts no revision of a copy that has just been committed."""
    work.require(Action.EDIT if work.copy else Action.CLAIM)
    obtain(work)
