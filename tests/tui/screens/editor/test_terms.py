"""Fields that are bound to a vocabulary, or have choices."""

import itertools

import pytest

from editdesk.desk.workflow import unsaved_text
from tests.desk.vocabularies.subjects import load
from tests.tui.screens.editor.steps import declare, jump, opened, saved


@pytest.fixture
def record_id(desk):
    bound = {"vocabulary": "subjects"}
    declare(
        desk,
        subject=bound,
        collections=bound,
        department=bound | {"closed": True},
        binding={"choices": ["Cloth; sewn", "Paper"], "repeats": True},
        region={"vocabulary": "regions"},
    )
    load(desk)
    return desk.draft("Peat")


def test_terms_and_choices_are_completed(desk, drive, record_id):
    author = jump(opened(drive, desk.contributor, record_id), "subjects").type("Zo").sees("Zoology")
    author.press("right", "enter", *"qk5").sees("qk5  → Mosses").press("right")
    jump(author, "binding").press(*"clo", "right", "ctrl+l", *"pap", "enter", "ctrl+s")
    values = saved(desk, record_id)
    assert (values["subject"], values["binding"]) == (["Zoology", "Mosses"], ["Cloth; sewn", "Paper"])


def test_a_term_from_the_tree_joins_a_list_and_replaces_a_single_value(desk, drive, record_id):
    author = opened(drive, desk.contributor, record_id)
    jump(author, "collections").press("ctrl+l", "down", "enter", "ctrl+l").sees("add another", "▸ + Science")
    author.press("right", "down", "down", "enter", "ctrl+l", "enter", "enter", *"mos", "ctrl+l", "enter")
    jump(author, "department").press("ctrl+l", "enter", "ctrl+l", "down", "enter", "ctrl+l", "escape", "ctrl+s")
    values = saved(desk, record_id)
    assert (values["collections"], values["department"]) == (["Science", "Écologie", "Mosses"], "Science")


def test_a_vocabulary_that_is_not_loaded_leaves_the_field_free(desk, drive, record_id):
    author = jump(opened(drive, desk.contributor, record_id), "region").press(*"Fens", "ctrl+l")
    author.sees('no vocabulary "regions"').press("!", "ctrl+s")
    assert saved(desk, record_id)["region"] == "Fens!"


def test_a_code_is_its_term_once_saved_and_is_no_change(desk, drive, record_id):
    author = jump(opened(drive, desk.contributor, record_id), "department").press(*"QL", "ctrl+s")
    author.sees("▸ Department          Zoology").does_not_see("unsaved").notice_changes()
    jump(author.press("ctrl+u", *"QL"), "changes").does_not_see("Typed and not saved")
    jump(author, "title").press("!", "ctrl+s").sees("Saved.").press("escape")
    unsaved_text.keep(desk.contributor, record_id, {"department": "QL"})
    author.press("enter").does_not_see("Unsaved text")
    assert not unsaved_text.all_kept(desk.contributor)


@pytest.mark.parametrize(("label", "sign"), [("Subjects", "!"), ("Collections", "!"), ("Department", "✗")])
def test_an_unknown_term_is_shown_at_its_field_and_one_key_fixes_it(desk, drive, record_id, label, sign):
    author = jump(opened(drive, desk.contributor, record_id), "creators").paste("K, Osei")
    jump(author, label).type("Zoolgy").sees(f"{sign} {label}*", "ctrl+f fixes")
    rows = author.press("home").text.splitlines()
    assert '"Zoolgy" is not' in next(below for row, below in itertools.pairwise(rows) if f"{label}*" in row)[:66]
    author.press("ctrl+f").sees(f"▸ {label}*", "Zoology").does_not_see("Zoolgy")
    author.press("ctrl+u", *"Moses", "ctrl+f", "ctrl+s")
    values = saved(desk, record_id)
    assert ("Mosses" in str(values), values["creators"][0]["family"]) == (True, "K")
