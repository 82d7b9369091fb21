"""A record loaded for one person, and the steps of every change to it: ask the model, change, log the event."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from editdesk.desk.core.event_log import State, log_event
from editdesk.desk.core.notices import notify
from editdesk.desk.core.row_values import (
    file_label,
    file_states,
    file_views,
    lists_of,
    pending_of,
    registry_status_of,
    values_of,
)
from editdesk.desk.core.session import UserTransaction, refuse
from editdesk.model.errors import NotFound, Refused
from editdesk.model.files.states import FILE_DETAILS
from editdesk.model.metadata.fields import Values, title_of
from editdesk.model.results.views import FileView
from editdesk.model.workflow.access import Audience
from editdesk.model.workflow.accounts import Person
from editdesk.model.workflow.lifecycle import INGESTING, PHASE_ON_REACHING, Lifecycle, Phase, why_not_move
from editdesk.model.workflow.permissions import Action, Situation, why_not
from editdesk.store.queries.files import HeldFile, files_of, held_files, seen_files, uploads_of
from editdesk.store.queries.records import (
    HistoryRow,
    children_of,
    histories,
    holds_for,
    merged_into,
    next_version_numbers,
    visible_versions,
)
from editdesk.store.tables.records import DISCARDED, File, FileGuard, Record, Upload, Version


@dataclass
class LoadedRecord:
    tx: UserTransaction
    record: Record
    current: Version | None = None
    """Its current version, if this person may see it. `live` is the same, but raises if there is none."""
    copy: Version | None = None
    """Its pending copy, if this person may see it. `draft` is the same, but raises if there is none."""
    unseen_copy: Version | None = None
    faultless: Values | None = None
    """The values that last passed validation, of which one action may ask several times."""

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
    def listed(self) -> list[Version]:
        """Its current version and its pending copy, as far as this person sees them."""
        return [version for version in (self.current, self.copy) if version]

    def listed_with(self, version_key: int) -> Version:
        return self.copy if self.copy and self.copy.key == version_key else self.live

    @property
    def values(self) -> Values:
        return values_of(self.record, self.draft_or_live)

    @property
    def audiences(self) -> list[Audience]:
        """Who may see it as it is live, and as its pending copy proposes."""
        record, listed, archived = self.record, lists_of(self.record).everyone, self.record.phase == Phase.ARCHIVE
        found = (Audience.of(values_of(record, one), self.tx.today, archived) for one in self.listed)
        return [
            replace(one, depositor=record.depositor, institution=record.institution, listed=listed) for one in found
        ]

    @property
    def situation(self) -> Situation:
        """The facts from which the model decides what this person may do."""
        tx, record, unseen = self.tx, self.record, self.unseen_copy
        pending = pending_of(record, self.copy, tx.today) if self.copy else None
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
            institution=record.institution,
            authority=record.authority,
            lists=lists_of(record),
            pending=pending if pending is None or tx.person.is_staff else replace(pending, parked_for=None),
            unseen_holder=(unseen.owner or unseen.author) if unseen else None,
            in_bulk=tx.bulk_work is not None,
        )

    @property
    def is_secret(self) -> bool:
        visibilities = (self.record.visibility, self.copy and self.copy.visibility)
        return self.record.confidential or "restricted" in visibilities

    def why_not(self, action: Action) -> str | None:
        return why_not(action, self.situation)

    def require(self, action: Action) -> None:
        refuse(self.why_not(action))

    @contextmanager
    def doing(self, action: Action, note: str | None = None) -> Iterator[Version]:
        """Refuse an action on the pending copy if it is not allowed, and otherwise log what is changed inside."""
        self.require(action)
        with self.logging(action, self.draft, note) as copy:
            yield copy

    @contextmanager
    def logging(self, action: str, version: Version, note: str | None = None) -> Iterator[Version]:
        before = self.state(version)
        yield version
        log_event(self.tx, action, version, before, self.state(version), note)

    def state(self, version: Version) -> State:
        """What an event compares, before and after a change."""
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
        files = self.files(version)
        return state | {
            "values": values_of(record, version),
            "files": [file_label(file) for file in files],
            FILE_DETAILS: file_states(files),
            "version": f"{version.number} ({version.state})",
            "owner": version.owner,
            "progress": version.progress,
            "with_author_until": version.with_author_until,
        }

    def move_to(self, status: Lifecycle) -> None:
        refuse(why_not_move(Lifecycle(self.record.lifecycle), status))
        self.record.lifecycle = status
        self.record.phase = PHASE_ON_REACHING.get(status, self.record.phase)

    def files(self, version: Version) -> Sequence[File]:
        """All of a version's files, including any that this person may not have."""
        return files_of(self.tx.db, version)

    def add_file(self, file: File) -> None:
        self.tx.db.add(file)

    def has_files(self, version: Version) -> bool:
        """Files count even if this person may not have them, or if they still wait for ingest."""
        waiting = self.record.lifecycle in INGESTING and self.uploads()
        return bool(waiting or self.files(version))

    def seen_files(self, version: Version) -> list[File]:
        return seen_files(self.tx.db, self.tx.filters, [version.key])[version.key]

    def held_files(self, version: Version) -> list[HeldFile]:
        """The files that this person may have, and those withheld by the file's own access and not the record's."""
        return self.held_in([version])[version.key]

    def held_in(self, versions: Collection[Version]) -> dict[int, list[HeldFile]]:
        """`held_files` of several versions, by version key."""
        return held_files(self.tx.db, self.tx.filters, [version.key for version in versions])

    def guard_row(self, sha256: str) -> FileGuard:
        """The row of its guard on these bytes, which is added if there is none."""
        if (row := self.tx.db.get(FileGuard, (self.record.key, sha256))) is None:
            row = self._new_guard_row(sha256)
            self.tx.db.flush()
        return row

    def _new_guard_row(self, sha256: str) -> FileGuard:
        self.tx.db.add(row := FileGuard(record_key=self.record.key, sha256=sha256))
        return row

    def uploads(self) -> Sequence[Upload]:
        return uploads_of(self.tx.db, self.record.key)

    def file_views(self, version: Version) -> tuple[FileView, ...]:
        return file_views(self.held_files(version), version)

    @property
    def checks_deposit(self) -> bool:
        """Whether this person has claimed its first pending copy, in a role that checks deposits."""
        return self.copy is not None and holds_for(self.tx.db, self.tx.filters, self.copy, self.tx.filters.checks)

    def version(self, number: int) -> Version:
        found = visible_versions(self.tx.db, self.tx.filters, self.record, number) if 0 < number < 2**31 else ()
        if not found:
            raise NotFound(f"{self.record.id} has no version {number}; see its history.")
        return found[0][0]

    def take_version_number(self) -> int:
        """The next number, for a version that the caller adds at once."""
        return next_version_numbers(self.tx.db, [self.record.key])[self.record.key]

    def history(self) -> Sequence[HistoryRow]:
        """All its events, oldest first, including any that this person may not read."""
        return histories(self.tx.db, [self.record.key])[self.record.key]

    def children(self) -> Sequence[Record]:
        """All of them, including any that this person may not see."""
        return children_of(self.tx.db, self.record)

    def has_absorbed_others(self) -> bool:
        """Whether a record has been merged into it."""
        return len(merged_into(self.tx.db, self.record.key)) > 1

    def seen_by(self, person: Person, version: Version) -> bool:
        filters = self.tx.by(person).filters
        return holds_for(self.tx.db, filters, version, filters.visible)

    def notify(self, recipients: Iterable[str | None], kind: str, text: str) -> None:
        others = (name for name in recipients if name != self.tx.person.name)
        # Not a revision's title, since the recipient may see only what is live.
        title = title_of((self.current or self.draft).content)
        notify(self.tx, others, kind, text, title=title, record_key=self.record.key, secret=self.is_secret)
