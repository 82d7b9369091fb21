"""Storing notices, gathering those of bulk work, and putting them in the outbox."""

import secrets
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select, update

from editdesk.model.mail import Contact, Delivery
from editdesk.model.workflow.notices import SEVERAL
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.accounts import Adder
from editdesk.store.tables.history import NOTICES, OUTBOX, Notice, OutgoingMail

MOST_GATHERED = 50
"""Further notices of the same bulk work are only counted. The history has what they would say."""
_HELD_FOR = timedelta(hours=1)
"""Bulk work releases its mail as it ends. This is for work that was stopped."""


class NewNotice(NamedTuple):
    recipient: str
    at: datetime
    kind: str
    sender: str | None
    title: str
    text: str
    record_key: int | None
    token: str | None
    secret: bool | None


def add_notice(db: Transaction, notice: NewNotice, gathered_in: int | None = None, bulk_work: str | None = None) -> int:
    return db.append(NOTICES, **notice._asdict(), gathered_in=gathered_in, bulk_work=bulk_work)


def gather_notices(db: Transaction, bulk_work: str, notices: Sequence[NewNotice]) -> int:
    """Add these to their recipient's one notice of that work, and return its key. The first stands by itself."""
    of_work = select(Notice).where(NOTICES.c.bulk_work == bulk_work, NOTICES.c.recipient == notices[0].recipient)
    if (head := db.scalar(of_work)) is None:
        head, notices = db.get_one(Notice, add_notice(db, notices[0], bulk_work=bulk_work)), notices[1:]
    if not notices:
        return head.key
    if head.gathers is None:
        notices = [NewNotice(*(getattr(head, name) for name in NewNotice._fields)), *notices]
    before = head.gathers or 0
    for notice in notices[: max(0, MOST_GATHERED - before)]:
        add_notice(db, notice, gathered_in=head.key)
    head.kind = head.kind if all(notice.kind == head.kind for notice in notices) else SEVERAL
    head.title, head.text, head.record_key, head.token = "", "", None, None
    head.gathers, head.read = before + len(notices), False
    db.flush()
    return head.key


def contact_of(adder: Adder) -> Contact:
    return Contact(adder.email, Delivery(adder.mail or Delivery.AT_ONCE))


def address_to_mail(adder: Adder | None) -> str | None:
    """None if they get no mail."""
    return adder.email if adder and adder.active and contact_of(adder).delivery is not Delivery.OFF else None


def queue_mail(db: Transaction, recipient: str, notice_keys: Collection[int], now: datetime, in_bulk: bool) -> None:
    """A gathered notice that grows after its mail has been written is queued again."""
    for key in notice_keys if address_to_mail(db.get(Adder, recipient)) else ():
        row = db.scalar(select(OutgoingMail).where(OUTBOX.c.notice_key == key, OUTBOX.c.taken_until.is_(None)))
        if row is None:
            db.add(row := OutgoingMail(token=secrets.token_hex(16), notice_key=key, recipient=recipient, queued_at=now))
        row.held_until = now + _HELD_FOR if in_bulk else None
    db.flush()


def release_mail(db: Transaction, bulk_work: str) -> None:
    of_work = select(NOTICES.c.key).where(NOTICES.c.bulk_work == bulk_work)
    db.execute(update(OUTBOX).where(OUTBOX.c.notice_key.in_(of_work)).values(held_until=None))
