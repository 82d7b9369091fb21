"""Who may see which records and have which files: where embargoes, confidentiality and visibility are enforced."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from sqlalchemy import (
    ColumnElement,
    FromClause,
    Text,
    and_,
    case,
    exists,
    false,
    literal_column,
    or_,
    true,
    type_coerce,
)

from editdesk.model.files.details import CLOSED, OPEN
from editdesk.model.settings import Workflow
from editdesk.model.workflow.accounts import Person, Right, Role
from editdesk.model.workflow.lifecycle import PHASE_RIGHTS, Area, Lifecycle, Phase, VersionState
from editdesk.model.workflow.permissions import STOP_IGNORING, Action
from editdesk.model.workflow.review import CHECKS_DEPOSITS, Progress, Source
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import CURRENT, DISCARDED, FILE_GUARDS, FILES, PENDING, RECORDS, VERSIONS

Condition = ColumnElement[bool]
_GUARD = FILE_GUARDS.alias("guard")


@dataclass(frozen=True)
class Viewer:
    person: Person
    workflow: Workflow
    today: str
    """In the desk's time zone."""


class VisibilityFilters:
    """SQL conditions for what one viewer may see, on `joined`: a version (`v`) with its record (`r`).

    Every read is built on one of them. Each includes the conditions that it rests on.
    """

    def __init__(self, viewer: Viewer, records: FromClause = RECORDS, versions: FromClause = VERSIONS) -> None:
        self._viewer, self._person = viewer, viewer.person
        self.records, self.versions = records, versions
        self.joined = versions.join(records, records.c.key == versions.c.record_key)
        self.events = EVENTS.join(self.joined, EVENTS.c.version_key == versions.c.key)
        record, version = self.r, self.v = records.c, versions.c
        # Written into the SQL, so that the partial indexes apply.
        self.pending: Condition = version.slot == literal_column(f"'{PENDING}'")
        self.current: Condition = version.slot == literal_column(f"'{CURRENT}'")

        self.record = self._record_rule()
        """The viewer may see the record, whatever its versions. Notices use this."""
        self.known = and_(self.record, self._version_rule())
        """The viewer may see the version, or could before it was discarded, deleted or merged."""
        self.visible = and_(self.known, version.state != DISCARDED, or_(~record.alias, version.state == "draft"))
        self.listed = and_(self.visible, version.slot.is_not(None))
        """It is visible, and is a pending copy or a current version."""

    @property
    def embargoed(self) -> Condition:
        """For a pending copy, the later of the live and the proposed dates counts."""
        live, proposed, today = self.r.embargo_until, self.v.embargo_until, self._viewer.today
        return or_(
            and_(live.is_not(None), live > today),
            and_(self._proposes, proposed.is_not(None), proposed > today),
        )

    @property
    def with_author(self) -> Condition:
        until = self.v.with_author_until
        return and_(until.is_not(None), until > self._viewer.today)

    @property
    def retired(self) -> Condition:
        """Whether a listed version is deleted, withdrawn, archived or destructed."""
        record = self.r
        ended = (record.phase == Phase.ARCHIVE.value, record.lifecycle == Lifecycle.DESTRUCTED.value)
        return or_(record.alias, self.v.state == VersionState.WITHDRAWN.value, and_(self.current, or_(*ended)))

    @property
    def area(self) -> ColumnElement[str]:
        return case(
            (self.retired, Area.RETIRED.value),
            (self.v.progress == Progress.DRAFT.value, Area.DRAFTS.value),
            (self.pending, Area.REVIEW.value),
            else_=Area.LIVE.value,
        )

    def searchable(self, embargoed_too: bool = False) -> Condition:
        entitled = true() if self._person.is_admin else self.among(self.r.modify_list)
        return and_(self.listed, or_(~self.embargoed, entitled) if embargoed_too else ~self.embargoed)

    @property
    def comparable(self) -> Condition:
        """What may be named as a duplicate or a child. Only staff are told so of others' embargoed records."""
        return self.listed if self._person.is_staff else self.searchable(embargoed_too=True)

    @property
    def all_files(self) -> Condition:
        """Whether the record's guards let the viewer have all of the version's files."""
        return self._files(even_under_embargo=false())

    @cached_property
    def file_by_record(self) -> Condition:
        """The same for a row of FILES. Under embargo, a copy's owner still gets its new files."""
        return self._files(even_under_embargo=and_(self._owns_copy, FILES.c.fresh))

    @cached_property
    def file_by_itself(self) -> Condition:
        """Whether a row of FILES is open to the viewer by its own access, whatever the record's guards."""
        return or_(self.closed_files, and_(~self.taken_down, self.file_by_access))

    @cached_property
    def file(self) -> Condition:
        """Whether the viewer may have a row of FILES."""
        return and_(self.file_by_record, self.file_by_itself)

    @cached_property
    def file_by_access(self) -> Condition:
        """Whether the access and the embargo of a row of FILES let the viewer in. A takedown is not asked about.

        The record's guard on those bytes holds in every version, and a pending copy's stricter proposal holds in that
        copy too, though not against its owner.
        """
        brought_or_checks = and_(self._owns_copy, FILES.c.fresh, or_(self._is_me(FILES.c.attached_by), self.checks))
        guard_decides = and_(self._has_guard(_GUARD.c.access.is_not(None)), or_(~self._proposes, self._owns_copy))
        by_guards = and_(~self._has_guard(self.shuts_out(_GUARD)), or_(~self.shuts_out(FILES), guard_decides))
        return or_(self.closed_files, brought_or_checks, by_guards)

    @cached_property
    def taken_down(self) -> Condition:
        """For a row of FILES."""
        return self._has_guard(_GUARD.c.taken_down)

    @cached_property
    def open_file(self) -> Condition:
        """Whether everyone may have a row of FILES, or may once its pending copy is committed. Use it with `file`."""
        record = self.r
        return and_(
            case((self._proposes, self.v.visibility), else_=record.visibility) == "public",
            ~or_(self.embargoed, self.retired, record.confidential, self.taken_down),
            ~self._in_force(FILES),
        )

    @cached_property
    def closed_files(self) -> Condition:
        """Whether the viewer is one of those to whom the record's closed files go."""
        if self._person.is_admin:
            return true()
        by_right = self._is_ours(self.r.institution) if self._person.has(Right.CLOSED_FILES) else false()
        return or_(self._is_me(self.r.depositor), by_right)

    @cached_property
    def checks(self) -> Condition:
        """Whether the viewer has claimed the record's first pending copy, in a role that checks deposits."""
        if self._person.role not in CHECKS_DEPOSITS:
            return false()
        is_deposit = (self.r.phase == Phase.CONCEPT.value, self.v.progress != Progress.DRAFT.value)
        return and_(self._owns_copy, *is_deposit, self.v.files_kept_from_reviewer.is_(None))

    def shuts_out(self, guarded: FromClause) -> Condition:
        """Whether the access of a row of FILES or FILE_GUARDS keeps the viewer out, but for `closed_files`."""
        return and_(self._in_force(guarded), or_(guarded.c.access == CLOSED, ~self._member))

    @property
    def insider(self) -> Condition:
        """Whether the viewer may know that the record was once confidential."""
        if self._person.has(Right.DEDUPE):
            return true()
        return or_(self.r.promoted_event.is_(None), self.among(self.r.insiders))

    @property
    def event(self) -> Condition:
        """Whether the viewer may read a row of EVENTS, selected from `events`."""
        if self._person.is_guest:
            return false()
        readable = and_(self.known, or_(self.insider, EVENTS.c.key > self.r.promoted_event))
        return readable if self._person.is_staff else and_(readable, self._depositor_may_follow)

    @property
    def _depositor_may_follow(self) -> Condition:
        """The versions of their own records that they have worked on, but not what is said of their issues."""
        theirs = or_(self._is_me(self.r.depositor), self._is_me(self.v.author), self.among(self.r.modify_list))
        own = EVENTS.alias("own_event")
        on_this_version = (own.c.record_key == self.r.key, own.c.version_key == self.v.key)
        worked_on = exists().where(*on_this_version, own.c.actor == self._person.name).correlate_except(own)
        return and_(theirs, worked_on, EVENTS.c.action.not_in((Action.IGNORE.value, STOP_IGNORING)))

    def draft_or_live(self) -> Condition:
        """One copy of each record: the pending one where the viewer sees it, else the current version."""
        copy = VisibilityFilters(self._viewer, self.records, VERSIONS.alias())
        overlaid = exists().where(copy.v.record_key == self.r.key, copy.pending, copy.visible)
        return and_(self.listed, or_(self.pending, ~overlaid.correlate_except(copy.versions)))

    def among(self, parties: ColumnElement[Any]) -> Condition:
        listed = type_coerce(parties, Text)
        return or_(false(), *(listed.contains(f'"{party}"', autoescape=True) for party in self._person.parties))

    def _is_me(self, adder: ColumnElement[Any]) -> Condition:
        # Never NULL, so that these conditions can be negated.
        return false() if self._person.is_guest else and_(adder.is_not(None), adder == self._person.name)

    def _record_rule(self) -> Condition:
        person, record = self._person, self.r
        if person.is_admin:
            return true()
        depositor = self._is_me(record.depositor)
        on_a_list = (self.among(parties) for parties in (record.view_list, record.modify_list, record.promote_list))
        return and_(
            or_(false(), *(record.phase == phase.value for phase, right in PHASE_RIGHTS.items() if person.has(right))),
            or_(record.visibility != "restricted", depositor),
            true() if person.has(Right.DEDUPE) else or_(~record.confidential, depositor, *on_a_list),
        )

    def _version_rule(self) -> Condition:
        person, version = self._person, self.v
        if person.is_admin:
            return true()
        committed = and_(
            or_(version.state == VersionState.PUBLISHED.value, version.state == VersionState.WITHDRAWN.value),
            or_(self.insider, version.number >= self.r.promoted_version),
        )
        if not person.has(Right.PHASE_CONCEPT):
            return committed
        by_workflow = self._workflow_rule(self._is_ours(self.copy_institution))
        return or_(committed, and_(by_workflow, or_(version.visibility != "restricted", self._is_me(self.r.depositor))))

    @property
    def copy_institution(self) -> ColumnElement[Any]:
        """The copy of a deleted record is the record's, though format 1 stores the deleter's institution in it."""
        return case((self.v.source == Source.DELETED.value, self.r.institution), else_=self.v.institution)

    @property
    def by_workflow(self) -> Condition:
        """A rough filter on pending copies, which the queue's index answers by itself. Use it with `visible`."""
        return self._workflow_rule(or_(self._is_ours(self.v.institution), self.v.progress == Progress.INACTIVE.value))

    def _is_ours(self, institution: ColumnElement[Any]) -> Condition:
        return or_(institution.is_(None), institution == self._person.institution)

    def _workflow_rule(self, ours: Condition) -> Condition:
        person, version = self._person, self.v
        if person.is_admin:
            return true()
        is_draft = version.progress == Progress.DRAFT.value
        if not person.is_staff:
            return and_(self._is_me(version.author), or_(~is_draft, self._is_me(version.owner)))
        reviews = person.role is not Role.STUDENT or self._viewer.workflow is Workflow.SIMPLE
        return or_(
            self._is_me(version.owner),
            and_(is_draft, ours) if person.role is Role.COORDINATOR else false(),
            and_(~is_draft, or_(self._is_me(version.author), ours if reviews else false())),
        )

    @property
    def _owns_copy(self) -> Condition:
        return and_(self.v.state == VersionState.DRAFT.value, self._is_me(self.v.owner))

    @property
    def _proposes(self) -> Condition:
        return or_(self.v.state == VersionState.DRAFT.value, self.v.state == DISCARDED)

    @property
    def _member(self) -> Condition:
        record = self.r
        return (
            false() if self._person.is_guest else or_(self._is_me(record.depositor), self._is_ours(record.institution))
        )

    def _in_force(self, guarded: FromClause) -> Condition:
        access, until = guarded.c.access, guarded.c.embargo_until
        return and_(access != OPEN, or_(until.is_(None), until > self._viewer.today))

    def _has_guard(self, condition: Condition) -> Condition:
        on_these_bytes = (_GUARD.c.record_key == self.r.key, _GUARD.c.sha256 == FILES.c.sha256)
        return exists().where(*on_these_bytes, condition).correlate_except(_GUARD)

    def _files(self, even_under_embargo: Condition) -> Condition:
        person, record, version = self._person, self.r, self.v
        if person.is_admin:
            return self.known
        depositor = self._is_me(record.depositor)
        for_members = or_(record.visibility == "institution", and_(self._proposes, version.visibility == "institution"))
        return and_(
            self.known,
            version.state != VersionState.WITHDRAWN.value,
            or_(~for_members, self._member),
            or_(~self.embargoed, depositor, even_under_embargo),
        )


@lru_cache(maxsize=64)
def filters_for(viewer: Viewer) -> VisibilityFilters:
    return VisibilityFilters(viewer)


@lru_cache(maxsize=64)
def filters_for_other_record(viewer: Viewer) -> VisibilityFilters:
    """For the other record, in a statement about two."""
    return VisibilityFilters(viewer, RECORDS.alias("other_record"), VERSIONS.alias("other_version"))


def desk_event_visible(person: Person) -> Condition:
    """For events about people and about the desk as a whole."""
    if not person.is_staff:
        return false()
    overseen = true() if person.is_admin else EVENTS.c.actor == person.name
    if person.role is Role.COORDINATOR:
        overseen = or_(overseen, EVENTS.c.institution == person.institution)
    return and_(EVENTS.c.record_key.is_(None), overseen)


def batch_seen(filters: VisibilityFilters, name: str) -> Condition:
    """For a row of BATCHES: that adder's own, and those in which they can see a change."""
    seen = exists().select_from(filters.events).where(EVENTS.c.batch_key == BATCHES.c.key, filters.event)
    return or_(BATCHES.c.actor == name, seen.correlate(BATCHES))
