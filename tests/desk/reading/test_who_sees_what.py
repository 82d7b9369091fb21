"""Each row of the table in docs/access.md, for each kind of reader."""

import io

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.reading import export, history, listing, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.desk.workflow import (
    access_lists,
    commit,
    create,
    delete_and_archive,
    edit,
    files,
    review,
    withdraw_and_correct,
)
from editdesk.model.errors import NotFound, Refused
from tests.support import carried

DEPOSITOR = "contributor"
ACADEMICS = {"ada": "MAIN", "eve": "EAST"}
"""They have the role depositor, and these records are not theirs."""
READERS = {"guest", "student", "editor", "outsider", DEPOSITOR, "coordinator", "east_coordinator", "operator", "admin"}
READERS |= ACADEMICS.keys()
OF_MAIN = {"student", "editor", DEPOSITOR, "coordinator", "admin"}
"""Its staff."""


@pytest.fixture(autouse=True)
def academics(desk):
    for name, institution in ACADEMICS.items():
        desk.add_depositor(name, institution)


def live(desk, **entries):
    return desk.live(files=[carried()], **entries)


def restricted(desk):
    return withdraw_and_correct.correct(desk.admin, live(desk), {"visibility": "restricted"}, "Sensitive.").id


def confidential_with_a_viewer(desk):
    record_id = live(desk, confidential="yes", authority=DEPOSITOR)
    return access_lists.change_access(desk.contributor, record_id, add=["view:outsider"]).record_id


def archived_with_an_archivist(desk):
    people.change_adder(desk.admin, "editor", grant=["phase-archive"])
    return delete_and_archive.archive(desk.admin, live(desk)).id


def suggestion_with_a_file(desk):
    record_id = review.claim(desk.admin, create.suggest(desk.guest, {"title": "Soil"}).id).id
    files.attach(desk.admin, record_id, carried())
    return review.release(desk.admin, record_id).id


SAME = None
ROWS = {
    # the record: who gets its metadata, its files, and finds it by query
    "public": (live, READERS, SAME, SAME),
    "institution": (lambda desk: live(desk, visibility="institution"), READERS, OF_MAIN | {"ada"}, SAME),
    "restricted": (restricted, {DEPOSITOR, "admin"}, SAME, SAME),
    "embargoed": (lambda desk: live(desk, embargo_until="2031-01-01"), READERS, {DEPOSITOR, "admin"}, set()),
    "withdrawn": (
        lambda desk: withdraw_and_correct.withdraw(desk.admin, live(desk), "Retracted.").id,
        READERS,
        {"admin"},
        SAME,
    ),
    "in development": (confidential_with_a_viewer, {DEPOSITOR, "outsider", "operator", "admin"}, SAME, SAME),
    "archived": (archived_with_an_archivist, {"editor", "admin"}, SAME, SAME),
    "draft": (lambda desk: desk.draft(files=[carried()]), {DEPOSITOR, "coordinator", "admin"}, SAME, SAME),
    "submitted": (lambda desk: desk.submitted(files=[carried()]), OF_MAIN - {"student"}, SAME, SAME),
    "submitted by a student": (lambda desk: desk.submitted(by="student", files=[carried()]), OF_MAIN, SAME, SAME),
    "submitted with no institution": (suggestion_with_a_file, READERS - {"guest", "student", *ACADEMICS}, SAME, SAME),
    "submitted by a depositor": (
        lambda desk: desk.submitted(by="ada", files=[carried()]),
        OF_MAIN - {"student"} | {"ada"},
        SAME,
        SAME,
    ),
    "confidential and embargoed": (
        lambda desk: live(desk, confidential="yes", authority="EAST", embargo_until="2031-01-01"),
        {DEPOSITOR, "outsider", "east_coordinator", "operator", "admin"},
        {DEPOSITOR, "admin"},
        set(),
    ),
}


def shown(session, record_id, **which):
    try:
        return records.show(session, record_id, **which)
    except NotFound:
        return None


def downloads(session, record_id, name="paper.pdf", **which):
    try:
        return files.download(session, record_id, name, io.BytesIO(), **which).size > 0
    except NotFound:
        return False


def exported(session):
    return sum(export.export(session, "ris", io.BytesIO(), "soil", pending).records for pending in (False, True))


@pytest.mark.parametrize("row", ROWS)
def test_row(desk, row):
    make, metadata, bytes_, found = ROWS[row]
    record_id = make(desk)
    sessions = {name: desk.session(name) for name in READERS}
    views = {name: shown(session, record_id) for name, session in sessions.items()}
    assert {name for name, view in views.items() if view} == metadata
    assert {name for name, view in views.items() if view and view.files} == (metadata if bytes_ is SAME else bytes_)
    assert {name for name, session in sessions.items() if downloads(session, record_id)} == (
        metadata if bytes_ is SAME else bytes_
    )
    finders = {
        name for name, session in sessions.items() if listing.search(session, "soil") or listing.queue(session, "soil")
    }
    assert (
        finders
        == {name for name, session in sessions.items() if exported(session)}
        == (metadata if found is SAME else found)
    )
    named_in_history = {
        name for name in metadata if "paper.pdf" in repr(history.history(sessions[name], HistoryFilter(record_id)))
    }
    assert named_in_history <= (metadata if bytes_ is SAME else bytes_)


def test_is_embargoed_finds_it_for_its_modify_list_and_admins(desk):
    live(desk, embargo_until="2031-01-01")
    assert {name for name in READERS if listing.search(desk.session(name), "is:embargoed")} == OF_MAIN
    assert {name for name in READERS if listing.embargoed_count(desk.session(name), "soil").number} == OF_MAIN


def test_an_embargo_ends_at_the_start_of_its_day_in_the_desks_time_zone_with_no_job_run(desk):
    desk.configure(time_zone="Asia/Tokyo")
    record_id = live(desk, embargo_until="2030-03-05")
    desk.clock.advance(hours=5, minutes=59)
    assert not downloads(desk.guest, record_id) and not listing.search(desk.guest)
    desk.clock.advance(minutes=1)
    assert downloads(desk.guest, record_id) and listing.search(desk.guest)


def test_under_embargo_the_owner_of_a_revision_gets_only_the_files_added_in_it(desk):
    record_id = live(desk, embargo_until="2031-01-01")
    edit.revise(desk.editor, record_id)
    assert [file.name for file in files.attach(desk.editor, record_id, carried("data.csv", "a,b")).files] == [
        "data.csv"
    ]
    assert not downloads(desk.editor, record_id, pending=True)
    assert not downloads(desk.coordinator, record_id, "data.csv", pending=True)
    commit.commit(desk.coordinator, review.submit(desk.editor, record_id).id)
    assert len(records.show(desk.contributor, record_id).files) == 2 and not downloads(
        desk.editor, record_id, "data.csv"
    )


def test_an_embargo_covers_every_version(desk):
    record_id = live(desk)
    edit.revise(desk.coordinator, record_id)
    edit.save(desk.coordinator, record_id, {"embargo_until": "2031-01-01"})
    assert downloads(desk.guest, record_id) and not downloads(desk.coordinator, record_id, pending=True)
    commit.commit(desk.coordinator, record_id)
    assert not downloads(desk.guest, record_id, number=1)


def test_a_pending_copy_is_guarded_by_the_stricter_of_the_live_and_the_proposed_values(desk):
    lifting, restricting = live(desk, embargo_until="2031-01-01"), desk.live("Peat")
    edit.revise(desk.contributor, lifting)
    edit.save(desk.contributor, lifting, {"embargo_until": ""})
    review.submit(desk.contributor, lifting)
    assert shown(desk.editor, lifting, pending=True).files == ()
    edit.revise(desk.admin, restricting)
    edit.save(desk.admin, restricting, {"visibility": "restricted"})
    review.submit(desk.admin, restricting)
    assert shown(desk.coordinator, restricting, pending=True) is None and shown(desk.guest, restricting)


@pytest.mark.parametrize("change", [{"embargo_until": "2030-06-01"}, {"embargo_until": ""}, {"visibility": "public"}])
def test_only_the_depositor_a_coordinator_or_an_admin_widens(desk, change):
    record_id = live(desk, embargo_until="2031-01-01", visibility="institution")
    edit.revise(desk.editor, record_id)
    with pytest.raises(Refused, match="Only its depositor"):
        edit.save(desk.editor, record_id, change)
    edit.save(desk.editor, record_id, {"embargo_until": "2032-01-01"})
    edit.save(desk.editor, record_id, {"embargo_until": "2031-01-01"})
    for name in (DEPOSITOR, "coordinator", "admin"):
        edit.discard(desk.admin, review.take_over(desk.admin, record_id).id)
        edit.revise(desk.session(name), record_id)
        assert edit.save(desk.session(name), record_id, change).values != records.show(desk.admin, record_id).values


def test_an_embargo_lasts_four_years_at_most_by_any_route(desk):
    assert desk.draft(embargo_until="2034-03-04")
    too_long = {"embargo_until": "2034-03-05"}
    for attempt in (
        lambda: desk.draft(**too_long),
        lambda: edit.save(desk.contributor, desk.draft(), too_long),
        lambda: withdraw_and_correct.correct(desk.admin, desk.live(), too_long, "Longer."),
    ):
        with pytest.raises(Refused, match="at most 4 years"):
            attempt()


def test_only_admins_set_or_lift_restricted(desk):
    with pytest.raises(Refused, match="Only an admin"):
        desk.draft(by="coordinator", visibility="restricted")
    record_id = edit.revise(desk.contributor, restricted(desk)).id
    with pytest.raises(Refused, match="Only an admin"):
        edit.save(desk.contributor, record_id, {"visibility": "public"})


def test_access_lists_change_at_once_and_only_by_those_entitled(desk):
    record_id = desk.live()
    with pytest.raises(Refused, match="Only its depositor"):
        access_lists.change_access(desk.coordinator, record_id, add=["modify:EAST"])
    lists = access_lists.change_access(desk.contributor, record_id, add=["modify:east"], remove=["modify:MAIN"]).lists
    assert lists.modify == ("EAST", DEPOSITOR)
    with pytest.raises(Refused, match="modify list"):
        edit.revise(desk.editor, record_id)
    assert edit.revise(desk.outsider, record_id).pending.owner == "outsider"


def test_whoever_is_taken_off_the_lists_loses_their_draft_too(desk):
    record_id = desk.live(confidential="yes", authority=DEPOSITOR)
    access_lists.change_access(desk.contributor, record_id, add=["modify:editor"])
    edit.revise(desk.editor, record_id)
    access_lists.change_access(desk.contributor, record_id, remove=["modify:editor"])
    assert shown(desk.editor, record_id) is None
    assert records.show(desk.contributor, record_id, pending=True).pending.owner == DEPOSITOR


def test_a_hidden_parent_is_not_named_and_survives_a_revision(desk):
    parent = desk.live("Peat")
    child = desk.live(parent=parent)
    withdraw_and_correct.correct(desk.admin, parent, {"visibility": "restricted"}, "Sensitive.")
    edit.revise(desk.coordinator, child)
    edit.save(desk.coordinator, child, {"pages": "1-9", "parent": ""})
    commit.commit(desk.coordinator, child)
    told = (
        records.details(desk.coordinator, child),
        history.history(desk.coordinator),
        listing.search(desk.coordinator),
    )
    assert parent not in repr(told)
    assert (
        listing.search(desk.guest, f"parent:{parent}") == [] and len(listing.search(desk.guest, "missing:parent")) == 1
    )
    assert records.show(desk.admin, child).values["parent"] == parent


def test_a_parent_cycle_is_refused(desk):
    first = desk.draft()
    third = desk.draft(parent=desk.draft(parent=first))
    for parent in (first, third):
        with pytest.raises(Refused, match="its own ancestor"):
            edit.save(desk.contributor, first, {"parent": parent})


@pytest.mark.parametrize(
    "entries",
    [{}, {"visibility": "institution"}, {"embargo_until": "2031-01-01"}, {"confidential": "yes", "authority": "MAIN"}],
)
def test_the_preview_is_exactly_what_a_guest_then_gets(desk, entries):
    record_id = desk.draft(by="coordinator", files=[carried()], parent=desk.draft("Unseen parent"))
    preview = records.guest_preview(desk.coordinator, record_id, entries)
    edit.save(desk.coordinator, record_id, entries)
    commit.commit(desk.coordinator, record_id)
    assert preview == shown(desk.guest, record_id)
