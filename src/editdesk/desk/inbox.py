"""Reading one's notices."""

from sqlalchemy import or_, select, update

from editdesk.desk.journal import FOR_OPERATORS
from editdesk.desk.seat import Seat, Visit
from editdesk.model.paging import COUNT_CAP, FIRST_PAGE, Count, Window
from editdesk.model.people import Right
from editdesk.model.views import NoticeView
from editdesk.store.tables.history import NOTICES
from editdesk.store.tables.records import RECORDS
from editdesk.store.windows import Statement, count, page


def inbox(seat: Seat, window: Window = FIRST_PAGE) -> list[NoticeView]:
    """Newest first."""
    with seat.reading() as visit:
        rows = page(visit.db, _seen(visit), [NOTICES.c.key], window, newest_first=True)
    return [
        NoticeView(row.at, row.kind, row.sender, row.id, row.title, row.text, row.token, row.read, (row.key,))
        for row in rows
    ]


def unread_count(seat: Seat) -> Count:
    with seat.reading() as visit:
        return Count(0) if visit.person.is_guest else count(visit.db, _seen(visit).where(~NOTICES.c.read), COUNT_CAP)


def mark_read(seat: Seat, up_to: NoticeView) -> None:
    """That notice and the older ones; any that has come since stays new."""
    with seat.writing() as visit:
        own = (NOTICES.c.recipient == visit.name, NOTICES.c.key <= up_to.cursor[0], ~NOTICES.c.read)
        visit.db.execute(update(NOTICES).where(*own).values(read=True))


def _seen(visit: Visit) -> Statement:
    notices = select(NOTICES, RECORDS.c.id).select_from(NOTICES.outerjoin(RECORDS))
    if not visit.person.has(Right.DEDUPE):
        notices = notices.where(NOTICES.c.kind != FOR_OPERATORS)
    return notices.where(NOTICES.c.recipient == visit.name, or_(NOTICES.c.record_key.is_(None), visit.sight.record))
