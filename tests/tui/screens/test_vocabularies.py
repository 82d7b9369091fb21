from dataclasses import replace

import pytest

from editdesk.desk.reading import records
from editdesk.desk.vocabularies import browse, changes
from tests.desk.vocabularies.subjects import SUBJECTS, bind, load
from tests.tui.driver import HOSTILE, HOSTILE_START, NARROW


@pytest.fixture
def person(desk, drive):
    bind(desk)
    load(desk)
    return drive(desk.coordinator, NARROW).menu("Vocabularies")


def parents(desk, term):
    return browse.term_details(desk.admin, "subjects", term).parents


def test_look(person, looks_as_before):
    looks_as_before(person.press("j", "l", "j", "l"), "tree")


def test_a_file_is_loaded_by_keys_and_the_lines_that_bind_it_are_shown(desk, drive, tmp_path):
    (tmp_path / "topics.txt").write_text("all:All:ROOT:0\nq:Science:all:1\nqk:Botany:q:1\n")
    person = drive(desk.coordinator).menu("Vocabularies").sees("There is no vocabulary yet", "Press L")
    person.press("L", *str(tmp_path / "topics.txt"), "enter", "enter", *"none", "ctrl+s").sees('no term called "none"')
    person.press(*["backspace"] * 4, *"all", "ctrl+s").sees("taking no deposits").press("enter")
    person.sees("Loaded 2 terms as topics", "+ Science", "no field uses it", 'vocabulary = "topics"')


def test_over_ssh_a_vocabulary_is_pasted_and_replacing_it_asks_first(desk, drive):
    bind(desk)
    person = drive(replace(desk.coordinator, restricted=True))
    person.menu("Vocabularies").sees("is not loaded").press("L").sees(
        "Paste a vocabulary here", "ACCOUNT@SERVER vocabulary load"
    )
    person.paste(SUBJECTS).press("ctrl+s").sees("Loaded 7 terms as subjects", "used by Subjects")
    person.press("L").paste("label\nArt\n").press(*"subjects", "ctrl+s").sees("Replace subjects?")
    person.press("y").sees("1 came, 7 went", "Art").does_not_see("Science")


def test_a_rename_offers_its_batch_which_can_be_undone(desk, person):
    record = desk.draft(by="coordinator", subject="QL")
    person.press("/", *"zoo", "enter", "r", "ctrl+u", *"Animals", "enter").sees("Zoology → Animals", "1 record?")
    person.press("y").sees("Changed 1 record")
    assert "Animals" in person.cursor_row
    assert records.show(desk.admin, record).values["subject"] == ["Animals"]
    person.press("U", "y")
    assert records.show(desk.admin, record).values["subject"] == ["Zoology"]


def test_a_declined_batch_says_what_is_left(desk, person):
    desk.draft(by="coordinator", subject="S")
    person.press("r", "s", "enter", "n")
    assert person.message.startswith('Renamed it to "Agricultures". 1 record holds a term\'s former value')


def test_a_term_is_added_moved_and_removed(desk, person):
    person.press("a", *"Botany", "ctrl+s").sees("in that place already").press("ctrl+u").paste(HOSTILE)
    person.press("enter", "X", "ctrl+s")
    assert HOSTILE_START in person.cursor_row
    assert parents(desk, "X") == ("Agriculture",)
    person.press("m", *"zoo", "enter")
    assert parents(desk, "X") == ("Zoology",)
    person.menu("below a further one").press(*"moss", "enter")
    assert parents(desk, "X") == ("Zoology", "Mosses")
    person.press("M")
    assert parents(desk, "X") == ()
    person.press("D", "y").sees("Removed")
    assert browse.vocabularies(desk.admin)[0].terms == 7


def test_a_whole_vocabulary_is_removed_while_it_is_filtered(desk, person):
    person.press("/", *"zoo", "enter").menu("Remove this whole").press("y").sees("is not loaded")
    assert person.message == "Removed the vocabulary subjects."


def test_a_move_leaves_only_the_parent_that_the_term_is_shown_below(desk, person):
    person.press("l", "j", "j", "m", *"zoo", "enter")
    assert parents(desk, "Écologie") == ("Science", "Zoology")


def test_an_editor_browses_but_changes_nothing_and_sees_others_changes(desk, drive):
    load(desk)
    load(desk, "label\nLaw", "units")
    person = drive(desk.editor).menu("Vocabularies").press("r").sees("Only coordinators and admins")
    changes.rename_term(desk.admin, "subjects", "Q", "Sciences")
    person.notice_changes().sees("+ Sciences").press("]").sees("Law").does_not_see("Agriculture")
    changes.remove_vocabulary(desk.admin, "units")
    person.notice_changes().sees("Agriculture").does_not_see("units")
