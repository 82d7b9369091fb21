import json

import pytest

from tests.formats.carrying import exported_with, files_of
from tests.formats.importing import exported, imported, person

SHOWN = {
    "id": "7791-8534-2C23-9030-8610-5",
    "registry_status": "valid",
    "work_type": "map",
    "doi": None,
    "version": {"number": 2, "state": "published"},
    "metadata": {"title": "Fens"},
    "files": [{"name": "fens.tif", "size": 1, "sha256": "00"}],
    "pending": None,
}


def test_a_line_has_the_shape_of_a_shown_record():
    line = json.loads(exported_with("jsonl", {"title": "Fens", "doi": "10.1234/a"}, {"a.txt": b"abc"}))
    assert (line["id"], line["doi"], line["parent"], line["metadata"]) == ("ID-1", "10.1234/a", None, {"title": "Fens"})
    assert [(file["name"], file["size"], file["content"]) for file in line["files"]] == [("a.txt", 3, "YWJj")]


def test_the_old_id_is_at_hand_but_updates_nothing():
    (record,) = imported(exported("jsonl", {"title": "Fens"})).records
    assert (record.former_id, record.record_id) == ("ID-1", None)


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("printed", [SHOWN, [SHOWN]], ids=["show", "search"])
def test_what_the_commands_print_is_read(printed, indent):
    expected = [{"title": "Fens", "work_type": "map", "extra": {"file not included": ["fens.tif"]}}]
    text = json.dumps(printed, indent=indent)
    assert imported(text).values == imported(text, format="jsonl").values == expected


def test_a_shown_record_stays_as_secret_as_it_was():
    (record,) = imported(json.dumps(SHOWN | {"registry_status": "in_development"})).records
    assert record.values["confidential"] is True
    for change in ({"version": {"state": "withdrawn"}}, {"visibility": "staff"}, {"embargo_until": "soon"}):
        assert imported(json.dumps(SHOWN | change)).records[0].not_public


def test_a_draft_that_is_not_valid_comes_back_as_it_was():
    values = {"title": "Fens", "published_date": "2019-13", "doi": "tbc"}
    assert imported(exported("jsonl", values)).values == [values]


def test_a_date_or_doi_typed_into_an_export_is_understood():
    raw = exported("jsonl", {"title": "Fens", "published_date": "3 May 2019", "doi": "doi:10.1234/a"})
    assert imported(raw).values == [{"title": "Fens", "published_date": "2019-05-03", "doi": "10.1234/a"}]


def test_a_line_written_by_another_program_is_made_valid():
    metadata = {
        "title": " Fens ",
        "creators": ["Lim SM"],
        "published_date": "3 May 2019",
        "volume": 3,
        "keyword": "peat",
    }
    assert imported(json.dumps({"metadata": metadata | {"shelf": {"row": "B"}}, "doi": "tbc"})).values == [
        {
            "title": "Fens",
            "creators": [person("Lim", "S. M.")],
            "published_date": "2019-05-03",
            "volume": "3",
            "keyword": ["peat"],
            "extra": {"shelf": ['{"row": "B"}'], "doi": ["tbc"]},
        }
    ]


@pytest.mark.parametrize(
    "broken", ['{"metadata": {"title": "Tw', "7", '{"files":[{"content":"YW', "[" * 5000], ids=lambda text: text[:12]
)
def test_a_broken_line_costs_only_itself(broken):
    found = imported(f'{{"metadata": {{"title": "One"}}}}\n\n{broken}\n{{"metadata": {{"title": "Three"}}}}')
    (warning,) = found.warnings
    assert found.each("title") == ["One", "Three"] and "line 3" in warning


def test_a_file_that_fails_its_checksum_is_left_out_and_the_record_held():
    found = imported(exported_with("jsonl", {"title": "Fens"}, {"a": b"abc", "b": b"b"}).replace(b"YWJj", b"YWJk"))
    assert files_of(found.records[0]) == {"b": b"b"} and found.records[0].not_public and "damaged" in found.warnings[0]
