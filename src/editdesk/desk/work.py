"""One record as one person finds it, and the shape of every change to it: ask the model, change, append the event."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import exists, select

from editdesk.desk.journal import State, log_event, tell
from editdesk.desk.rows import file_label, lists_of, pending_of, registry_status_of, values_of
from editdesk.desk.seat import SYSTEM, Visit, refuse
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.fields import Values
from editdesk.model.lifecycle import PHASE_ON_REACHING, Lifecycle, Phase, why_not_move
from editdesk.model.people import Person
from editdesk.model.permissions import Action, Situation, why_not
from editdesk.model.views import title_of
from editdesk.store.search import with_id
from editdesk.store.tables.records import DISCARDED, FILES, PENDING, RECORDS, VERSIONS, File, Record, Version
from editdesk.store.visibility import Condition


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
        return state | {
            "values": values_of(record, version),
            "files": [file_label(file) for file in self.files(version)],
            "version": f"{version.number} ({version.state})",
            "owner": version.owner,
            "progress": version.progress,
        }

    def files(self, version: Version) -> list[File]:
        """All of them, seen or not."""
        return list(
            self.visit.db.scalars(select(File).where(FILES.c.version_key == version.key).order_by(FILES.c.name))
        )

    def version(self, number: int) -> Version:
        visit = self.visit
        chosen = select(Version).join(Record).where(RECORDS.c.key == self.record.key, VERSIONS.c.number == number)
        found = visit.db.scalar(chosen.where(visit.sight.visible)) if 0 < number < 2**31 else None
        if found is None:
            raise NotFound(f"{self.record.id} has no version {number}; see its history.")
        return found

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


def not_found(typed: str) -> NotFound:
    return NotFound(f"There is no record {typed}; check the ID, or search for its title.")


def find_record(visit: Visit, typed: str) -> Record:
    """By its ID or the start of it. Aliases and discarded records are found too, by those who could see them."""
    found = visit.db.scalars(select(Record).where(with_id(RECORDS.c.id, typed), _known(visit)).limit(2)).all()
    if not found:
        raise not_found(typed)
    if len(found) > 1:
        raise BadInput(f"More than one record's ID starts with {typed}; type more of it.")
    return found[0]


def follow_aliases(visit: Visit, record: Record, typed: str) -> Record:
    """To the survivor of any chain of merges, which may itself be deleted."""
    while record.successor_key is not None:
        record = visit.db.get_one(Record, record.successor_key)
    if visit.db.scalar(select(RECORDS.c.key).where(RECORDS.c.key == record.key, _known(visit))) is None:
        raise not_found(typed)
    return record


def find_work(visit: Visit, typed: str) -> Work:
    """For an action. An alias is not followed, lest `delete LOSER` should delete the survivor."""
    record = find_record(visit, typed)
    work = work_of(visit, record.key)
    if work.current or work.copy:
        return work
    if record.successor_key is not None:
        raise Refused(
            f"{record.id} was merged into {follow_aliases(visit, record, typed).id}; use that, or unmerge it."
        )
    raise Refused(f"{record.id} has been deleted.") if record.alias else not_found(typed)


def work_of(visit: Visit, record_key: int) -> Work:
    found = works_of(visit, [record_key]).get(record_key)
    return found or Work(visit, visit.db.get_one(Record, record_key))


def unseen_work(visit: Visit, record_key: int) -> Work:
    """For what the desk does by itself, to records that the actor may not see."""
    return work_of(visit.by(SYSTEM), record_key)


def works_of(visit: Visit, record_keys: Collection[int]) -> dict[int, Work]:
    sight = visit.sight
    rows = select(Record, Version, sight.visible).select_from(sight.joined)
    works: dict[int, Work] = {}
    chosen = rows.where(VERSIONS.c.record_key.in_(record_keys), VERSIONS.c.slot.is_not(None))
    for record, version, visible in visit.db.execute(chosen):
        work = works.get(record.key) or works.setdefault(record.key, Work(visit, record))
        if version.slot != PENDING:
            work.current = version if visible else None
        elif visible:
            work.copy = version
        else:
            work.unseen_copy = version
    return works


def _known(visit: Visit) -> Condition:
    return exists().where(VERSIONS.c.record_key == RECORDS.c.key, visit.sight.known).correlate(RECORDS)
