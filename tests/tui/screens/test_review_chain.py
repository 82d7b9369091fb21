"""The chain that is shown is the one that the copy will follow, whoever looks."""

import re

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.reading import records
from editdesk.desk.workflow import delete_and_archive, review
from editdesk.model.settings import Workflow
from editdesk.model.workflow.review import Progress
from tests.cli.running import run
from tests.tui.screens.editor.steps import opened


def chain_for(drive, session, record_id):
    """As the editor's side pane has it."""
    return " ".join(re.findall(r"[✓○] [a-z]+\b", opened(drive, session, record_id).text))


def test_an_admin_sees_the_chain_of_the_records_institution(desk, drive):
    record_id = desk.submitted(by="operator")
    assert chain_for(drive, desk.admin, record_id) == "✓ contributor ○ editor"
    assert chain_for(drive, desk.outsider, record_id) == "✓ contributor ○ editor"
    drive(desk.admin).sees("✓ contributor ─ ○ editor").does_not_see("○ cataloger")
    assert re.search(r"Waits for +editor\n", run(desk, "show", record_id).out)


def test_a_role_that_only_the_records_institution_has_is_shown(desk, drive):
    people.add_adder(desk.admin, "east_admin", "coordinator", "EAST", grant=["admin"])
    record_id = desk.submitted()
    assert chain_for(drive, desk.session("east_admin"), record_id) == "✓ contributor ○ editor ○ cataloger"
    assert re.search(r"Waits for +editor, then cataloger\n", run(desk, "show", record_id, who="east_admin").out)


@pytest.mark.parametrize("reader", ["student", "admin"])
def test_a_students_draft_waits_for_an_instructor_whoever_looks(desk, drive, reader):
    assert chain_for(drive, desk.session(reader), desk.draft(by="student")) == "○ instructor ○ editor ○ cataloger"


def test_what_no_junior_may_claim_waits_for_a_coordinator(desk, drive):
    people.add_adder(desk.admin, "pupil", "student", "EAST")
    assert chain_for(drive, desk.admin, desk.submitted(by="pupil")) == "✓ student ○ coordinator"
    deleted = desk.live("Elm")
    delete_and_archive.delete(desk.admin, deleted)
    assert chain_for(drive, desk.admin, deleted) == "○ coordinator"


def test_the_simple_workflow_waits_for_nobody(desk, drive):
    desk.configure(workflow=Workflow.SIMPLE)
    assert chain_for(drive, desk.admin, desk.draft()) == "○ live"


@pytest.mark.parametrize("by", ["student", "instructor", "contributor", "editor", "cataloger", "operator", "outsider"])
def test_the_roles_that_are_named_take_the_copy_to_the_end(desk, by):
    record_id = desk.submitted(by=by)
    adders = {"editor": "outsider"} if by == "operator" else {}
    awaited = list(records.show(desk.admin, record_id).awaited)
    while awaited:
        role = awaited.pop(0)
        signer = desk.session(adders.get(role, role.value))
        review.submit(signer, review.claim(signer, record_id).id)
        assert list(records.show(desk.admin, record_id).awaited) == awaited
    assert records.show(desk.admin, record_id).pending.progress is Progress.ALL_DONE
