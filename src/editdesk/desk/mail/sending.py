"""Sending what waits in the outbox. No transaction is open while the server is spoken to.

A run takes one mail at a time, under the write lock, so runs at the same time never send the same one.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, and_, delete, exists, or_, select, update

from editdesk.desk.core.notices import notify
from editdesk.desk.core.passwords import password_of
from editdesk.desk.core.session import Session, UserTransaction, person_of, refuse
from editdesk.desk.mail.letters import subject_and_text
from editdesk.desk.reading.inbox import notice_by_key
from editdesk.formats.remote.smtp import Letter, MailServer
from editdesk.model.errors import DeskError, Refused
from editdesk.model.mail import Delivery
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.reports import SendingRound
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.eligibility import why_lacking
from editdesk.model.workflow.notices import MAIL_FAILED
from editdesk.store.queries.notices import address_to_mail, contact_of
from editdesk.store.tables.accounts import ADDERS, Adder
from editdesk.store.tables.history import NOTICES, OUTBOX, OutgoingMail

_TAKEN_FOR = timedelta(minutes=30)
"""Longer than all the timeouts of one mail, so a run that has held one for longer must have been killed."""
_MOST_TOLD = 20
_IN_ORDER = (OUTBOX.c.notice_key, OUTBOX.c.token)


class _Due(NamedTuple):
    """The rows of the outbox that make one mail."""

    recipient: str
    tokens: list[str]
    is_digest: bool


def send_mail(session: Session, on_progress: OnProgress = unwatched) -> SendingRound:
    """A mail that fails stays in the outbox, and every later run tries it again."""
    with session.reading() as tx:
        refuse(why_lacking(tx.person, Right.ADMIN))
        due = _due(tx) if tx.settings.mail.host else []
    if not due:
        return SendingRound()
    settings = session.settings.mail
    try:
        server = MailServer(settings, password_of(session.desk.folder, "mail") if settings.username else "")
    except DeskError as fault:
        _note_failure(session, due, str(fault))
        return SendingRound(waiting=len(due), errors=(str(fault),))
    with closing(server):
        return _send_each(session, server, due, on_progress)


def _send_each(session: Session, server: MailServer, due: Sequence[_Due], on_progress: OnProgress) -> SendingRound:
    sent, errors = 0, []
    for done, mail in enumerate(due):
        on_progress("Sending mail", done, len(due))
        with session.writing(bulk=True) as tx:
            letter = _take(tx, mail)
        if letter is None:
            continue
        try:
            server.send(letter)
        except DeskError as failure:
            untried = () if isinstance(failure, Refused) else due[done + 1 :]
            errors.append(f"To {mail.recipient}: {failure}" if isinstance(failure, Refused) else str(failure))
            _note_failure(session, [mail, *untried], errors[-1], taken=mail)
            if untried:
                return SendingRound(sent, len(errors), len(untried), tuple(errors[-_MOST_TOLD:]))
        else:
            with session.writing(bulk=True) as tx:
                tx.db.execute(delete(OUTBOX).where(_rows_of(tx, [mail])))
            sent += 1
    return SendingRound(sent, len(errors), 0, tuple(errors[-_MOST_TOLD:]))


def _due(tx: UserTransaction) -> list[_Due]:
    """A digest has what was queued before the last digest hour, so a person gets one a day."""
    mails: dict[tuple[str, int | None], list[str]] = defaultdict(list)
    digest_time = _last_digest_time(tx)
    free = select(OutgoingMail, Adder).where(OUTBOX.c.recipient == ADDERS.c.name, _is_free(tx))
    for row, adder in tx.db.execute(free.order_by(*_IN_ORDER)):
        if contact_of(adder).delivery is not Delivery.DAILY:
            mails[row.recipient, row.notice_key].append(row.token)
        elif row.queued_at < digest_time:
            mails[row.recipient, None].append(row.token)
    return [_Due(recipient, tokens, notice_key is None) for (recipient, notice_key), tokens in mails.items()]


def _last_digest_time(tx: UserTransaction) -> datetime:
    today = tx.now.replace(hour=tx.settings.mail.digest_hour, minute=0, second=0, microsecond=0)
    return today if today <= tx.now else today - timedelta(days=1)


def _take(tx: UserTransaction, mail: _Due) -> Letter | None:
    """None if another run has it, or if its reader no longer wants it or may no longer see any of it."""
    rows = tx.db.scalars(select(OutgoingMail).where(_rows_of(tx, [mail]), _is_free(tx)).order_by(*_IN_ORDER)).all()
    if len(rows) < len(mail.tokens):
        return None
    adder = tx.db.get_one(Adder, mail.recipient)
    reader, address = tx.by(person_of(adder, tx.settings.workflow)), address_to_mail(adder)
    notices = list(filter(None, (notice_by_key(reader, key) for key in dict.fromkeys(row.notice_key for row in rows))))
    if not (address and notices):
        for row in rows:
            tx.db.delete(row)
        return None
    for row in rows:
        row.taken_until = tx.now + _TAKEN_FOR
    return Letter(address, *subject_and_text(reader, notices, mail.is_digest), tx.now, rows[0].token)


def _note_failure(session: Session, mails: Sequence[_Due], error: str, taken: _Due | None = None) -> None:
    """Admins are told when failures begin, and once a day while any last."""
    with session.writing(bulk=True) as tx:
        admins = tx.holders_of(Right.ADMIN)
        lately = (
            NOTICES.c.recipient.in_(admins),
            NOTICES.c.kind == MAIL_FAILED,
            NOTICES.c.at > tx.now - timedelta(days=1),
        )
        if not tx.db.scalar(select(and_(exists().where(OUTBOX.c.error.is_not(None)), exists().where(*lately)))):
            text = f"{error} Nothing is lost: each run of maintain tries again, and mail list shows what waits."
            notify(tx, admins, MAIL_FAILED, text, title="Mail could not be sent", signed=False)
        tx.db.execute(update(OUTBOX).where(_rows_of(tx, mails)).values(error=error, tries=OUTBOX.c.tries + 1))
        if taken:
            tx.db.execute(update(OUTBOX).where(_rows_of(tx, [taken])).values(taken_until=None))


def _rows_of(tx: UserTransaction, mails: Sequence[_Due]) -> ColumnElement[bool]:
    return tx.db.backend.among(OUTBOX.c.token, [token for mail in mails for token in mail.tokens])


def _is_free(tx: UserTransaction) -> ColumnElement[bool]:
    return and_(*(or_(until.is_(None), until < tx.now) for until in (OUTBOX.c.taken_until, OUTBOX.c.held_until)))
