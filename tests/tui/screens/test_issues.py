import time

import pytest

from editdesk.desk.audit import run
from editdesk.desk.batches import actions
from editdesk.desk.reading import issues, records
from editdesk.desk.workflow import edit
from tests.tui import sample
from tests.tui.driver import HOSTILE, HOSTILE_START, NARROW

BACK_TO_FRONT = {
    "Peat soils of the fens": "J, Thorne",
    "Notes on coppicing": "R, Ibsen",
    "Salt marsh birds": "A, Quill",
}


def creators(desk, record_id):
    return records.show(desk.admin, record_id, pending=True).values["creators"]


@pytest.fixture
def faulty(desk):
    """Three drafts of the coordinator's with their names back to front, and two other issues."""
    ids = [desk.draft(title, by="coordinator", creators=name) for title, name in BACK_TO_FRONT.items()]
    desk.live("Tide tables", isbn="978-0-306-40615-8", published_date="1998", work_type="book", subject="Tides")
    desk.live("Lichens of churchyards", publication_status="in_press", published_date="2011")
    run.audit(desk.admin)
    return ids


def test_look(desk, drive, looks_as_before):
    sample.stock(desk)
    desk.live("Tide tables", isbn="978-0-306-40615-8", publication_status="in_press", published_date="2011")
    desk.live("Notes on coppicing", creators="R, Ibsen")
    desk.live("Peat soils of the fens", creators="J, Thorne")
    run.audit(desk.admin)
    desk.clock.advance(hours=2)
    person = drive(desk.coordinator).press("3")
    looks_as_before(person, "issues")
    looks_as_before(person.press("F"), "filters")
    looks_as_before(person.press("escape", "t", "t", "t", "*", "f"), "batch-preview")
    looks_as_before(person.press("escape", "R", "/", "enter"), "rules")


def test_one_type_is_fixed_as_a_batch_which_is_undone_but_for_a_record_changed_since(desk, drive, faulty):
    person = drive(desk.coordinator, NARROW).press("3", "t").does_not_see("Tide tables")
    person.press("*", "f").sees("Swap family and given names: 3 records?", "J, Thorne → Thorne, J")
    assert creators(desk, faulty[0]) == [{"family": "J", "given": "Thorne"}]
    person.press("y").sees("Changed 3 records", "✓ fixed")
    assert [creators(desk, one)[0]["family"] for one in faulty] == ["Thorne", "Ibsen", "Quill"]

    edit.save(desk.coordinator, faulty[1], {"pages": "1-9"})
    person.menu("Batches").press("u").sees("Changes 2", "Skipped 1").press("y")
    person.sees(faulty[1][:9], "changed since, and is left alone", "Notes on coppicing").press("enter").sees("undone")
    assert [creators(desk, one)[0]["family"] for one in faulty] == ["J", "Ibsen", "A"]


def test_a_fixed_issue_leaves_at_the_next_audit(desk, drive, faulty):
    person = drive(desk.coordinator).press("3", "f").sees("Fixed", "It leaves this list", "Open 5")
    person.press("f").sees("It is fixed already")
    person.press("a").sees("Audited 5 records: 4 open issues", "Open 4").does_not_see("Peat soils")
    person.press("[").sees("Resolved 1", "Peat soils")


def test_live_records_are_fixed_committed_and_audited_without_leaving_the_screen(desk, drive):
    ids = [desk.live(title, creators=name) for title, name in BACK_TO_FRONT.items()]
    person = drive(desk.coordinator).press("3").sees("never audited", "Press a")
    person.press("a", "*", "f", "y", "p", "y", "a").sees("No issue is open")
    assert [records.show(desk.guest, one).values["creators"][0]["family"] for one in ids] == [
        "Thorne",
        "Ibsen",
        "Quill",
    ]


def test_an_issue_is_ignored_with_a_reason_and_reopened(desk, drive, faulty):
    person = drive(desk.coordinator).press("3", "x", "enter").sees("cannot be left empty")
    person.type("[b]Her name[/]").press("enter").sees("Open 4").press("]").sees("Ignored: [b]Her name[/]")
    assert [one.record_id for one in issues.issues(desk.admin, status="ignored")] == faulty[:1]
    person.press("x").sees("No issue is ignored")


def test_the_form_writes_the_filter_and_reads_it_back(desk, drive, faulty):
    person = drive(desk.coordinator).press("3", "F", "down", *"1990..", "down", "down", "down", "l", "ctrl+s")
    person.sees("date:1990.. area:live", "Open 2").does_not_see("Peat")
    person.press("F", "w", "down", "down", "b", "down", *"tides", "ctrl+s").sees(
        "Open 1", "wrong check digit ·", "Tide"
    )
    assert person.app.screen.filter.value == "date:1990.. type:book subject:tides area:live"


def test_enter_opens_the_field_that_the_issue_concerns(desk, drive, faulty):
    drive(desk.coordinator).press("3", "enter", *"; Osei, K.", "ctrl+s")
    assert [name["family"] for name in creators(desk, faulty[0])] == ["J", "Osei"]


def test_a_broken_rule_file_is_shown_with_its_line(desk, drive):
    (desk.folder / "issues.xml").write_text("<issues>\n\n<issue type='a'>\n</issues>")
    person = drive(desk.coordinator, NARROW).press("3").sees("issues.xml, line 4")
    person.press("a").sees("1 fault in the rules or plugins", "line 4").press("enter", "R").sees("line 4")


def test_escape_stops_the_audit(desk, drive, monkeypatch):
    def compare_for_ever(session, on_progress):
        while True:
            on_progress("Comparing", 1, 3)
            time.sleep(0.01)

    monkeypatch.setattr(run, "refresh_pairs", compare_for_ever)
    person = drive(desk.coordinator).press("3")
    person.start(person.app.screen.audit_all, until="1 of 3").press("escape").sees("Stopped.", "never audited")


def test_the_list_is_a_window_and_all_are_marked_beyond_it(desk, drive):
    for number in range(30):
        desk.draft(f"{HOSTILE} {number}" if number == 29 else f"Survey {number}", "editor", creators="K, Osei")
    run.audit(desk.admin)
    person = drive(desk.editor, NARROW).press("3").does_not_see(HOSTILE_START)
    assert len(person.app.screen.rows.window.rows) < 30
    person.press("*", "G").sees(HOSTILE_START, "30 marked").press("f", "y")
    assert len(actions.batches(desk.editor)) == 1
    assert all(row.mended for row in issues.standing_issues(desk.editor, "issue:short_family_name"))


def test_the_mouse_chooses_a_type_and_an_issue(desk, drive, faulty):
    person = drive(desk.coordinator).press("3").click("Salt marsh birds")
    assert "A, Quill" in person.cursor_row
    person.click("wrong check digit").does_not_see("Salt marsh").press("escape").sees("Salt marsh")
