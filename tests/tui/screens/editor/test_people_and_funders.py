import pytest

from tests.tui.driver import NARROW
from tests.tui.screens.editor.steps import declare, jump, opened, saved

ORCID = "0000-0002-1825-0097"
MOOR = f"Moor, Tom <{ORCID}> <role: translator> <at: Leeds\\; West> <at: York> <dates: 1920-1999>"


def test_a_person_is_entered_part_by_part(desk, drive, looks_as_before):
    record_id = desk.draft(creators="Osei, K.")
    author = jump(opened(drive, desk.contributor, record_id), "creators").press("enter", "f4")
    author.press(*"Moor", "enter", *"Tom", "enter", "enter").paste(f"https://orcid.org/{ORCID}").press("enter", *"tra")
    looks_as_before(author, "person", [NARROW])
    author.press("right", "enter").paste("Leeds\\; West; York").press("enter", *"1920-1999", "enter", "ctrl+s")
    assert saved(desk, record_id)["creators"] == saved(desk, desk.draft(creators=f"Osei, K.; {MOOR}"))["creators"]


def test_the_person_at_the_cursor_is_edited_and_nobody_else(desk, drive):
    record_id = desk.draft(creators=f"{MOOR}; Osei, K.")
    author = jump(opened(drive, desk.contributor, record_id), "creators").press("up", "f4").sees("1920-1999")
    author.press("ctrl+s").does_not_see("unsaved", "Family name").press("down", *"; {RSA}", "f4")
    author.press("down", "down", "down", "down", *"pbl", "ctrl+s", "ctrl+s")
    assert saved(desk, record_id)["creators"][1:] == [
        {"family": "Osei", "given": "K."},
        {"name": "RSA", "role": "publisher"},
    ]


def test_a_fault_keeps_the_small_form_open_with_its_text(desk, drive):
    declare(desk, chair={"kind": "name"})
    record_id = desk.draft()
    author = opened(drive, desk.contributor, record_id).press("f4").sees("does not hold names")
    jump(author, "chair").press("f4", "ctrl+s").sees("Give a family name")
    author.press(*"Lee", "down", "down", "X", "ctrl+s").sees("not both")
    author.press("backspace", "down", "1", "ctrl+s").sees("1 is not an ORCID", "Lee")
    author.press("backspace", "ctrl+s", "ctrl+s")
    assert saved(desk, record_id)["chair"] == {"family": "Lee"}


@pytest.mark.parametrize(
    ("label", "tags", "typed", "line"),
    [
        ("creators", " <role: editor>", "Mar", "Marlow, T. <role: editor> <at: York>"),
        ("funding", " <award: 12>", "Moo", "Moor Trust <award: 12>"),
        ("funding", "", "Moo", "Moor Trust"),
    ],
)
def test_completing_keeps_the_role_or_the_award(desk, drive, label, tags, typed, line):
    desk.live(creators="Marlow, T. <role: translator> <at: York>", funding="Moor Trust <award: 77>")
    author = jump(opened(drive, desk.contributor, desk.draft("Peat")), label)
    box = author.app.focused
    author.paste(tags).press("home", *typed).sees(line).press("right")
    assert box.text == line
    author.press("ctrl+u").paste(typed + tags).press("ctrl+l", "enter")
    assert box.text == line


@pytest.mark.parametrize("line", ["Mar <role: edi", "Mar <role: editor>; Osei", "Mar <0000-0001-5109-3700>"])
def test_nothing_is_completed_that_would_lose_what_is_typed(desk, drive, line):
    desk.live(creators=f"Marlow, T. <{ORCID}> <role: editor>")
    author = jump(opened(drive, desk.contributor, desk.draft("Peat")), "creators").paste(line).press("right")
    assert author.app.focused.text == line
