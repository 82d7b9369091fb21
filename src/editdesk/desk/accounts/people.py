"""Adding and changing adders (the desk's accounts) and institutions."""

from collections.abc import Collection

from sqlalchemy import select

from editdesk.desk.accounts.server_account import server_account
from editdesk.desk.accounts.ssh_keys import store_key
from editdesk.desk.core.desk_folder import login
from editdesk.desk.core.event_log import State, log_desk_event
from editdesk.desk.core.session import Session, UserTransaction, person_of, refuse
from editdesk.desk.workflow.review import reassign_copies_of
from editdesk.model.errors import NotFound, Refused
from editdesk.model.text import clean_line
from editdesk.model.workflow.accounts import (
    Institution,
    Person,
    Right,
    Role,
    check_party_name,
    why_it_locks_out,
    why_not_manage,
    word_of,
)
from editdesk.model.workflow.permissions import why_lacking
from editdesk.store.queries.accounts import find_party
from editdesk.store.tables import accounts
from editdesk.store.tables.accounts import Adder


def institutions(session: Session) -> list[Institution]:
    with session.reading() as tx:
        tx.require_adder()
        rows = tx.db.scalars(select(accounts.Institution).order_by(accounts.Institution.code))
        return [Institution(row.code, row.name) for row in rows]


def add_institution(session: Session, code: str, name: str = "") -> Institution:
    with session.writing() as tx:
        refuse(why_lacking(tx.person, Right.ADMIN))
        _check_free(tx, code)
        added = Institution(code, clean_line(name) or code)
        tx.db.add(accounts.Institution(code=added.code, name=added.name))
        log_desk_event(tx, "add-institution", after={"institution": code, "name": added.name}, institution=code)
        return added


def adders(session: Session) -> list[Person]:
    with session.reading() as tx:
        tx.require_adder()
        return tx.adders()


def add_adder(
    session: Session,
    name: str,
    role: str,
    institution: str,
    *,
    display_name: str = "",
    title: str = "",
    grant: Collection[str] = (),
    revoke: Collection[str] = (),
    key: str | None = None,
) -> Person:
    """`key` is the text of an SSH public key."""
    with session.writing() as tx:
        tx.require_adder()
        adder = Adder(
            name=name,
            display_name=clean_line(display_name) or name,
            institution=_institution(tx, institution),
            role=word_of(Role, role, "role"),
            title=clean_line(title) or None,
            rights=_overrides(grant, revoke),
        )
        if adder.role == Role.COORDINATOR and tx.person.has(Right.CLOSED_FILES):
            adder.rights = {Right.CLOSED_FILES.value: True} | adder.rights
        person = person_of(adder, session.settings.workflow)
        refuse(why_not_manage(tx.person, person))
        _check_free(tx, name)
        tx.db.add(adder)
        log_desk_event(tx, "add-adder", after=_state(person), institution=adder.institution)
        if key is not None:
            store_key(tx, person, key)
        return person


def change_adder(
    session: Session,
    name: str,
    *,
    role: str | None = None,
    institution: str | None = None,
    display_name: str | None = None,
    title: str | None = None,
    grant: Collection[str] = (),
    revoke: Collection[str] = (),
    active: bool | None = None,
) -> Person:
    """An argument that is None is left unchanged. An empty title goes back to the role's default."""
    with session.writing() as tx:
        tx.require_adder()
        adder = tx.db.get(Adder, name)
        if adder is None:
            raise NotFound(f'There is no adder "{name}"; see adders list.')
        before = person_of(adder, session.settings.workflow)
        refuse(why_not_manage(tx.person, before))
        if institution is not None and (code := _institution(tx, institution)) != adder.institution:
            if not tx.person.is_admin:
                raise Refused("Only an admin moves an adder to another institution.")
            adder.institution = code
        adder.role = adder.role if role is None else word_of(Role, role, "role")
        adder.display_name = adder.display_name if display_name is None else clean_line(display_name) or name
        adder.title = adder.title if title is None else clean_line(title) or None
        if before.role is Role.COORDINATOR and adder.role != Role.COORDINATOR:  # it came with the role
            adder.rights = {right: held for right, held in adder.rights.items() if right != Right.CLOSED_FILES}
        adder.rights = adder.rights | _overrides(grant, revoke)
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
            log_desk_event(tx, action, _state(before) | {"adder": None}, _state(after), adder.institution)
            reassign_copies_of(tx, after)
        return after


def disable_adder(session: Session, name: str) -> Person:
    return change_adder(session, name, active=False)


def _overrides(grant: Collection[str], revoke: Collection[str]) -> dict[str, bool]:
    return {
        word_of(Right, right, "right").value: held for held, some in ((True, grant), (False, revoke)) for right in some
    }


def _institution(tx: UserTransaction, code: str) -> str:
    party = find_party(tx.db, code)
    if party is None or tx.db.get(accounts.Institution, party) is None:
        raise NotFound(f'There is no institution "{code}"; see institutions list, or add it first.')
    return party


def _check_free(tx: UserTransaction, name: str) -> None:
    check_party_name(name)
    if taken := find_party(tx.db, name):
        raise Refused(f'The name "{taken}" is taken by an adder or an institution; choose another.')


def _state(person: Person) -> State:
    return {
        "adder": person.name,
        "display_name": person.display_name,
        "institution": person.institution,
        "role": person.role,
        "job_title": person.title,
        "rights": sorted(person.rights),
        "active": "yes" if person.active else "no",
    }
