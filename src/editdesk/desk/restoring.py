"""Bringing an earlier state of a record back as a draft."""

from collections.abc import Sequence

from sqlalchemy import select

from editdesk.desk.content import open_copy, store_values
from editdesk.desk.editing import change_copy, descriptive_changes, edit
from editdesk.desk.finding import find_record, find_work
from editdesk.desk.history import state_at
from editdesk.desk.journal import log_event
from editdesk.desk.review import make_draft
from editdesk.desk.seat import Seat, refuse
from editdesk.desk.vetting import check_disclosable
from editdesk.desk.viewing import view_of
from editdesk.desk.work import Work
from editdesk.model.errors import Refused
from editdesk.model.lifecycle import DRAFTING, Phase, VersionState
from editdesk.model.people import Right
from editdesk.model.permissions import why_lacking, why_not_add, why_not_modify
from editdesk.model.review import Source
from editdesk.model.views import EventView, RecordView
from editdesk.store.objects import Version
from editdesk.store.tables.records import DISCARDED, PENDING, VERSIONS

BRING_BACK = "bring-back"


def bring_back(seat: Seat, event: EventView) -> RecordView:
    """The descriptive fields as that event of the history left them. Who may see the record stays as it is."""
    if event.record_id is None:
        raise Refused("That step is about no record, so there is nothing to bring back.")
    with seat.writing() as visit:
        refuse(why_not_add(visit.person))
        values, record = state_at(visit, event), find_record(visit, event.record_id)
        if int(event.cursor[0]) <= (record.promoted_event or 0):
            check_disclosable(Work(visit, record))
        versions = visit.db.objects.scalars(
            select(Version).where(VERSIONS.c.record_key == record.key).order_by(VERSIONS.c.key)
        ).all()
        if record.successor_key is None and not any(version.slot for version in versions):
            work = Work(visit, record)
            _revive(work, versions)
        else:
            work = find_work(visit, record.id)
            edit.step(work)
        change_copy(work, descriptive_changes(values), BRING_BACK)
        return view_of(work, work.draft)


def _revive(work: Work, versions: Sequence[Version]) -> None:
    """A record with nothing left in the catalogue or the queue: discarded, or deleted and then discarded."""
    record, person = work.record, work.visit.person
    if record.phase == Phase.CONCEPT:
        if record.lifecycle not in DRAFTING:
            raise Refused(f"It was discarded while {record.lifecycle}; deposit it again.")
        undiscard(work, versions[0], BRING_BACK)
        return
    refuse(why_lacking(person, Right.DELETE) or why_not_modify(work.situation))
    last_live = next(version for version in reversed(versions) if version.state != DISCARDED)
    copy = open_copy(work, last_live, Source.DELETED)
    log_event(work.visit, BRING_BACK, copy, {}, work.state(copy))


def undiscard(work: Work, version: Version, action: str, as_draft: bool = True) -> None:
    person = work.visit.person
    if version.institution not in (None, person.institution) and not person.is_admin:
        raise Refused(f"Only the adders of {version.institution} can bring it back.")
    with work.logging(action, version):
        version.state, version.slot, work.copy = VersionState.DRAFT, PENDING, version
        if as_draft:
            make_draft(work, person)
        else:
            version.owner = version.claimed_at = None
        store_values(work, version, version.content)
