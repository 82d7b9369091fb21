import pytest

from editdesk.desk.vocabularies import browse
from editdesk.tui.dialogs.pick_term import pick_term
from tests.desk.vocabularies.subjects import SUBJECTS, load
from tests.tui.driver import HOSTILE_START, NARROW


@pytest.fixture
def picking(desk, drive):
    """Gives the person at the dialog, and a list that gets the value picked."""

    def opening(start="", terms=SUBJECTS, name="subjects"):
        load(desk, terms)
        person, picked = drive(desk.editor, NARROW), []

        async def pick():
            term = await pick_term(person.app, desk.editor, name, "Subjects", start)
            picked.append(term and term.value)

        return person.start(pick), picked

    return opening


def test_branches_open_and_close(picking, looks_as_before):
    person, picked = picking()
    person.sees("+ Agriculture", "+ Science").does_not_see("Botany")
    person.press("down", "right", "right", "right", "down").sees("− Science", "− Botany")
    looks_as_before(person, "tree", [NARROW])
    person.press("left", "left").does_not_see("Mosses").press("left", "left").does_not_see("Zoology")
    person.press("right", "down", "down", "enter")
    assert picked == ["Écologie"]


def test_keys_typed_ahead_act_on_the_matches(picking):
    person, picked = picking()
    person.press(*"qk5", "enter")
    assert picked == ["Mosses"]


def test_a_match_is_shown_in_its_place(picking):
    person, picked = picking()
    person.type("x").sees("No term matches").press("enter", "right", "backspace", *"moss").does_not_see("Science")
    person.sees("Show in the tree").press("right").sees("− Science", "Mosses", "Zoology", "Close")
    person.press("down", "enter")
    assert picked == ["Écologie"]


@pytest.mark.parametrize(("start", "value"), [("Mosses", "Mosses"), ("zoo", "Zoology"), ("nothing", "Agriculture")])
def test_it_opens_at_what_was_typed(picking, start, value):
    person, picked = picking(start)
    person.press("enter")
    assert picked == [value]


def test_a_vocabulary_that_is_not_loaded_is_named(picking):
    person, picked = picking(name="divisions")
    person.sees('There is no vocabulary "divisions"').does_not_see("or browse")
    assert picked == [None]


def test_a_term_stays_text(picking):
    person, _ = picking(terms=f"code,label\n[b],{HOSTILE_START}\n")
    person.sees(HOSTILE_START, "[b]").type("sic").sees(HOSTILE_START)


def test_a_wide_branch_is_read_only_around_the_cursor(picking, monkeypatch):
    read, terms_below = [], browse.terms_below
    monkeypatch.setattr(browse, "terms_below", lambda *given: read.extend(page := terms_below(*given)) or page)
    terms = "code,label,parent\nT,Top,\n" + "".join(f"c{number},Term {number:04},T\n" for number in range(3000))
    person, picked = picking("c2000", terms)
    person.sees("Term 1999", "Term 2001").press("pagedown", "left").sees("▸ − Top", "Term 0000")
    person.press("down", "enter")
    assert picked == ["Term 0000"]
    assert len(read) < 300
