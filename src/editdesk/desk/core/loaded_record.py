"""One record as one person finds it, and the shape of every change to it: ask the model, change, append the event."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from sqlalchemy import Table, select

from editdesk.desk.core.event_log import State, log_event, tell
from editdesk.desk.core.row_values import file_label, lists_of, pending_of, registry_status_of, values_of
from editdesk.desk.core.session import UserTransaction, refuse
from editdesk.model.errors import NotFound, Refused
from editdesk.model.metadata.fields import Values, title_of
from editdesk.model.workflow.accounts import Person
from editdesk.model.workflow.lifecycle import PHASE_ON_REACHING, Lifecycle, Phase, why_not_move
from editdesk.model.workflow.permissions import Action, Situation, why_not
from editdesk.store.queries.paging import Statement
from editdesk.store.tables import DISCARDED, FILES, PENDING, RECORDS, VERSIONS, Record, Version


@dataclass
class LoadedRecord:
    tx: UserTransaction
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
    def draft_or_live(self) -> Version:
        return self.copy or self.live

    @property
    def values(self) -> Values:
        return values_of(self.record, self.draft_or_live)

    @property
    def situation(self) -> Situation:
        tx, record, unseen = self.tx, self.record, self.unseen_copy
        return Situation(
            person=tx.person,
            workflow=tx.settings.workflow,
            staffed=tx.staffed,
            now=tx.now,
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
        log_event(self.tx, action, version, before, self.state(version), note)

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
        files: Iterable[Any] = self.tx.db.execute(held)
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
        filters = self.tx.by(person).filters
        seen = select(VERSIONS.c.key).select_from(filters.joined).where(VERSIONS.c.key == version.key, filters.visible)
        self.tx.db.flush()
        return self.tx.db.scalar(seen) is not None

    def tell(self, recipients: Iterable[str | None], kind: str, text: str) -> None:
        others = (name for name in recipients if name != self.tx.person.name)
        # Not a revision's title, since the recipient may see only what is live.
        title = title_of((self.current or self.draft).content)
        tell(self.tx, others, kind, text, title=title, record_key=self.record.key)


def plain_works_of(tx: UserTransaction, record_keys: Collection[int]) -> dict[int, LoadedRecord]:
    """Only to be read: their rows have the fields of objects, but are much quicker to load."""
    rows = tx.db.execute(held_versions(tx, record_keys, RECORDS, VERSIONS)).all()
    split = len(RECORDS.c)
    return gathered(tx, ((_plain(RECORDS, row[:split]), _plain(VERSIONS, row[split:-1]), row[-1]) for row in rows))


def _plain(table: Table, values: Sequence[Any]) -> SimpleNamespace:
    return SimpleNamespace(**dict(zip(table.c.keys(), values, strict=True)))


def held_versions(tx: UserTransaction, record_keys: Collection[int], records: Any, versions: Any) -> Statement:
    """Their pending copies and current versions, each with whether this person may see it."""
    rows = select(records, versions, tx.filters.visible).select_from(tx.filters.joined)
    return rows.where(VERSIONS.c.record_key.in_(record_keys), VERSIONS.c.slot.is_not(None))


def gathered(tx: UserTransaction, rows: Iterable[Sequence[Any]]) -> dict[int, LoadedRecord]:
    records: dict[int, LoadedRecord] = {}
    for record, version, visible in rows:
        loaded = records.get(record.key) or records.setdefault(record.key, LoadedRecord(tx, record))
        if version.slot != PENDING:
            loaded.current = version if visible else None
        elif visible:
            loaded.copy = version
        else:
            loaded.unseen_copy = version
    return records
