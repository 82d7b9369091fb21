import pytest

from tests.cli.running import answer, run
from tests.desk.vocabularies.subjects import SUBJECTS, bind, load

RENAME = ("vocabulary", "rename", "subjects", "QL", "Animals")


@pytest.fixture
def record(desk):
    bind(desk)
    load(desk)
    return desk.draft(by="admin", subject="QL")


def subjects(desk, record):
    return answer(desk, "show", record)["metadata"]["subject"]


def test_loading_listing_and_showing(desk):
    bind(desk)
    assert "subjects is not loaded" in run(desk, "vocabulary", "list").err
    loaded = run(desk, "vocabulary", "load", "subjects", "-", "--json", input=SUBJECTS, over_ssh=True)
    assert (loaded.json, loaded.err) == ({"name": "subjects", "terms": 7}, "")
    assert answer(desk, "vocabulary", "list", who="guest") == [{"name": "subjects", "terms": 7, "fields": ["subject"]}]
    shown = answer(desk, "vocabulary", "show", "subjects", who="guest")
    assert len(shown) == 7
    assert shown[2] == {
        "value": "Écologie",
        "label": "Écologie",
        "code": "SH",
        "uri": None,
        "parents": ["Science", "Agriculture"],
        "other_labels": [],
    }
    tree = run(desk, "vocabulary", "show", "subjects").out.splitlines()
    assert tree[3:7] == ["Science  [Q]", "  Botany  [QK]", "    Mosses  [QK5]", "  Écologie  [SH]"]


def test_loading_again_says_what_came_and_went(desk, record):
    again = run(desk, "vocabulary", "load", "subjects", "-", input=SUBJECTS.replace("QL,Zoology", "QR,Microbes"))
    assert again.out == "Loaded 7 terms as subjects.\n"
    assert "1 came, 1 went" in again.err
    assert "1 record holds a value that is no longer a term" in again.err


def test_yes_runs_the_batch_of_a_rename(desk, record):
    renamed = answer(desk, *RENAME, "--yes")
    assert renamed["rewritten"] == [{"before": "Zoology", "after": "Animals"}]
    assert subjects(desk, record) == ["Animals"]
    answer(desk, "batch", "undo", renamed["batch"], "--yes")
    assert subjects(desk, record) == ["Zoology"]


@pytest.mark.parametrize(
    ("how", "held"),
    [({"terminal": True, "input": "y\n"}, "Animals"), ({"terminal": True, "input": "n\n"}, "Zoology"), ({}, "Zoology")],
)
def test_without_yes_the_batch_is_only_offered(desk, record, how, held):
    renamed = run(desk, *RENAME, **how)
    assert (renamed.code, subjects(desk, record)) == (0, [held])
    assert ("1 record holds a term's former value" in renamed.err) == (held == "Zoology")
    assert "Animals" in run(desk, "vocabulary", "show", "subjects").out


def test_a_move_must_say_where_to(desk, record):
    assert run(desk, "vocabulary", "move", "subjects", "QL").code == 2
