"""Bringing an earlier state of a record back as a draft."""

from sqlalchemy import select

from editdesk.desk.content import store_values
from editdesk.desk.editing import change_copy, descriptive_changes, edit
from editdesk.desk.history import state_at
from editdesk.desk.review import make_draft
from editdesk.desk.seat import Seat, refuse
from editdesk.desk.viewing import view_of
from editdesk.desk.work import Work, find_record, find_work
from editdesk.model.errors import Refused
from editdesk.model.lifecycle import DRAFTING, Phase, VersionState
from editdesk.model.permissions import why_not_add
from editdesk.model.views import EventView, RecordView
from editdesk.store.tables import DISCARDED, PENDING, VERSIONS, Version

BRING_BACK = "bring-back"


def bring_back(seat: Seat, event: EventView) -> RecordView:
    """The descriptive fields as that event of the history left them. Who may see the record stays as it is."""
    if event.record_id is None:
        raise Refused("That step is about no record, so there is nothing to bring back.")
    with seat.writing() as visit:
        refuse(why_not_add(visit.person))
        values, record = state_at(visit, event), find_record(visit, event.record_id)
        only_version = visit.db.scalar(select(Version).where(VERSIONS.c.record_key == record.key))
        if (
            record.phase == Phase.CONCEPT
            and not record.successor_key
            and only_version
            and only_version.state == DISCARDED
        ):
            if record.lifecycle not in DRAFTING:
                raise Refused(f"It was discarded while {record.lifecycle}; deposit it again.")
            work = Work(visit, record)
            undiscard(work, only_version, BRING_BACK)
        else:
            work = find_work(visit, record.id)
            edit.step(work)
        change_copy(work, descriptive_changes(values), BRING_BACK)
        return view_of(work, work.draft)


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
