"""Each notice is mailed once, whatever becomes of the server or of the run that sends it."""

import io
import socket
import ssl
import subprocess
import sys
from collections import Counter
from contextlib import closing

import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from editdesk.desk.accounts import people
from editdesk.desk.admin import backup
from editdesk.desk.admin.maintain import maintain
from editdesk.desk.batches import actions
from editdesk.desk.mail import outbox
from editdesk.desk.mail.sending import send_mail
from editdesk.desk.reading import inbox
from editdesk.desk.workflow import comments, commit, review
from editdesk.formats.remote import smtp
from editdesk.model.errors import BadInput, Refused
from editdesk.model.settings import Mail, Site, Tls
from editdesk.store.disk.settings_file import parse_settings
from tests.cli.running import run
from tests.desk.mail.smtp import SENDER, mailing


@pytest.fixture
def server(desk):
    desk.add_depositor()
    with mailing(desk, "ada", "contributor", "editor") as running:
        yield running


def send_back(desk, title="Peat", by="ada", note="Add the date."):
    return review.send_back(desk.editor, desk.submitted(title, by), note).id


def test_a_depositor_is_mailed_when_their_record_goes_live_with_its_address(desk, server):
    desk.configure(site=Site(url="https://fen.example/repo"))
    record_id = desk.live("Peat", by="ada")
    assert server.mails == []
    assert maintain(desk.admin).mails.sent == 1
    ((subject, text),) = server.to("ada")
    assert subject == "Live: Peat" and f"It is now live, at https://fen.example/repo/records/{record_id}\n" in text
    assert (server.envelopes[0].mail_from, server.mails[0]["From"]) == (SENDER, f"Fen Repository <{SENDER}>")
    assert maintain(desk.admin).mails.sent == 0 and len(server.mails) == 1


def test_two_runs_at_a_time_send_each_notice_once(desk, server):
    record_id, server.delay = desk.submitted(by="ada"), 0.1
    for number in range(40):
        comments.comment(desk.editor, record_id, f"Remark {number}.")
    words = [sys.executable, "-m", "editdesk", "--desk", desk.folder, "--as", "admin", "maintain"]
    runs = [subprocess.Popen(words, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    said = [one.communicate()[0] for one in runs]
    assert [one.returncode for one in runs] == [0, 0]
    assert Counter(text.split("Remark ")[1].split(".")[0] for _, text in server.to("ada")) == Counter(
        map(str, range(40))
    )
    assert sum(int(line.split(": ")[1]) for text in said for line in text.splitlines() if "Mails sent" in line) == 40


def test_a_run_that_starts_during_another_leaves_its_mail_alone(desk, server, monkeypatch):
    for title in ("Peat", "Moss", "Reed"):
        send_back(desk, title)
    send, inner = smtp.MailServer.send, []

    def overtaken(self, letter):
        if not inner:
            inner.append(None)
            inner[0] = send_mail(desk.admin)
        send(self, letter)

    monkeypatch.setattr(smtp.MailServer, "send", overtaken)
    assert (send_mail(desk.admin).sent, inner[0].sent) == (1, 2)
    assert sorted(subject for subject, _ in server.to("ada")) == [
        f"Sent back: {one}" for one in ("Moss", "Peat", "Reed")
    ]


def test_nothing_is_lost_while_the_server_is_down_and_admins_are_told_once(desk, server):
    server.stop()
    send_back(desk, "Peat")
    send_back(desk, "Moss", by="contributor")
    for _ in range(2):
        result = run(desk, "maintain")
        assert result.code == 1 and "Connection refused" in result.err and "2 mails could not be sent" in result.err
    assert [(one.recipient, one.tries) for one in outbox.waiting_mail(desk.admin)] == [("ada", 2), ("contributor", 2)]
    (told,) = inbox.inbox(desk.admin)
    assert told.kind == "mail-failed" and "Connection refused" in told.text
    server.start()
    assert run(desk, "maintain").code == 0
    assert (len(server.to("ada")), len(server.to("contributor")), outbox.waiting_mail(desk.admin)) == (1, 1, [])


def test_an_action_never_speaks_to_the_server(desk):
    desk.add_depositor(email="ada@fen.example")
    with closing(socket.create_server(("127.0.0.1", 0))) as silent:
        desk.configure(mail=Mail("127.0.0.1", silent.getsockname()[1], SENDER))
        send_back(desk)
        silent.setblocking(False)
        with pytest.raises(BlockingIOError):
            silent.accept()
    assert [one.notices for one in outbox.waiting_mail(desk.admin)] == [1]


def test_a_server_that_never_answers_is_given_up_on(desk, monkeypatch):
    monkeypatch.setattr(smtp, "TIMEOUT_SECONDS", 0.05)
    desk.add_depositor(email="ada@fen.example")
    with closing(socket.create_server(("127.0.0.1", 0))) as silent:
        desk.configure(mail=Mail("127.0.0.1", silent.getsockname()[1], SENDER))
        send_back(desk)
        assert "timed out" in send_mail(desk.admin).errors[0]


def test_an_action_that_fails_leaves_no_mail(desk, server):
    with pytest.raises(Refused):
        commit.commit(desk.admin, desk.submitted(by="ada", published_date="2019-13"))
    assert outbox.waiting_mail(desk.admin) == []


def test_a_refused_address_holds_up_nobody_else_and_goes_once_it_is_corrected(desk, server):
    people.change_adder(desk.admin, "ada", email="adda@fen.example")
    server.unknown.add("adda@fen.example")
    send_back(desk)
    send_back(desk, by="contributor")
    done = send_mail(desk.admin)
    assert (done.sent, done.failed) == (1, 1) and "To ada" in done.errors[0] and "550 No such mailbox" in done.errors[0]
    people.change_adder(desk.session("ada"), "ada", email="ada@fen.example")
    assert send_mail(desk.admin).sent == 1 and len(server.to("ada")) == 1


def test_the_mail_of_a_killed_run_goes_later_under_the_same_id(desk, server, monkeypatch):
    send_back(desk)
    send = smtp.MailServer.send

    def killed(self, letter):
        send(self, letter)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(smtp.MailServer, "send", killed)
        send_mail(desk.admin)
    assert send_mail(desk.admin).sent == 0
    desk.clock.advance(minutes=31)
    assert send_mail(desk.admin).sent == 1
    assert len({mail["Message-ID"] for mail in server.mails}) == 1


def test_each_person_chooses_at_once_daily_or_never(desk, server):
    people.change_adder(desk.session("ada"), "ada", mail="daily")
    people.change_adder(desk.contributor, "contributor", mail="off")
    for title in ("Peat", "Moss"):
        send_back(desk, title)
        send_back(desk, title, by="contributor")
    desk.clock.advance(hours=21, minutes=59)
    assert send_mail(desk.admin).sent == 0
    desk.clock.advance(minutes=1)
    send_back(desk, "Reed")
    assert [send_mail(desk.admin).sent for _ in range(2)] == [1, 0]
    ((subject, text),) = server.to("ada")
    assert subject == "Your daily digest: 2 notices" and "Peat" in text and "Moss" in text and "Reed" not in text
    desk.clock.advance(days=1)
    assert send_mail(desk.admin).sent == 1 and "Reed" in server.to("ada")[1][1]
    assert server.to("contributor") == [] and len(inbox.inbox(desk.contributor)) == 2


@pytest.mark.parametrize("change", [{"mail": "off"}, {"email": ""}, {"active": False}])
def test_waiting_mail_is_dropped_for_someone_who_no_longer_gets_any(desk, server, change):
    send_back(desk)
    people.change_adder(desk.admin, "ada", **change)
    assert send_mail(desk.admin).sent == 0 and server.mails == [] and outbox.waiting_mail(desk.admin) == []


def test_the_mail_about_a_disabled_adders_drafts_is_not_held_back(desk):
    with mailing(desk, "admin") as server:
        for title in ("Peat", "Moss"):
            desk.draft(title, confidential="yes", authority="contributor")
        people.disable_adder(desk.coordinator, "contributor")
        assert send_mail(desk.admin).sent == 1 and len(server.to("admin")) == 1


def test_a_batch_makes_one_mail(desk, server):
    actions.commit_many(desk.admin, [desk.submitted(title, by="ada") for title in ("Peat", "Moss", "Reed")])
    assert send_mail(desk.admin).sent == 1
    ((subject, text),) = server.to("ada")
    assert subject == "Live: 3 records" and all(title in text for title in ("Peat", "Moss", "Reed"))


def test_a_run_during_a_batch_leaves_its_mail_for_the_end_or_for_an_hour(desk, server):
    ids = [
        desk.submitted(f"Survey {number * 7919}", by="ada", published_date=str(1900 + number)) for number in range(30)
    ]
    during = []
    actions.commit_many(desk.admin, ids, on_progress=lambda *_: during.append(send_mail(desk.admin).sent))
    assert during == [0, 0] and send_mail(desk.admin).sent == 1 and server.to("ada")[0][0] == "Live: 30 records"
    review.send_back(desk.editor.in_bulk(), desk.submitted(by="ada"), "This work was killed.")
    assert send_mail(desk.admin).sent == 0
    desk.clock.advance(minutes=61)
    assert send_mail(desk.admin).sent == 1


def test_admins_are_told_once_a_day_however_many_addresses_fail(desk, server):
    server.unknown |= {"ada@fen.example", "contributor@fen.example"}
    for by in ("ada", "contributor", "ada"):
        send_back(desk, by=by)
        send_mail(desk.admin)
    assert len(inbox.inbox(desk.admin)) == 1
    desk.clock.advance(days=1)
    assert send_mail(desk.admin).failed == 3 and len(inbox.inbox(desk.admin)) == 2


@pytest.mark.parametrize("tls", [Tls.STARTTLS, Tls.IMPLICIT])
def test_it_logs_in_over_tls_to_a_server_that_it_trusts_and_to_no_other(desk, tmp_path, monkeypatch, tls):
    authority, context, logins = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH), []
    authority.issue_cert("127.0.0.1").configure_cert(context)

    def check(server, session, envelope, mechanism, login):
        logins.append(login.password)
        return AuthResult(success=login == (b"desk", b"s3cret"), handled=False)

    options = {"tls_context": context} if tls is Tls.STARTTLS else {"ssl_context": context, "auth_require_tls": False}
    with mailing(
        desk, "contributor", settings={"tls": tls, "username": "desk"}, authenticator=check, **options
    ) as server:
        send_back(desk, by="contributor")
        assert "mail-password" in send_mail(desk.admin).errors[0]
        (password := desk.folder / "mail-password").write_text("s3cret\n")
        assert "chmod 600" in send_mail(desk.admin).errors[0]
        password.chmod(0o600)
        assert "certificate verify failed" in send_mail(desk.admin).errors[0] and logins == []
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        monkeypatch.setenv("EDITDESK_MAIL_PASSWORD", "wrong")
        assert "refused the login" in send_mail(desk.admin).errors[0]
        monkeypatch.delenv("EDITDESK_MAIL_PASSWORD")
        assert send_mail(desk.admin).sent == 1 == len(server.mails)
    backup.backup(desk.admin, out := io.BytesIO())
    assert b"s3cret" not in out.getvalue()


def test_a_server_without_starttls_is_sent_nothing_when_that_is_asked_for(desk):
    with mailing(desk, "contributor", settings={"tls": Tls.STARTTLS}) as server:
        send_back(desk, by="contributor")
        assert "STARTTLS" in send_mail(desk.admin).errors[0] and server.mails == []


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ('password = "s3cret"', "line 4: backups hold this file.*mail-password"),
        ("port = 0", "line 4: port of"),
        ('tls = "ssl"', "choose from auto, starttls"),
        ('tls = false\nusername = "desk"', "password would cross the network"),
        ("digest_hour = 24", "from 0 to 23"),
        ('from_ = "a@b.example"', 'no setting "from_"'),
    ],
)
def test_a_faulty_setting_is_refused_by_name(lines, fault):
    with pytest.raises(BadInput, match=fault) as refusal:
        parse_settings(f'[mail]\nhost = "smtp.example"\nfrom = "{SENDER}"\n{lines}'.encode())
    assert "s3cret" not in str(refusal.value)


@pytest.mark.parametrize("sender", ["", "desk", "a@b.example, c@d.example", "Desk\\nBcc: x <a@b.example>"])
def test_so_is_a_faulty_sender(sender):
    with pytest.raises(BadInput, match=r"line 3: from of \[mail\]"):
        parse_settings(f'[mail]\nhost = "smtp.example"\nfrom = "{sender}"'.encode())


@pytest.mark.parametrize(
    ("host", "port", "tls"),
    [("localhost", 25, "none"), ("smtp.example", 25, "starttls"), ("smtp.example", 465, "implicit")],
)
def test_mail_leaves_this_machine_encrypted_unless_the_settings_say_otherwise(host, port, tls):
    assert Mail(host, port).encryption == tls


def test_only_admins_see_or_send_the_outbox(desk):
    for attempt in (send_mail, outbox.waiting_mail):
        with pytest.raises(Refused, match="admin"):
            attempt(desk.coordinator)
