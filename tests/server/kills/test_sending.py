"""A command is killed while it speaks to DataCite or to the mail server."""

from editdesk.desk.admin import maintain
from editdesk.desk.reading import records
from tests.server.helpers import FULL
from tests.server.kills.copies import state_of
from tests.server.kills.killing import command, kills, rehearse


def test_a_killed_mint_is_finished_by_maintain_or_never_begun(template, copies):
    action, held = command("doi mint {peat}", **template.ids), template.datacite.dois
    trace, _, _ = rehearse(copies, action)
    (doi,) = held
    points = [point for point in trace if point[0] in ("commit", "committed")] if FULL else [("commit", 2)]
    held.clear()
    for point, desk, _ in kills(copies, action, points):
        shown = records.show(desk.guest, template.ids["peat"]).values.get("doi")
        assert shown is None or shown in held, point
        maintain.maintain(desk.admin)
        expected = {doi: "findable"} if point != ("commit", 0) else {}
        assert {name: one.state for name, one in held.items()} == expected, point
        assert records.show(desk.guest, template.ids["peat"]).values.get("doi") == (doi if expected else None)
        held.clear()


def test_a_killed_sending_loses_no_mail_and_repeats_at_most_one(template, copies):
    action, mail = command("mail send"), template.mail
    mail.envelopes.clear()
    trace, _, _ = rehearse(copies, action)
    expected = {one["Message-ID"] for one in mail.mails}
    assert len(expected) >= 3
    points = [point for point in trace if point[0] in ("commit", "committed")][:6]
    mail.envelopes.clear()
    for point, desk, _ in kills(copies, action, points if FULL else [("committed", 0)]):
        desk.clock.advance(minutes=31)
        action(desk)
        assert {one["Message-ID"] for one in mail.mails} == expected, point
        assert len(mail.mails) <= len(expected) + 1 and state_of(desk)["outbox"] == set()
        mail.envelopes.clear()
