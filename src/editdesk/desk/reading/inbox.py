"""Reading one's notices."""

from typing import Any

from sqlalchemy import Select, or_, select, update

from editdesk.desk.core.event_log import FOR_OPERATORS
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model.results.paging import COUNT_CAP, FIRST_PAGE, Count, Window
from editdesk.model.results.views import NoticeView
from editdesk.model.workflow.accounts import Right
from editdesk.store.queries.paging import count, page
from editdesk.store.tables.history import NOTICES, Notice
from editdesk.store.tables.records import RECORDS


def inbox(session: Session, window: Window = FIRST_PAGE) -> list[NoticeView]:
    """Newest first."""
    with session.reading() as tx:
        rows = page(tx.db, _seen(tx), [NOTICES.c.key], window, newest_first=True)
    return [
        NoticeView(one.at, one.kind, one.sender, record_id, one.title, one.text, one.token, one.read, (one.key,))
        for one, record_id in rows
    ]


def unread_count(session: Session) -> Count:
    with session.reading() as tx:
        return Count(0) if tx.person.is_guest else count(tx.db, _seen(tx).where(~NOTICES.c.read), COUNT_CAP)


def mark_read(session: Session, up_to: NoticeView) -> None:
    """That notice and the older ones; any that has come since stays new."""
    with session.writing() as tx:
        own = (NOTICES.c.recipient == tx.name, NOTICES.c.key <= up_to.cursor[0], ~NOTICES.c.read)
        tx.db.execute(update(NOTICES).where(*own).values(read=True))


def _seen(tx: UserTransaction) -> Select[Notice, Any]:
    notices = select(Notice, RECORDS.c.id).select_from(NOTICES.outerjoin(RECORDS))
    if not tx.person.has(Right.DEDUPE):
        notices = notices.where(NOTICES.c.kind != FOR_OPERATORS)
    return notices.where(NOTICES.c.recipient == tx.name, or_(NOTICES.c.record_key.is_(None), tx.filters.record))
