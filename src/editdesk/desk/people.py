"""Institutions and adders."""

from collections.abc import Collection

from sqlalchemy import select

from editdesk.desk.journal import State, log_desk_event
from editdesk.desk.keys import store_key
from editdesk.desk.locating import login
from editdesk.desk.rehoming import rehome_copies_of
from editdesk.desk.seat import Seat, Visit, person_of, refuse
from editdesk.desk.server_account import server_account
from editdesk.desk.vetting import find_party
from editdesk.model.cleaning import clean_line
from editdesk.model.errors import NotFound, Refused
from editdesk.model.people import (
    Institution,
    Person,
    Right,
    Role,
    check_party_name,
    why_it_locks_out,
    why_not_manage,
    word_of,
)
from editdesk.model.permissions import why_lacking
from editdesk.store import objects


def institutions(seat: Seat) -> list[Institution]:
    with seat.reading() as visit:
        visit.require_adder()
        rows = visit.db.objects.scalars(select(objects.Institution).order_by(objects.Institution.code))
        return [Institution(row.code, row.name) for row in rows]


def add_institution(seat: Seat, code: str, name: str = "") -> Institution:
    with seat.writing() as visit:
        refuse(why_lacking(visit.person, Right.ADMIN))
        _check_free(visit, code)
        added = Institution(code, clean_line(name) or code)
        visit.db.objects.add(objects.Institution(code=added.code, name=added.name))
        log_desk_event(visit, "add-institution", after={"institution": code, "name": added.name}, institution=code)
        return added


def adders(seat: Seat) -> list[Person]:
    with seat.reading() as visit:
        visit.require_adder()
        return visit.adders()


def add_adder(
    seat: Seat,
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
    with seat.writing() as visit:
        visit.require_adder()
        adder = objects.Adder(
            name=name,
            display_name=clean_line(display_name) or name,
            institution=_institution(visit, institution),
            role=word_of(Role, role, "role"),
            title=clean_line(title) or None,
            rights=_overrides(grant, revoke),
        )
        person = person_of(adder, seat.settings.workflow)
        refuse(why_not_manage(visit.person, person))
        _check_free(visit, name)
        visit.db.objects.add(adder)
        log_desk_event(visit, "add-adder", after=_state(person), institution=adder.institution)
        if key is not None:
            store_key(visit, person, key)
        return person


def change_adder(
    seat: Seat,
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
    """What is None stays. An empty title goes back to the role's own."""
    with seat.writing() as visit:
        visit.require_adder()
        adder = visit.db.objects.get(objects.Adder, name)
        if adder is None:
            raise NotFound(f'There is no adder "{name}"; see adders list.')
        before = person_of(adder, seat.settings.workflow)
        refuse(why_not_manage(visit.person, before))
        if institution is not None and (code := _institution(visit, institution)) != adder.institution:
            if not visit.person.is_admin:
                raise Refused("Only an admin moves an adder to another institution.")
            adder.institution = code
        adder.role = adder.role if role is None else word_of(Role, role, "role")
        adder.display_name = adder.display_name if display_name is None else clean_line(display_name) or name
        adder.title = adder.title if title is None else clean_line(title) or None
        adder.rights = adder.rights | _overrides(grant, revoke)
        adder.active = adder.active if active is None else active
        after = person_of(adder, seat.settings.workflow)
        refuse(why_not_manage(visit.person, after))
        # A login over SSH runs as the server's account, whoever owns the folder.
        for account in (server_account(seat.desk), login() if seat.restricted else None):
            refuse(why_it_locks_out(account, before, after))
        if not visit.holders_of(Right.ADMIN):
            raise Refused(f"{name} is the last admin; make someone else an admin first.")
        if after != before:
            action = "disable-adder" if before.active and not after.active else "change-adder"
            log_desk_event(visit, action, _state(before) | {"adder": None}, _state(after), adder.institution)
            rehome_copies_of(visit, after)
        return after


def disable_adder(seat: Seat, name: str) -> Person:
    return change_adder(seat, name, active=False)


def _overrides(grant: Collection[str], revoke: Collection[str]) -> dict[str, bool]:
    return {
        word_of(Right, right, "right").value: held for held, some in ((True, grant), (False, revoke)) for right in some
    }


def _institution(visit: Visit, code: str) -> str:
    party = find_party(visit, code)
    if party is None or visit.db.objects.get(objects.Institution, party) is None:
        raise NotFound(f'There is no institution "{code}"; see institutions list, or add it first.')
    return party


def _check_free(visit: Visit, name: str) -> None:
    check_party_name(name)
    if taken := find_party(visit, name):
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
