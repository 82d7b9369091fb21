"""One record as one person finds it, and the shape of every change to it: ask the model, change, append the event."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from sqlalchemy import Table, select

from editdesk.desk.journal import State, log_event, tell
from editdesk.desk.rows import file_label, lists_of, pending_of, registry_status_of, values_of
from editdesk.desk.seat import Visit, refuse
from editdesk.model.errors import NotFound, Refused
from editdesk.model.fields import Values
from editdesk.model.lifecycle import PHASE_ON_REACHING, Lifecycle, Phase, why_not_move
from editdesk.model.people import Person
from editdesk.model.permissions import Action, Situation, why_not
from editdesk.model.views import title_of
from editdesk.store.tables.records import DISCARDED, FILES, PENDING, RECORDS, VERSIONS
from editdesk.store.windows import Statement

if TYPE_CHECKING:
    from editdesk.store.objects import Record, Version


@dataclass
class Work:
    visit: Visit
    record: Record
    current: Version | None = None
    copy: Version | None = None
    """Its pending copy, if this person may see it."""
    unseen_copy: Version | None = None

    @property
    def draft(self) -> Version:
        if self.copy is None:
            raise NotFound("It has no pending copy that you can see.")
        return self.copy

    @property
    def live(self) -> Version:
        if self.current is None:
            raise Refused("It is not live.")
        return self.current

    @property
    def foremost(self) -> Version:
        return self.copy or self.live

    @property
    def values(self) -> Values:
        return values_of(self.record, self.foremost)

    @property
    def situation(self) -> Situation:
        visit, record, unseen = self.visit, self.record, self.unseen_copy
        return Situation(
            person=visit.person,
            workflow=visit.settings.workflow,
            staffed=visit.staffed,
            now=visit.now,
            lifecycle=Lifecycle(record.lifecycle),
            phase=Phase(record.phase),
            live=self.current is not None,
            deleted=record.alias,
            confidential=record.confidential,
            depositor=record.depositor,
            authority=record.authority,
            lists=lists_of(record),
            pending=pending_of(record, self.copy) if self.copy else None,
            unseen_holder=(unseen.owner or unseen.author) if unseen else None,
        )

    def why_not(self, action: Action) -> str | None:
        return why_not(action, self.situation)

    def require(self, action: Action) -> None:
        refuse(self.why_not(action))

    @contextmanager
    def doing(self, action: Action, note: str | None = None) -> Iterator[Version]:
        """An action on the pending copy."""
        self.require(action)
        with self.logging(action, self.draft, note) as copy:
            yield copy

    @contextmanager
    def logging(self, action: str, version: Version, note: str | None = None) -> Iterator[Version]:
        before = self.state(version)
        yield version
        log_event(self.visit, action, version, before, self.state(version), note)

    def state(self, version: Version) -> State:
        record = self.record
        state: State = {
            "lifecycle_status": record.lifecycle,
            "phase": record.phase,
            "registry_status": registry_status_of(record),
            "due_on": record.due_on,
            "view_list": record.view_list,
            "modify_list": record.modify_list,
            "promote_list": record.promote_list,
        }
        if version.state == DISCARDED:
            return state
        held = select(FILES).where(FILES.c.version_key == version.key).order_by(FILES.c.name)
        files: Iterable[Any] = self.visit.db.execute(held)
        return state | {
            "values": values_of(record, version),
            "files": [file_label(file) for file in files],
            "version": f"{version.number} ({version.state})",
            "owner": version.owner,
            "progress": version.progress,
        }

    def move_to(self, status: Lifecycle) -> None:
        refuse(why_not_move(Lifecycle(self.record.lifecycle), status))
        self.record.lifecycle = status
        self.record.phase = PHASE_ON_REACHING.get(status, self.record.phase)

    def seen_by(self, person: Person, version: Version) -> bool:
        sight = self.visit.by(person).sight
        seen = select(VERSIONS.c.key).select_from(sight.joined).where(VERSIONS.c.key == version.key, sight.visible)
        self.visit.db.flush()
        return self.visit.db.scalar(seen) is not None

    def tell(self, recipients: Iterable[str | None], kind: str, text: str) -> None:
        others = (name for name in recipients if name != self.visit.person.name)
        # Not a revision's title, since the recipient may see only what is live.
        title = title_of((self.current or self.draft).content)
        tell(self.visit, others, kind, text, title=title, record_key=self.record.key)


def plain_works_of(visit: Visit, record_keys: Collection[int]) -> dict[int, Work]:
    """Only to be read: their rows have the fields of objects, but are much quicker to load."""
    rows = visit.db.execute(held_versions(visit, record_keys, RECORDS, VERSIONS)).all()
    split = len(RECORDS.c)
    return gathered(visit, ((_plain(RECORDS, row[:split]), _plain(VERSIONS, row[split:-1]), row[-1]) for row in rows))


def _plain(table: Table, values: Sequence[Any]) -> SimpleNamespace:
    return SimpleNamespace(**dict(zip(table.c.keys(), values, strict=True)))


def held_versions(visit: Visit, record_keys: Collection[int], records: Any, versions: Any) -> Statement:
    """Their pending copies and current versions, each with whether this person may see it."""
    rows = select(records, versions, visit.sight.visible).select_from(visit.sight.joined)
    return rows.where(VERSIONS.c.record_key.in_(record_keys), VERSIONS.c.slot.is_not(None))


def gathered(visit: Visit, rows: Iterable[Sequence[Any]]) -> dict[int, Work]:
    works: dict[int, Work] = {}
    for record, version, visible in rows:
        work = works.get(record.key) or works.setdefault(record.key, Work(visit, record))
        if version.slot != PENDING:
            work.current = version if visible else None
        elif visible:
            work.copy = version
        else:
            work.unseen_copy = version
    return works
