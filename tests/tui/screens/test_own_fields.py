"""Local fields and people's details in the panes, comparisons, batches and the list of fields."""

import pytest

from tests.desk.batches.own_fields import TOM, declare, held
from tests.tui.driver import HOSTILE_START, NARROW
from tests.tui.sample import HEDGEROWS

ROOMY = (160, 50)


@pytest.fixture(autouse=True)
def own_fields(desk):
    declare(desk)


def test_look(desk, drive, looks_as_before):
    desk.draft(by="editor", extra="divisions: botany; funders: Moor Trust")
    desk.draft("Tide tables", by="editor", extra="funders: Fen Fund")
    person = drive(desk.editor).menu("Fields, and")
    looks_as_before(person, "fields")
    looks_as_before(person.press("]"), "labels", sizes=[NARROW])


def test_the_pane_shows_staff_every_value_and_guests_theirs(desk, drive):
    desk.live(
        creators=f"{TOM}; Li, A. <at: University of Leeds>", school="Botany", cost="1200", depth="3", degree="PhD"
    )
    declare(desk, 'school = { label = "School [b]", repeats = true }\ncost = { staff_only = true }')
    staff = drive(desk.editor, ROOMY).press("2").sees("School [b]", "Cost", "Depth", "PhD", "Moor, Tom (translator)")
    assert staff.text.count("University of Leeds") == 1
    drive(desk.guest, ROOMY).sees("School [b]", "Affiliations").does_not_see("Cost", "1200", "Depth")


def test_a_comparison_shows_a_difference_in_affiliation_alone_and_local_fields_are_picked(desk, drive):
    survivor = desk.live(**HEDGEROWS | {"creators": "Moor, Tom <at: Leeds>", "level": "Masters"})
    desk.submitted(**HEDGEROWS | {"creators": "Moor, Tom <at: York>", "level": "Doctoral"})
    person = drive(desk.coordinator, ROOMY).press("4").sees("<at: Leeds>", "<at: York>", "≠ Level")
    person.press("enter", "G", "right").sees("Level will be Doctoral").press("m").sees("Merged")
    assert held(desk, survivor, "level") == "Doctoral"
    assert held(desk, survivor, "creators")[0]["affiliations"] == ["Leeds", "York"]


def test_a_value_is_added_and_removed(desk, drive):
    record_id = desk.draft(by="editor", school="Zoology")
    person = drive(desk.editor, NARROW).menu("Batch: add").does_not_see("Subtitle").press(*"school", "enter")
    person.press(*"a;b", "enter").sees("reads as 2 values").press(*["backspace"] * 3, *"botany", "enter", "y")
    assert held(desk, record_id, "school") == ["Zoology", "Botany"]
    person.menu("Batch: remove").press(*"school", "enter", *"Zoology", "enter").sees("− Zoology").press("y")
    assert held(desk, record_id, "school") == ["Botany"]


def test_values_are_adopted_from_either_tab_and_undone(desk, drive):
    record_id = desk.draft(by="editor", extra=f"divisions: botany; {HOSTILE_START}: 3; {HOSTILE_START}: deep")
    person = drive(desk.editor, NARROW).menu("Fields, and").press("enter").sees("Fill School [b] from", "1 record")
    person.press("enter", "enter", "y").sees("Changed 1 record")
    assert held(desk, record_id, "school") == ["Botany"]
    person.press("]").sees(HOSTILE_START).does_not_see("divisions").press("enter", *"depth", "enter", "enter", "y")
    person.sees('"deep" stays in extra').press("enter")
    assert held(desk, record_id, "depth") == ["3"]
    person.press("U", "y")
    assert held(desk, record_id, "extra") == {HOSTILE_START: ["3", "deep"]}


def test_a_local_field_is_tidied_even_if_it_shares_a_label(desk, drive):
    record_id = declare(desk, 'printer = { label = "Publisher" }').draft(by="editor", printer="Fen Pres")
    person = drive(desk.editor).menu("Tidy names").press("f", *"printer", "enter").sees("Publisher (printer)")
    person.press("enter", "end", "s", "enter", "y")
    assert held(desk, record_id, "printer") == "Fen Press"


@pytest.mark.parametrize(
    ("name", "value", "other"),
    [
        ("cost", "Soil", "Soil Science"),
        ("remarks", "One.\n\nTwo.", "One.\n\nTwo. Three."),
        ("depth", "-5", "5"),
        ("examined", "2019-05-03", "2019-05-04"),
        ("site", "https://a.example/a", "https://a.example/a/b"),
        ("supervisor", "{Soil Survey} <role: sponsor>", "{Soil Survey of Wales}"),
        ("supervisor", TOM, "Moor, Tom Jack"),
        ("funding", "Moor <award: 7>", "Moor Trust"),
    ],
)
def test_a_listed_value_leads_to_just_its_records(desk, drive, name, value, other):
    for title, typed in (("Peat soils", value), ("Salt marshes", value), ("Tide tables", other)):
        desk.draft(title, "editor", **{name: typed})
    person = drive(desk.editor).menu("Tidy names").press("f", *desk.editor.fields.label(name), "enter", "l")
    person.sees("Peat soils", "Salt marshes").does_not_see("Tide tables")


def test_tidied_paragraphs_keep_their_breaks(desk, drive):
    record_id = desk.draft(by="editor", remarks="One.\n\nTwo.")
    person = drive(desk.editor).menu("Tidy names").press("f", *"remarks", "enter", "enter", "x", "ctrl+s", "y")
    person.sees("Changed 1 record")
    assert held(desk, record_id, "remarks").replace("x", "") == "One.\n\nTwo."


def test_a_label_is_offered_first_to_the_field_that_it_belongs_in(desk, drive):
    desk.draft(by="editor", extra="apc: 1200")
    drive(desk.editor).menu("Fields, and").press("]", "enter", "enter").sees("Move apc into Cost")
