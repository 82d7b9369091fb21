"""The mail that waits to be sent, and why any has failed."""

from textual.app import ComposeResult

from editdesk.desk.mail import outbox
from editdesk.model.mail import Delivery
from editdesk.model.results.accounts import WaitingMail
from editdesk.model.text import counted
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.styled import BLANK, ERROR, MUTED, Piece, age, joined, line, styled
from editdesk.tui.widgets.layout import split, toolbar
from editdesk.tui.widgets.pane import Block, Pane
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_EMPTY = "No mail waits. Notices show here until they are mailed, with the reason if that fails."
_AT_ONCE = "It is sent when maintain next runs, or now with {outbox.send}."
_IN_DIGEST = "It waits for their daily digest."
_NO_SERVER = "This desk sends no mail; give it a [mail] table in desk.toml."


def _state(mail: WaitingMail) -> Piece:
    return ("✗ failed", ERROR) if mail.error else ("waiting", MUTED)


def _why_not_send(screen: "OutboxScreen") -> str | None:
    return needs_row(screen.rows) if screen.app.session.settings.mail.host else _NO_SERVER


class OutboxScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        columns: list[Column[WaitingMail]] = [
            Column("Adder", lambda mail: mail.recipient, 20, snug=True),
            Column("Email", lambda mail: mail.contact.email or ""),
            Column("Notices", lambda mail: f"{mail.notices:,}", 7, right=True),
            Column("State", _state, 8),
            Column("Age", lambda mail: (age(mail.since, self.app.session.now()), MUTED), 4, right=True),
        ]
        empty = _EMPTY if self.app.session.settings.mail.host else _NO_SERVER
        self.rows = RowList(columns, lambda mail: mail.recipient, empty=empty, on_move=self._moved)
        self._pane = Pane()

    def body(self) -> ComposeResult:
        yield toolbar("Outbox")
        yield split(self.rows, self._pane)

    async def reload(self) -> None:
        self.rows.show(await self.app.call(outbox.waiting_mail))

    async def desk_changed(self) -> None:
        await self.reload()

    def _moved(self, mail: WaitingMail | None) -> None:
        blocks: list[Block] = []
        if mail:
            tries = counted(mail.tries, "try", "tries") if mail.tries else None
            blocks = [line(mail.recipient, "bold"), joined([counted(mail.notices, "notice"), tries]), BLANK]
            when = _IN_DIGEST if mail.contact.delivery is Delivery.DAILY else _AT_ONCE
            blocks.append(styled((mail.error, ERROR) if mail.error else self.app.with_keys(when, self)))
        self._pane.show(blocks, subject=mail and mail.recipient)

    @command("outbox.send", "Send what is due", "s", why_not=_why_not_send, footer="Send")
    async def send(self) -> None:
        from editdesk.desk.mail.sending import send_mail  # 30 ms, for smtplib and ssl

        done = await self.app.long_call("Sending mail", lambda report: send_mail(self.app.session, report))
        await self.app.reload()
        said = " ".join([f"Sent {counted(done.sent, 'mail')}.", *done.errors[:1]])
        self.app.say(said, "warning" if done.errors else "information")
