import pytest

from editdesk.model.errors import BadInput
from editdesk.model.metadata import edits
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.field_text import format_entry, parse_entry
from editdesk.model.metadata.terms import BUILT_IN_TERMS, Terms, VocabularyTerm
from tests.cli.running import run
from tests.desk.batches.own_fields import ORCID, TOM, TOM_STORED, batch, declare, held

AS_IT_WAS = object()


def after(make, name, before, value):
    changes = make(BUILT_IN_TERMS, name, value).changes({name: parse_entry(BUILT_IN[name], before)})
    return format_entry(name, changes[name]) if changes else AS_IT_WAS


@pytest.mark.parametrize(
    ("name", "before", "value", "expected"),
    [
        ("keyword", "", "peat", "peat"),
        ("keyword", "Soil Science", "Soil", "Soil Science; Soil"),
        ("keyword", "Peat; fens", "peat", AS_IT_WAS),
        ("keyword", "fens", r"peat\; wet", r"fens; peat\; wet"),
        ("related_url", "https://a.example/x", "https://a.example/X", "https://a.example/x; https://a.example/X"),
        ("creators", TOM, "Tom Moor", AS_IT_WAS),
        ("creators", TOM, "Moor, T.", AS_IT_WAS),
        ("creators", TOM, "Moor, Tom <role: Translator>", AS_IT_WAS),
        ("creators", TOM, "Moor, Tim", f"{TOM}; Moor, Tim"),
        ("creators", TOM, "Moor, Tom <role: editor>", f"{TOM}; Moor, Tom <role: editor>"),
        ("creators", "Moor, Tom", "Moor, Tom <role: editor>", "Moor, Tom; Moor, Tom <role: editor>"),
        ("contributor", "Moor, Tom; Osei, K.", TOM, f"{TOM}; Osei, K."),
        ("creators", "Moor, T.; Moor, Tom", f"Moor, Tom <{ORCID}>", f"Moor, T.; Moor, Tom <{ORCID}>"),
        ("funding", "NERC <award: 1>", "nerc", AS_IT_WAS),
        ("funding", "NERC; ESRC", "NERC <award: 1>", "NERC <award: 1>; ESRC"),
        ("funding", "NERC <award: 1>", "NERC <award: 2>", "NERC <award: 1>; NERC <award: 2>"),
    ],
)
def test_adding(name, before, value, expected):
    assert after(edits.adding, name, before, value) == expected


@pytest.mark.parametrize(
    ("name", "before", "value", "expected"),
    [
        ("collections", "Soil Science; Soil; Peat", "soil", "Soil Science; Peat"),
        ("keyword", "peat", "peat", ""),
        ("keyword", "", "peat", AS_IT_WAS),
        ("creators", "Moor, Tim", "Moor, Tom", AS_IT_WAS),
        ("creators", f"Moor, Tim; {TOM}; Moor, T.; Moor, Tom", "Tom Moor", "Moor, Tim; Moor, T."),
        ("creators", f"{TOM}; Moor, Tom", "Moor, Tom <role: translator>", "Moor, Tom"),
        ("creators", f"{TOM}; Moor, Tom", "Moor, Tom <role: author>", TOM),
        ("creators", TOM, "Moor, Tom <role: editor>", AS_IT_WAS),
        ("creators", TOM, f"Moor, T. <{ORCID}>", ""),
        ("creators", TOM, "Moor, Tom <0000-0001-5109-3700>", AS_IT_WAS),
        ("funding", "NERC <award: 1>; ESRC; NERC", "NERC", "ESRC"),
        ("funding", "NERC <award: 1>; NERC <award: 2>; NERC", "NERC <award: 1>", "NERC <award: 2>; NERC"),
    ],
)
def test_removing(name, before, value, expected):
    assert after(edits.removing, name, before, value) == expected


@pytest.mark.parametrize(
    ("make", "name", "before", "value", "reason"),
    [
        (edits.removing, "creators", "Moor, Tom", "Moor, T.", "Moor, Tom, who may be someone else"),
        (edits.removing, "creators", "Moor, T.", "Moor, Tom", "Moor, T., who may be someone else"),
        (edits.adding, "creators", "Moor, Tom; Moor, Tim", f"Moor, T. <{ORCID}>", "could be Moor, Tom or Moor, Tim"),
        (edits.adding, "creators", "Moor, T.", f"Moor, Tom <{ORCID}>", "could be Moor, T.;"),
        (edits.adding, "creators", "", "Moor, Tom <0000-0002-1825-0098>", "is not an ORCID"),
        (edits.adding, "publisher", "", "Fen Press", "publisher does not repeat"),
        (edits.removing, "publisher", "", "Fen Press", "publisher does not repeat"),
        (edits.adding, "keyword", "", "peat; fens", "reads as 2 values"),
        (edits.removing, "keyword", "", " ", "empty"),
    ],
)
def test_what_is_in_doubt_is_refused(make, name, before, value, reason):
    with pytest.raises(BadInput, match=reason):
        after(make, name, before, value)


def test_a_code_is_read_as_its_term_whether_typed_or_stored(desk):
    class Schools:
        def find(self, texts):
            return {text: VocabularyTerm("Botany") for text in texts if text in ("QK", "Botany")}

    terms = Terms(declare(desk, 'subject = { vocabulary = "schools" }').admin.fields, lambda name: Schools())
    assert edits.adding(terms, "subject", "QK").changes({"subject": ["Peat"]}) == {"subject": ["Peat", "Botany"]}
    assert edits.adding(terms, "subject", "Botany").changes({"subject": ["QK"]}) == {}
    assert edits.removing(terms, "subject", "QK").changes({"subject": ["Botany", "Peat", "QK"]}) == {
        "subject": ["Peat"]
    }


def test_the_commands_change_one_value_and_are_undone(desk):
    record_id = declare(desk).draft(by="admin", collections="Soil Science", creators=TOM)
    assert batch(desk, "add", "", "collections", "Soil", "--dry-run")["records"] == [record_id]
    assert held(desk, record_id, "collections") == ["Soil Science"]
    batch(desk, "add", "", "collections", "Soil")
    batch(desk, "add", "", "school", "soil; peat")
    assert batch(desk, "add", "", "collections", "Soil")["batch"] is None
    assert held(desk, record_id, "collections") == ["Soil Science", "Soil"]
    assert held(desk, record_id, "school") == ["Soil; peat"]
    assert "may be someone else" in batch(desk, "remove", "", "creators", "Moor, T.")["skipped"][0]["reason"]
    removal = batch(desk, "remove", "", "creators", "Moor, Tom")
    assert held(desk, record_id, "creators") is None
    batch(desk, "undo", removal["batch"])
    assert held(desk, record_id, "creators") == [TOM_STORED]
    assert "is not a number" in run(desk, "batch", "add", "", "depth", "deep", "--yes").err


def test_a_value_from_before_the_field_repeated_is_one_value(desk):
    record_id = declare(desk, "examiners = {}").draft(by="admin", examiners="Moor, Tom")
    declare(desk)
    assert batch(desk, "add", "", "examiners", "Tom Moor")["records"] == []
    batch(desk, "add", "", "examiners", "Osei, K.")
    assert held(desk, record_id, "examiners") == ["Moor, Tom", {"family": "Osei", "given": "K."}]
    batch(desk, "remove", "", "examiners", "Tom Moor")
    assert held(desk, record_id, "examiners") == [{"family": "Osei", "given": "K."}]
