"""The questions about an adder's mail, and the form in which they answer them for themselves."""

from editdesk.desk.accounts import people
from editdesk.model.mail import Contact, Delivery
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.form import Answers, Question, fill_in

_HOW = "Your notices can be mailed at once, or in one digest a day. Only you and those who manage you see the address."
_NO_SERVER = "This desk sends no mail yet. Your choice is kept for when an admin has set that up."


def mail_questions(contact: Contact | None) -> list[Question]:
    return [
        Question("email", "Email", (contact and contact.email) or "", "name@university.example"),
        Question("mail", "Mail notices", contact.delivery if contact else "", choices=[*map(str, Delivery)]),
    ]


async def change_own_mail(app: DeskShell) -> None:
    me = await app.call(people.own_account)

    async def change(answers: Answers) -> None:
        await app.call(people.change_adder, me.name or "", email=answers["email"], mail=answers["mail"])
        app.say("Saved.")

    intro = _HOW if app.session.settings.mail.host else _NO_SERVER
    await fill_in(app, "My mail", mail_questions(me.contact), intro=intro, submit=change)
