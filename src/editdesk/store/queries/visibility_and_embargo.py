"""Who may see which records and have which files: where embargoes, confidentiality and visibility are enforced."""

from dataclasses import dataclass
from functools import lru_cache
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

from editdesk.model.settings import Workflow
from editdesk.model.workflow.accounts import Person, Right, Role
from editdesk.model.workflow.lifecycle import PHASE_RIGHTS, Area, Lifecycle, Phase, VersionState
from editdesk.model.workflow.review import Progress, Source
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import CURRENT, DISCARDED, FILES, PENDING, RECORDS, VERSIONS

Condition = ColumnElement[bool]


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
            and_(self.v.state.in_(("draft", DISCARDED)), proposed.is_not(None), proposed > today),
        )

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
    def all_files(self) -> Condition:
        """Whether the viewer may have all of the version's files."""
        return self._files(even_under_embargo=false())

    @property
    def file(self) -> Condition:
        """Whether the viewer may have a row of FILES. Under embargo, a copy's owner still gets its new files."""
        return self._files(even_under_embargo=and_(self.pending, self._is_me(self.v.owner), FILES.c.fresh))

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
        return and_(self.known, or_(self.insider, EVENTS.c.key > self.r.promoted_event))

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
        reviews = person.role is not Role.STUDENT or self._viewer.workflow is Workflow.SIMPLE
        return or_(
            self._is_me(version.owner),
            and_(is_draft, ours) if person.role is Role.COORDINATOR else false(),
            and_(~is_draft, or_(self._is_me(version.author), ours if reviews else false())),
        )

    def _files(self, even_under_embargo: Condition) -> Condition:
        person, record, version = self._person, self.r, self.v
        if person.is_admin:
            return self.known
        depositor = self._is_me(record.depositor)
        member: Condition = false()
        if not person.is_guest:
            member = or_(depositor, self._is_ours(record.institution))
        proposes = version.state.in_(("draft", DISCARDED))
        for_members = or_(record.visibility == "institution", and_(proposes, version.visibility == "institution"))
        return and_(
            self.known,
            version.state != VersionState.WITHDRAWN.value,
            or_(~for_members, member),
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
    if person.is_guest:
        return false()
    overseen = true() if person.is_admin else EVENTS.c.actor == person.name
    if person.role is Role.COORDINATOR:
        overseen = or_(overseen, EVENTS.c.institution == person.institution)
    return and_(EVENTS.c.record_key.is_(None), overseen)


def batch_seen(filters: VisibilityFilters, name: str) -> Condition:
    """For a row of BATCHES: that adder's own, and those in which they can see a change."""
    seen = exists().select_from(filters.events).where(EVENTS.c.batch_key == BATCHES.c.key, filters.event)
    return or_(BATCHES.c.actor == name, seen.correlate(BATCHES))
