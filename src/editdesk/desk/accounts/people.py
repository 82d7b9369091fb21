"""Adding and changing adders (the desk's accounts) and institutions."""

from collections.abc import Collection

from sqlalchemy import select

from editdesk.desk.accounts.new_accounts import (
    NewAccount,
    as_listed,
    check_free,
    delivery_named,
    institution_named,
    overrides_for,
    state_of,
    store_account,
)
from editdesk.desk.accounts.server_account import server_account
from editdesk.desk.core.desk_folder import login
from editdesk.desk.core.event_log import log_desk_event
from editdesk.desk.core.session import Session, UserTransaction, person_of, refuse
from editdesk.desk.workflow.review import reassign_copies_of
from editdesk.model.errors import NotFound, Refused
from editdesk.model.mail import checked_address
from editdesk.model.text import clean_line
from editdesk.model.workflow.accounts import (
    Institution,
    Person,
    Right,
    Role,
    possible_rights,
    why_it_locks_out,
    why_not_manage,
    word_of,
)
from editdesk.model.workflow.eligibility import why_lacking
from editdesk.store.queries.accounts import all_adders
from editdesk.store.queries.notices import release_mail
from editdesk.store.tables import accounts
from editdesk.store.tables.accounts import Adder


def institutions(session: Session) -> list[Institution]:
    with session.reading() as tx:
        tx.require_staff()
        rows = tx.db.scalars(select(accounts.Institution).order_by(accounts.Institution.code))
        return [Institution(row.code, row.name) for row in rows]


def add_institution(session: Session, code: str, name: str = "") -> Institution:
    with session.writing() as tx:
        refuse(why_lacking(tx.person, Right.ADMIN))
        check_free(tx, code)
        added = Institution(code, clean_line(name) or code)
        tx.db.add(accounts.Institution(code=added.code, name=added.name))
        log_desk_event(tx, "add-institution", after={"institution": code, "name": added.name}, institution=code)
        return added


def adders(session: Session) -> list[Person]:
    with session.reading() as tx:
        tx.require_staff()
        return [as_listed(tx, adder) for adder in all_adders(tx.db)]


def own_account(session: Session) -> Person:
    with session.reading() as tx:
        return as_listed(tx, tx.db.get_one(Adder, tx.name))


def add_adder(
    session: Session,
    name: str,
    role: str,
    institution: str,
    *,
    display_name: str = "",
    title: str = "",
    email: str = "",
    mail: str = "",
    grant: Collection[str] = (),
    revoke: Collection[str] = (),
    key: str | None = None,
) -> Person:
    """`key` is the text of an SSH public key."""
    with session.writing() as tx:
        tx.require_staff()
        return store_account(
            tx, NewAccount(name, role, institution, display_name, title, email, mail, key, grant, revoke)
        )


def change_adder(
    session: Session,
    name: str,
    *,
    role: str | None = None,
    institution: str | None = None,
    display_name: str | None = None,
    title: str | None = None,
    email: str | None = None,
    mail: str | None = None,
    grant: Collection[str] = (),
    revoke: Collection[str] = (),
    active: bool | None = None,
) -> Person:
    """An argument that is None is left unchanged. An empty title goes back to the role's default.

    Anyone may change their own `email` and `mail`.
    """
    only_contact = not (grant or revoke) and all(
        one is None for one in (role, institution, display_name, title, active)
    )
    with session.in_bulk().writing() as tx:  # many of their drafts may pass to someone else
        if name == tx.name and only_contact:
            return _change_contact(tx, tx.db.get_one(Adder, name), email, mail)
        tx.require_staff()
        adder = tx.db.get(Adder, name)
        if adder is None:
            raise NotFound(f'There is no adder "{name}"; see adders list.')
        before = person_of(adder, session.settings.workflow)
        refuse(why_not_manage(tx.person, before))
        if institution is not None and (code := institution_named(tx, institution)) != adder.institution:
            if not tx.person.is_admin:
                raise Refused("Only an admin moves an adder to another institution.")
            adder.institution = code
        _change_role(adder, word_of(Role, adder.role if role is None else role, "role"), grant, revoke)
        adder.display_name = adder.display_name if display_name is None else clean_line(display_name) or name
        adder.title = adder.title if title is None else clean_line(title) or None
        adder.active = adder.active if active is None else active
        after = person_of(adder, session.settings.workflow)
        refuse(why_not_manage(tx.person, after))
        # A login over SSH runs as the server's account, whoever owns the folder.
        for account in (server_account(session.desk), login() if session.restricted else None):
            refuse(why_it_locks_out(account, before, after))
        if not tx.holders_of(Right.ADMIN):
            raise Refused(f"{name} is the last admin; make someone else an admin first.")
        if after != before:
            action = "disable-adder" if before.active and not after.active else "change-adder"
            log_desk_event(tx, action, state_of(before) | {"adder": None}, state_of(after), adder.institution)
            reassign_copies_of(tx, after)
            release_mail(tx.db, tx.bulk_work or "")
        return _change_contact(tx, adder, email, mail)


def disable_adder(session: Session, name: str) -> Person:
    return change_adder(session, name, active=False)


def _change_role(adder: Adder, role: Role, grant: Collection[str], revoke: Collection[str]) -> None:
    kept = possible_rights(role)
    if adder.role == Role.COORDINATOR and role is not Role.COORDINATOR:
        kept -= {Right.CLOSED_FILES}  # it came with the role
    adder.role = role
    still_held = {right: held for right, held in adder.rights.items() if right in kept}
    adder.rights = still_held | overrides_for(role, grant, revoke)


def _change_contact(tx: UserTransaction, adder: Adder, email: str | None, mail: str | None) -> Person:
    if email is not None and (address := checked_address(email)) != adder.email:
        adder.email = address
        log_desk_event(tx, "change-email", after={"adder": adder.name}, institution=adder.institution)
    adder.mail = adder.mail if mail is None else delivery_named(mail)
    return as_listed(tx, adder)
