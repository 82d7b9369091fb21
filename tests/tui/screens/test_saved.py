"""Saved lists, earlier queries and templates."""

from editdesk.desk.reading import listing
from editdesk.desk.saved import lists
from tests.tui.driver import NARROW


def test_look(desk, drive, looks_as_before):
    desk.live("Alder carr", accepted_date="2029-01-01")
    desk.live("Birch wood", embargo_until="2030-03-20")
    looks_as_before(drive(desk.editor).press("2", "]", "]"), "lists")


def test_a_filter_becomes_a_tab_with_its_count_which_can_be_narrowed_and_worked_through(desk, drive):
    for title in ("Soil survey", "Peat", "Soils of Essex"):
        desk.submitted(title)
    editor = drive(desk.editor).press("ctrl+s").sees("Type a filter first").press("/", *"soil", "ctrl+s", *"[/]Soil")
    editor.press("ctrl+s").sees("▸[/]Soil 2", "All 3").does_not_see("Peat")
    editor.press("/", *"essex").sees("▸[/]Soil 1").press("escape", "e", "ctrl+n").sees("Soils of Essex")
    editor.press("ctrl+n").sees("Nothing else that matches")
    drive(desk.editor2).does_not_see("[/]Soil")
    editor.menu("Remove this saved list").press("y").sees("Removed the list").does_not_see("[/]Soil")


def test_a_bad_query_stays_in_its_form_and_a_shared_list_reaches_a_colleague(desk, drive):
    desk.live(work_type="thesis")
    editor = drive(desk.editor).press("2", "/", *"tipe:thesis", "ctrl+s", *"Theses", "ctrl+s").sees("did you mean type")
    editor.press("down", "ctrl+u", *"type:thesis", "down", "space", "enter").sees("▸Theses 1")
    drive(desk.cataloger).press("2").sees("Theses 1")


def test_tabs_that_do_not_fit_are_reached_in_turn(desk, drive):
    for number in range(8):
        lists.save_list(desk.editor, f"List number {number}", "peat", pending=True)
    editor = drive(desk.editor, NARROW).sees("›")
    editor.press("[").sees("‹", "▸List number 7 0", "─ peat ─", "No pending copy is in this list").does_not_see("Mine")


def test_the_filter_box_remembers_earlier_queries_for_adders_alone(desk, drive):
    desk.live("Peat")
    desk.live("Moss")
    for person in (desk.editor, desk.guest):
        drive(person).press("2", "/", *"peat", "enter", "escape", "/", *"moss", "enter", "escape")
    again = drive(desk.editor).press("2", "/", *"x", "up").sees("Moss").does_not_see("Peat")
    again.press("up", "up").sees("Peat").does_not_see("Moss").press("down", "down").sees("Nothing matches")
    drive(desk.guest).press("/", "up").sees("Peat", "Moss")


def test_a_record_is_saved_as_a_template_that_n_offers_until_it_is_removed(desk, drive):
    desk.submitted(work_type="thesis", publisher="Fen University", creators="Marlow, T.; Osei, K.")
    editor = drive(desk.editor).menu("Save as a template").press(*"Thesis", "ctrl+s").sees("Saved the template")
    editor.press("n", "down", "enter").sees("New record", "Fen University").press(*"Moss", "ctrl+s", "escape")
    (made,) = listing.queue(desk.editor, "moss")
    assert (made.values["work_type"], len(made.values["creators"])) == ("thesis", 2)
    editor.menu("Remove a template").press("enter", "y", "n").sees("New record").does_not_see("Empty")
