"""An open desk, a person's session at it, and one transaction of theirs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, tzinfo
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, cast
from zoneinfo import ZoneInfo

from sqlalchemy import bindparam, select

from editdesk.model.errors import Refused, Unavailable
from editdesk.model.settings import Settings
from editdesk.model.workflow.accounts import GUEST, TITLES, Person, Right, Role, Workflow, rights_of
from editdesk.store.disk.stored_files import Blobs
from editdesk.store.engines.database import Database
from editdesk.store.engines.transaction import Transaction
from editdesk.store.index.match_keys import PairRow
from editdesk.store.queries.visibility import Viewer, VisibilityFilters, filters_for
from editdesk.store.tables import ADDERS, FILES, Adder

Clock = Callable[[], datetime]

_ADDER_NAMED = select(ADDERS).where(ADDERS.c.name == bindparam("name"))

SYSTEM = Person("system", "The desk", None, None, "", frozenset({Right.ADMIN}))
"""The desk's own automatic work, which sees everything."""


def system_clock() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True, eq=False)
class OpenDesk:
    folder: Path
    settings: Settings
    database: Database
    clock: Clock
    unstored_pairs: list[PairRow] = field(default_factory=list)
    """The duplicates that this process has found and could not store."""

    @property
    def blobs(self) -> Blobs:
        return Blobs(self.folder)

    @property
    def zone(self) -> tzinfo:
        return ZoneInfo(self.settings.time_zone)


@dataclass(frozen=True)
class Session:
    """Every read and every action takes one. It holds only a name: rights are looked up afresh each time."""

    desk: OpenDesk
    name: str | None
    restricted: bool = False
    """Over SSH, where nothing on the server may be named by a path."""

    @property
    def settings(self) -> Settings:
        return self.desk.settings

    def now(self) -> datetime:
        """In the desk's time zone."""
        return self.desk.clock().astimezone(self.desk.zone)

    def person(self) -> Person:
        with self.reading() as tx:
            return tx.person

    def as_adder(self, name: str) -> Session:
        if self.restricted:
            raise Refused("Over SSH you can act only as yourself.")
        return replace(self, name=name)

    def as_guest(self) -> Session:
        return replace(self, name=None)

    def spare_memory(self) -> None:
        """For the screens, of which a server runs many."""
        self.desk.database.spare_memory()

    def prepare_for_actions(self) -> None:
        """Imports what only actions need, so that the first of them is as quick as the rest."""
        import_module("editdesk.desk.core.lookup")

    def close(self) -> None:
        self.desk.database.close()

    @contextmanager
    def reading(self) -> Iterator[UserTransaction]:
        with self.desk.database.reading() as transaction:
            yield self._begin(transaction)

    @contextmanager
    def writing(self, bulk: bool = False) -> Iterator[UserTransaction]:
        with self.desk.database.writing(bulk) as transaction:
            tx = self._begin(transaction)
            yield tx
        if tx.let_go:
            with suppress(Unavailable):  # the change is stored, and maintain removes what is left
                remove_unheld(self.desk, tx.let_go)

    def _begin(self, transaction: Transaction) -> UserTransaction:
        person = GUEST
        if self.name is not None:
            adder = adder_named(transaction, self.name)
            if adder is None:
                raise Refused(f'There is no adder "{self.name}"; see adders list.')
            if not adder.active:
                raise Refused(f"The account {self.name} is disabled; ask a coordinator.")
            person = person_of(adder, self.settings.workflow)
        return UserTransaction(self.desk, transaction, person, self.now())


@dataclass
class UserTransaction:
    """One transaction, by one person, at one moment."""

    desk: OpenDesk
    db: Transaction
    person: Person
    now: datetime
    batch_key: int | None = None
    let_go: set[str] = field(default_factory=set)
    """Checksums of files that may have lost their last holder."""

    @property
    def settings(self) -> Settings:
        return self.desk.settings

    @property
    def today(self) -> date:
        return self.now.date()

    @property
    def name(self) -> str:
        if self.person.name is None:
            raise Refused("That is for adders; ask a coordinator for an account.")
        return self.person.name

    @cached_property
    def viewer(self) -> Viewer:
        return Viewer(self.person, self.settings.workflow, self.today.isoformat())

    @property
    def filters(self) -> VisibilityFilters:
        return filters_for(self.viewer)

    @cached_property
    def staffed(self) -> frozenset[Role]:
        return self.staffed_in(self.person.institution)

    def staffed_in(self, institution: str | None) -> frozenset[Role]:
        """The roles in which it has an active adder."""
        if institution is None:
            return frozenset()
        adders = ADDERS.c
        roles = select(adders.role).where(adders.institution == institution, adders.active).distinct()
        return frozenset(map(Role, self.db.scalars(roles)))

    def require_adder(self) -> None:
        _ = self.name

    def by(self, person: Person) -> UserTransaction:
        """The same transaction, as someone else would see it."""
        return replace(self, person=person)

    def adder(self, name: str | None) -> Person | None:
        found = adder_named(self.db, name) if name else None
        return person_of(found, self.settings.workflow) if found else None

    def adders(self) -> list[Person]:
        rows: Iterable[Any] = self.db.execute(select(ADDERS).order_by(ADDERS.c.name))
        return [person_of(adder, self.settings.workflow) for adder in rows]

    def holders_of(self, right: Right) -> list[str]:
        return [adder.name for adder in self.adders() if adder.name and adder.active and right in adder.rights]


def adder_named(transaction: Transaction, name: str) -> Adder | None:
    """Only to be read."""
    return cast("Adder | None", transaction.execute(_ADDER_NAMED, {"name": name}).first())


def person_of(adder: Adder, workflow: Workflow) -> Person:
    role = Role(adder.role)
    rights = rights_of(role, workflow, adder.rights)
    return Person(
        adder.name, adder.display_name, adder.institution, role, adder.title or TITLES[role], rights, adder.active
    )


def refuse(objection: str | None) -> None:
    if objection:
        raise Refused(objection)


def remove_unheld(desk: OpenDesk, checksums: set[str]) -> int:
    """Bytes go only after the change that let go of them is safely stored."""
    with desk.database.writing() as transaction:
        unheld = checksums - set(transaction.scalars(select(FILES.c.sha256).where(FILES.c.sha256.in_(checksums))))
        for checksum in unheld:
            desk.blobs.remove(checksum)
    return len(unheld)
