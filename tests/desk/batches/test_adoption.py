import json

import pytest

from editdesk.model.metadata import adoption
from editdesk.model.text import MAX_LINE
from tests.cli.running import answer, run
from tests.desk.batches.own_fields import TOM, TOM_STORED, batch, declare, held


def adopt(desk, *words):
    return answer(desk, "fields", "adopt", *words, "--yes")


@pytest.mark.parametrize(
    ("name", "before", "texts", "expected", "staying"),
    [
        ("school", ["Zoology"], ["botany", "Fens; bogs", "Zoology"], ["Zoology", "Botany", "Fens; bogs"], []),
        ("level", None, ["Diploma", "doctoral", "Masters"], "Doctoral", ["Diploma", "Masters"]),
        ("remarks", None, ["One.\n\nTwo."], "One.\n\nTwo.", []),
        (
            "examined",
            None,
            ["n.d.", "soon", "Spring 2019", "3 May 2019"],
            "2019-05-03",
            ["n.d.", "soon", "Spring 2019"],
        ),
        ("depth", None, ["0", "deep"], ["0"], ["deep"]),
        ("site", None, ["https://a.example/?a;b", "ask"], ["https://a.example/?a;b"], ["ask"]),
        ("supervisor", None, ["Li, A.; Osei, K.", TOM], TOM_STORED, ["Li, A.; Osei, K."]),
        ("supervisor", TOM_STORED, ["Tom Moor", "Moor, Tim"], TOM_STORED, ["Moor, Tim"]),
        ("refereed", None, ["TRUE"], True, []),
        ("refereed", None, ["FALSE"], None, ["FALSE"]),
        ("refereed", True, ["FALSE", "TRUE", "perhaps"], True, ["FALSE", "perhaps"]),
        ("funding", None, ["NERC; ESRC"], [{"funder": "NERC; ESRC"}], []),
        ("funding", None, ["agency: NSF; grant_number: 7; 8"], [{"funder": "NSF", "award": "7; 8"}], []),
        ("funding", None, ["agency: NSF; ror: 021nxhr62"], None, ["agency: NSF; ror: 021nxhr62"]),
        ("supervisor", None, ["family: Moor; given: Tom"], {"family": "Moor", "given": "Tom"}, []),
        ("note", ["Signed."], ["Torn; mended."], ["Signed.", "Torn; mended."], []),
        ("degree", "PhD", ["MSc"], "PhD", ["MSc"]),
        ("extent", None, ["x" * (MAX_LINE + 1)], None, ["x" * (MAX_LINE + 1)]),
    ],
    ids=lambda value: str(value)[:12],
)
def test_each_text_is_one_value_or_stays(desk, name, before, texts, expected, staying):
    edit = adoption.adopting(declare(desk).admin.terms(), name, ["local.old"])
    values = {"extra": {"Local Old[en]": texts, "other": ["kept"]}} | ({name: before} if before else {})
    after = values | edit.changes(values)
    assert after.get(name) == expected
    assert after["extra"] == {"other": ["kept"]} | ({"Local Old[en]": staying} if staying else {})
    assert (edit.left_over(after) or "").count("stays in extra") == len(staying)


def test_adopting_is_one_batch_that_reports_what_stays_and_is_undone(desk):
    extra = {"divisions": ["botany"], "deep": ["3", "very"], "fathoms": ["4"]}
    one, other = (declare(desk).draft(title, "admin", extra=json.dumps(extra)) for title in ("Peat", "Tides"))
    assert adopt(desk, "school", "--dry-run")["records"] == [one, other]
    assert adopt(desk, "school", "peat")["records"] == [one]
    assert (held(desk, one, "school"), held(desk, other, "school")) == (["Botany"], None)
    result = adopt(desk, "depth", "tides", "--from", "deep", "--from", "Fathoms")
    assert result["records"] == [skipped["id"] for skipped in result["skipped"]] == [other]
    assert '"very" stays in extra' in result["skipped"][0]["reason"]
    assert (held(desk, other, "depth"), held(desk, other, "extra")) == (
        ["3", "4"],
        {"divisions": ["botany"], "deep": ["very"]},
    )
    batch(desk, "undo", result["batch"])
    assert (held(desk, other, "depth"), held(desk, other, "extra")) == (None, extra)


def test_a_live_record_gets_a_revision(desk):
    record_id = desk.live(extra="divisions: Botany", collections="Theses")
    adopt(desk, "collections", "--from", "divisions")
    assert held(desk, record_id, "collections") == ["Theses"]
    batch(desk, "commit", "")
    assert (held(desk, record_id, "collections"), held(desk, record_id, "extra")) == (["Theses", "Botany"], None)


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        (("note", "--from", "APC"), 1, "belongs to a field for staff only"),
        (("extra", "--from", "fee"), 1, "name the field"),
        (("note", "--from", ""), 1, "A label is empty"),
        (("degree", "--from", "award"), 0, "No record was found with award"),
        (("cost", "--from", "fee"), 0, 'Guests see "fee" in earlier versions'),
    ],
)
def test_a_doubtful_adoption_says_why(desk, words, code, said):
    declare(desk).draft(by="admin", extra="apc: 1200; fee: 30")
    result = run(desk, "fields", "adopt", *words, "--yes")
    assert result.code == code
    assert said in result.err


def test_the_list_has_every_field_that_the_reader_has(desk):
    fields = {field["name"]: field for field in answer(declare(desk), "fields", "list")}
    assert list(fields) == list(desk.admin.fields)
    assert fields["school"] == {
        "name": "school",
        "label": "School [b]",
        "kind": "text",
        "repeats": True,
        "vocabulary": None,
        "choices": ["Botany", "Soil; peat"],
        "closed": False,
        "staff_only": False,
        "help": "",
        "from": ["divisions"],
        "local": True,
    }
    assert fields.keys() - {field["name"] for field in answer(desk, "fields", "list", who="guest")} == {"cost"}
    assert "staff only; from apc" in run(desk, "fields", "list").out
