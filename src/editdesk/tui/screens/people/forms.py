"""The forms that change an account or add an institution."""

from dataclasses import replace

from editdesk.desk.accounts import people, ssh_keys
from editdesk.model.errors import Refused
from editdesk.model.workflow.accounts import (
    TITLES,
    Person,
    Right,
    Role,
    possible_rights,
    why_not_manage,
)
from editdesk.tui.actions.own_mail import mail_questions
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.dialogs.form import YES_NO, Answers, Question, fill_in, prompt
from editdesk.tui.dialogs.pick import Option, pick

RIGHTS_IN_WORDS = {
    Right.PHASE_CONCEPT: "work on pending copies",
    Right.PHASE_PUBLISHED: "see published records",
    Right.PHASE_ARCHIVE: "see archived records",
    Right.COMMIT: "put records live",
    Right.DELETE: "delete and merge live records",
    Right.DEDUPE: "rule on registry cases",
    Right.CLOSED_FILES: "get their institution's closed files",
    Right.ADMIN: "do everything, everywhere",
}
_KEY_HINT = "Paste a public key: ssh-ed25519 AAAA…"


async def role_and_institution(app: DeskShell, role: str, institution: str | None) -> list[Question]:
    """Among those that this person may give."""
    me = app.person
    roles = [one.value for one in Role if why_not_manage(me, replace(me, role=one)) is None]
    codes = [one.code for one in await app.call(people.institutions)] if me.is_admin else [me.institution or ""]
    return [
        Question("role", "Role", role, choices=roles),
        Question("institution", "Institution", institution or "", choices=codes),
    ]


async def _account_questions(app: DeskShell, adder: Person | None) -> list[Question]:
    role = (adder.role or "") if adder else Role.CONTRIBUTOR.value
    own_title = adder.title if adder and adder.role and adder.title != TITLES[adder.role] else ""
    return [
        Question("display_name", "Full name", adder.display_name if adder else ""),
        *await role_and_institution(app, role, (adder or app.person).institution),
        Question("title", "Title", own_title, "The role's own, if left empty"),
        *mail_questions(adder.contact if adder else None),
    ]


async def add_adder(app: DeskShell) -> str | None:
    """Returns the new adder's name."""

    async def add(answers: Answers) -> None:
        account = (answers["name"], answers["role"], answers["institution"])
        await app.call(
            people.add_adder,
            *account,
            display_name=answers["display_name"],
            title=answers["title"],
            email=answers["email"],
            mail=answers["mail"],
            key=answers["key"] or None,
        )
        app.say(f"Added {answers['name']}.")

    questions = [
        Question("name", "Login name", required=True),
        *await _account_questions(app, None),
        Question("key", "SSH key", hint=_KEY_HINT),
    ]
    intro = "Give their SSH key now, if they have one: later, only they or an admin can add it."
    answers = await fill_in(app, "New adder", questions, intro=intro, submit=add)
    return answers["name"] if answers else None


async def change_adder(app: DeskShell, adder: Person) -> None:
    questions = await _account_questions(app, adder)

    async def change(answers: Answers) -> None:
        role, institution, display_name, title = (answers[n] for n in ("role", "institution", "display_name", "title"))
        await app.call(
            people.change_adder,
            _name(adder),
            role=role,
            institution=institution,
            display_name=display_name,
            title=title,
            email=answers["email"],
            mail=answers["mail"],
        )
        app.say(f"Changed {adder.name}.")

    await fill_in(app, f"Change {adder.name}", questions, submit=change)


async def change_rights(app: DeskShell, adder: Person) -> None:
    async def change(answers: Answers) -> None:
        wanted = {right for right in Right if answers.get(right) == "yes"}
        await app.call(people.change_adder, _name(adder), grant=wanted - adder.rights, revoke=adder.rights - wanted)
        app.say(f"Changed the rights of {adder.name}.")

    questions = [
        Question(right, f"{right:<16} {words}", YES_NO[right in adder.rights], choices=YES_NO)
        for right, words in RIGHTS_IN_WORDS.items()
        if adder.role and right in possible_rights(adder.role)
    ]
    await fill_in(app, f"Rights of {adder.name}", questions, submit=change)


async def disable_or_enable(app: DeskShell, adder: Person) -> None:
    effect = "They can no longer come in. Their claims are released, and their drafts pass to you."
    await app.rehearse(people.change_adder, _name(adder), active=not adder.active)
    if not adder.active or await confirm(app, f"Disable {adder.name}?", effect, "Disable"):
        await app.call(people.change_adder, _name(adder), active=not adder.active)
        app.say(f"{'Disabled' if adder.active else 'Enabled'} {adder.name}.")


async def add_key(app: DeskShell, adder: Person) -> None:
    async def add(text: str) -> None:
        key = await app.call(ssh_keys.add_key, _name(adder), text)
        app.say(f"Added the key {key.fingerprint}.")

    intro = f"Whoever holds its private key can then act as {adder.name}."
    await prompt(app, f"Add an SSH key for {adder.name}", intro, hint=_KEY_HINT, submit=add)


async def remove_key(app: DeskShell, adder: Person) -> None:
    held = await app.call(ssh_keys.keys_of, _name(adder))
    if not held:
        raise Refused(f"{adder.name} has no SSH key.")
    options = [Option(key, key.fingerprint, key.comment) for key in held]
    key = held[0] if len(held) == 1 else await pick(app, "Remove which key?", options)
    if key:
        await app.rehearse(ssh_keys.remove_key, _name(adder), key.fingerprint)
    if key and await confirm(app, f"Remove a key of {adder.name}?", f"{key.fingerprint} {key.comment}", "Remove"):
        await app.call(ssh_keys.remove_key, _name(adder), key.fingerprint)
        app.say("Removed the key.")


async def add_institution(app: DeskShell) -> None:
    async def add(answers: Answers) -> None:
        await app.call(people.add_institution, answers["code"], answers["name"])
        app.say(f"Added {answers['code']}.")

    questions = [Question("code", "Code", hint="Such as NORTH", required=True), Question("name", "Name")]
    await fill_in(app, "New institution", questions, submit=add)


def _name(adder: Person) -> str:
    return adder.name or ""
