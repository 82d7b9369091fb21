"""Writing notices to inboxes and to the outbox, in the transaction of the change itself."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from editdesk.desk.core.session import UserTransaction
from editdesk.model.workflow.notices import MAIL_FAILED
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.notices import NewNotice, add_notice, gather_notices, queue_mail
from editdesk.store.queries.records import seen_records


def notify(
    tx: UserTransaction,
    recipients: Iterable[str | None],
    kind: str,
    text: str,
    *,
    title: str = "",
    record_key: int | None = None,
    token: str | None = None,
    signed: bool = True,
    secret: bool = True,
) -> None:
    """One that names a record is shown only while its reader may see that record. No mail quotes a `secret` one."""
    sender = tx.person.name if signed else None
    for recipient in sorted({name for name in recipients if name and name != tx.told_at_the_end}):
        tx.db.write(_deliver, (tx, NewNotice(recipient, tx.now, kind, sender, title, text, record_key, token, secret)))


def _deliver(db: Transaction, notices: Sequence[tuple[UserTransaction, NewNotice]]) -> None:
    """A page of a batch hands over all its notices at once."""
    tx, by_recipient = notices[0][0], defaultdict(list)
    for _, notice in notices:
        by_recipient[notice.recipient].append(notice)
    for name, own in by_recipient.items():
        reader = tx.adder(name)
        if reader and tx.bulk_work:
            # Only those that they may see, or the count would tell of the others.
            seen = {None, *seen_records(db, tx.by(reader).filters, [notice.record_key for notice in own])}
            shown = [notice for notice in own if notice.record_key in seen]
            keys = [gather_notices(db, tx.bulk_work, shown)] if shown else []
        else:
            keys = [add_notice(db, notice) for notice in own]
        if tx.settings.mail.host and own[0].kind != MAIL_FAILED:
            queue_mail(db, name, keys, tx.now, in_bulk=tx.bulk_work is not None)
