"""Two desks that differ only by records hidden from a reader mail that reader the same."""

from itertools import cycle, product

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.batches import actions
from editdesk.desk.mail.sending import send_mail
from editdesk.desk.reading import inbox, listing
from editdesk.desk.workflow import comments, edit, review
from editdesk.model.results.json_shapes import notice_json
from tests.desk.mail.smtp import mailing
from tests.desk.two_desks.desks import READERS, SECRET_TITLE, Checkpoint, fill
from tests.server.helpers import FULL

RECIPIENTS = [reader for reader in READERS if reader not in ("guest", "operator")]
DELIVERIES = ("at-once", "daily")
CASES = [*product(RECIPIENTS, DELIVERIES)] if FULL else [*zip(RECIPIENTS, cycle(DELIVERIES))]


def a_days_work(desk, dice, reader, with_secrets):
    """Everything in the queue is commented on in the reader's name, one by one and in bulk, and then committed."""
    dice.seed("own")
    for title in ("Reeds", "Rushes"):
        desk.submitted(title, by=reader)
    if with_secrets:  # a revision of theirs, of a record that is then hidden from them
        dice.seed("lost")
        lost = desk.submitted(SECRET_TITLE, by="keeper", confidential="yes", authority=reader)
        comments.comment(desk.admin, lost, f"@{reader}, this is soon hidden from you.")
        edit.save(desk.admin, review.claim(desk.admin, lost).id, {"authority": "keeper"})
    queue = listing.queue_ids(desk.admin)
    for session in (desk.admin, desk.admin.in_bulk()):
        for record_id in queue:
            comments.comment(session, record_id, f"@{reader}, please look.")
    # Not the one that has a hidden twin, which stops an admin's commit.
    actions.commit_many(desk.admin, listing.queue_ids(desk.admin, "-fens"))


@pytest.mark.parametrize(("reader", "delivery"), CASES)
def test_the_mail_and_the_inbox_are_alike(desk, dice, answers, reader, delivery):
    both = []
    with mailing(desk) as server:
        empty, start = Checkpoint(desk, "empty"), desk.clock.now
        for with_secrets in (False, True):
            empty.restore()
            desk.clock.now, server.envelopes = start, []
            fill(desk, dice, reader, with_secrets)
            people.change_adder(desk.admin, reader, email=f"{reader}@fen.example", mail=delivery)
            a_days_work(desk, dice, reader, with_secrets)
            desk.clock.advance(days=1)
            send_mail(desk.admin)
            both.append((server.to(reader), [*map(notice_json, inbox.inbox(desk.session(reader)))]))
    assert both[0] == both[1]
    assert "Rushes" in repr(both[0][0])
