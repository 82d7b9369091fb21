"""Adders' SSH keys. Whoever adds one can act as its holder, so a manager may do that only when making the account."""

from sqlalchemy import select

from editdesk.desk.journal import log_desk_event
from editdesk.desk.seat import Seat, Visit, refuse
from editdesk.model.errors import NotFound, Refused
from editdesk.model.people import Person, why_not_manage
from editdesk.model.ssh_keys import PublicKey, read_public_key
from editdesk.store.tables.keys import SshKey

_KEYS = SshKey.__table__.c


def keys_of(seat: Seat, name: str) -> list[PublicKey]:
    with seat.reading() as visit:
        return [_public(key) for key in _stored(visit, _managed(visit, name))]


def add_key(seat: Seat, name: str, key: str) -> PublicKey:
    with seat.writing() as visit:
        if visit.name != name and not visit.person.is_admin:
            raise Refused("Only its holder or an admin adds a key to an account.")
        return store_key(visit, _managed(visit, name), key)


def remove_key(seat: Seat, name: str, fingerprint: str | None = None) -> PublicKey:
    """The fingerprint may be left out if the adder has one key."""
    with seat.writing() as visit:
        holder = _managed(visit, name)
        chosen = [key for key in _stored(visit, holder) if fingerprint in (None, key.fingerprint)]
        if not chosen:
            raise NotFound(f"{name} has no such key; see ssh keys.")
        if len(chosen) > 1:
            raise Refused(f"{name} has {len(chosen)} keys; name one by its fingerprint, from ssh keys.")
        visit.db.objects.delete(chosen[0])
        log_desk_event(visit, "remove-key", {"key": chosen[0].fingerprint}, {"adder": name}, holder.institution)
        return _public(chosen[0])


def store_key(visit: Visit, holder: Person, text: str) -> PublicKey:
    key = read_public_key(text)
    if visit.db.objects.get(SshKey, key.fingerprint):
        raise Refused("That key is in use already; each key belongs to one adder.")
    visit.db.flush()
    visit.db.objects.add(
        SshKey(
            fingerprint=key.fingerprint,
            adder=holder.name or "",
            algorithm=key.algorithm,
            body=key.body,
            comment=key.comment,
            added_at=visit.now,
        )
    )
    log_desk_event(
        visit, "add-key", after={"adder": holder.name, "key": key.fingerprint}, institution=holder.institution
    )
    return key


def _managed(visit: Visit, name: str) -> Person:
    visit.require_adder()
    holder = visit.adder(name)
    if holder is None:
        raise NotFound(f'There is no adder "{name}"; see adders list.')
    if name != visit.name:
        refuse(why_not_manage(visit.person, holder))
    return holder


def _stored(visit: Visit, holder: Person) -> list[SshKey]:
    return list(
        visit.db.objects.scalars(
            select(SshKey).where(_KEYS.adder == holder.name).order_by(_KEYS.added_at, _KEYS.fingerprint)
        )
    )


def _public(key: SshKey) -> PublicKey:
    return PublicKey(key.algorithm, key.body, key.comment)
