"""The parked copy of a deleted record keeps the record's institution and guards."""

import io
import json

import pytest

from editdesk.desk import access, committing, deleting, editing, files, inbox, listing, records, review
from editdesk.model.errors import NotFound, Refused
from editdesk.model.people import Workflow
from editdesk.model.views import Tombstone
from tests.server.helpers import tamper
from tests.support import carried

OPENING = {"embargo_until": "", "visibility": "public"}


@pytest.fixture
def thesis(desk):
    """Of EAST, and deleted by the admin, who is of MAIN."""
    guards = {"visibility": "institution", "embargo_until": "2032-01-01"}
    record_id = desk.live("Tides", "east_coordinator", [carried()], **guards)
    deleting.delete(desk.admin, record_id)
    return record_id


def as_format_1_stored_it(desk, **columns):
    settings = ", ".join(f"{name} = {value}" for name, value in {"institution": "'MAIN'", **columns}.items())
    tamper(desk, f"UPDATE version SET {settings} WHERE source = 'deleted'")


def guest_gets_the_file(desk, record_id):
    try:
        return bool(files.download(desk.guest, record_id, "paper.pdf", io.BytesIO()))
    except NotFound:
        return False


@pytest.mark.parametrize("stored_earlier", [False, True])
@pytest.mark.parametrize(("workflow", "actor"), [(Workflow.REVIEWED, "coordinator"), (Workflow.SIMPLE, "student")])
def test_the_deleters_institution_gains_nothing(desk, thesis, stored_earlier, workflow, actor):
    if stored_earlier:
        as_format_1_stored_it(desk)
    desk.configure(workflow=workflow)
    seat = desk.seat(actor)
    assert listing.queue(seat) == []
    for step in (review.claim, editing.edit, committing.commit, editing.discard):
        with pytest.raises(Refused):
            step(seat, thesis)
    assert isinstance(records.show(seat, thesis, pending=True), Tombstone)


@pytest.mark.parametrize("stored_earlier", [False, True])
def test_its_own_institution_restores_it_with_its_guards(desk, thesis, stored_earlier):
    if stored_earlier:
        as_format_1_stored_it(desk)
    (parked,) = listing.queue(desk.east_coordinator)
    assert (parked.id, parked.pending.institution) == (thesis, "EAST")
    committing.commit(desk.east_coordinator, review.claim(desk.east_coordinator, thesis).id)
    values = records.show(desk.guest, thesis).values
    assert (values["visibility"], values["embargo_until"]) == ("institution", "2032-01-01")
    assert not guest_gets_the_file(desk, thesis)


def test_the_depositor_is_told_of_the_deletion_and_of_the_restoring(desk, thesis):
    assert [(one.kind, one.title, one.sender) for one in inbox.inbox(desk.east_coordinator)] == [
        ("deleted", "Tides", "admin")
    ]
    committing.commit(desk.admin, thesis)
    assert inbox.inbox(desk.east_coordinator)[0].kind == "restored"


def test_a_colleague_may_restore_it_but_not_open_it(desk, thesis):
    desk.configure(workflow=Workflow.SIMPLE)
    review.claim(desk.outsider, thesis)
    for lifting in ({"embargo_until": ""}, {"visibility": "public"}):
        with pytest.raises(Refused, match="Only its depositor"):
            editing.save(desk.outsider, thesis, lifting)
    committing.commit(desk.outsider, thesis)
    assert not guest_gets_the_file(desk, thesis)


def test_its_depositor_may_open_it(desk, thesis):
    editing.save(desk.east_coordinator, review.claim(desk.east_coordinator, thesis).id, OPENING)
    committing.commit(desk.east_coordinator, thesis)
    assert guest_gets_the_file(desk, thesis)


def test_restoring_takes_a_place_on_the_modify_list(desk):
    record_id = desk.live(by="contributor")
    access.change_access(desk.contributor, record_id, remove=["modify:MAIN"])
    deleting.delete(desk.admin, record_id)
    with pytest.raises(Refused, match="modify list"):
        committing.commit(desk.coordinator, record_id)
    review.claim(desk.admin, record_id)
    with pytest.raises(Refused, match="modify list"):
        review.hand_over(desk.admin, record_id, "coordinator")


def test_a_stranger_who_had_claimed_it_already_cannot_go_on(desk, thesis):
    as_format_1_stored_it(desk, owner="'coordinator'", claimed_at="since")
    with pytest.raises(Refused, match="modify list"):
        editing.save(desk.coordinator, thesis, OPENING)
    with pytest.raises(Refused, match="modify list"):
        committing.commit(desk.coordinator, thesis)
    assert review.take_over(desk.east_coordinator, thesis).pending.owner == "east_coordinator"


def test_guards_that_were_taken_off_already_are_not_committed_by_a_colleague(desk, thesis):
    opened = json.dumps({"title": "Tides", "work_type": "article", "visibility": "public"})
    as_format_1_stored_it(desk, content=f"'{opened}'", visibility="'public'", embargo_until="NULL")
    desk.configure(workflow=Workflow.SIMPLE)
    with pytest.raises(Refused, match="as this copy would"):
        committing.commit(desk.outsider, thesis)


def test_a_deleter_from_elsewhere_can_take_it_back_but_not_open_it(desk):
    record_id = desk.live("Tides", "outsider", [carried()], embargo_until="2032-01-01")
    access.change_access(desk.outsider, record_id, add=["modify:coordinator"])
    deleting.delete(desk.coordinator, record_id)
    review.claim(desk.coordinator, record_id)
    with pytest.raises(Refused, match="Only its depositor"):
        editing.save(desk.coordinator, record_id, OPENING)
    committing.commit(desk.coordinator, record_id)
    assert records.show(desk.guest, record_id).values["embargo_until"] == "2032-01-01"
