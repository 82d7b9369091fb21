"""Numbers and headings as spreadsheets, scripts and people write them again."""

import pytest

from editdesk.model.declarations import declared_fields
from tests.formats.importing import imported

COST = declared_fields({"cost": {"kind": "number"}})
HIDDEN_COST = declared_fields({"cost": {"kind": "number", "staff_only": True}})


@pytest.mark.parametrize("count", ["1204", "1204.0", "1,204", "1.204", "1\xa0204"])
@pytest.mark.parametrize("text", ['title,page count\nFens,"{}"\n', '[{{"title": "Fens", "number-of-pages": "{}"}}]'])
def test_a_count_of_pages_is_a_whole_number(text, count):
    assert imported(text.format(count)).each("extent") == ["1204 pages"]


def test_in_csl_a_volume_is_whole_but_a_version_keeps_its_point():
    found = imported('[{"title": "Fens", "volume": 12.0, "issue": 3.0, "page": 7.0, "version": 2.0}]')
    assert found.values == [{"title": "Fens", "volume": "12", "issue": "3", "pages": "7", "version_name": "2.0"}]


def test_in_csl_a_year_that_is_no_number_is_kept_as_written():
    assert imported('[{"title": "Fens", "issued": {"date-parts": [["n/a", 5]]}}]').each("extra") == [
        {"issued": ["n/a-05"]}
    ]


@pytest.mark.parametrize(("heading", "cell"), [("page count", "1.204E+03"), ("isbn", '"9,780,306,406,157"')])
def test_a_number_in_a_spreadsheets_format_draws_a_warning(heading, cell):
    (warning,) = imported(f"title,{heading}\nFens,{cell}\n").warnings
    assert warning.startswith("At line 2") and "that a spreadsheet has" in warning


def test_a_point_that_may_mark_the_thousands_draws_one_warning():
    found = imported("title;cost\nFens;0.125\nBogs;15.000\nMires;2.500\n", COST)
    (warning,) = found.warnings
    assert found.each("cost") == ["0.125", "15.000", "2.500"]
    assert warning.startswith('At line 3, "15.000" under cost') and warning.endswith("write 15000.")


def test_a_work_type_in_full_width_letters_is_known():
    assert imported("title,type\nFens,ｔｈｅｓｉｓ\n").each("work_type") == ["thesis"]


def test_an_embargo_holds_under_a_dspace_heading_written_as_words():
    found = imported("dc.title,Dc.Date.Embargoed Until\nFens,2091-02-03\n")
    assert found.each("embargo_until") == ["2091-02-03"]


@pytest.mark.parametrize("headings", ["COST,STAFF_ONLY", "cost ,staff_only ", "Cost,Staff Only"])
def test_what_our_sheet_marks_for_staff_stays_hidden_however_it_is_headed(headings):
    text = f"id,revision,title,extra,{headings}\nID-1,r1,Fens,,12,cost\n"
    assert imported(text, HIDDEN_COST).values == [{"title": "Fens", "cost": "12"}]
    for fields in (COST, declared_fields({})):
        values = imported(text, fields).records[0].as_new()
        assert "cost" not in values
        assert {label.lower(): texts for label, texts in values["extra"].items()} == {"staff only: cost": ["12"]}


def test_in_another_sheet_a_column_headed_staff_only_is_kept():
    assert imported("title,Staff only\nFens,yes\n").each("extra") == [{"Staff only": ["yes"]}]
