"""The sheets of accounts, policies and terms share one reader."""

import io

import pytest

from editdesk.formats.sheets.accounts import read_accounts
from editdesk.formats.vocabularies.reading import read_vocabulary
from tests.formats.dspace.exports import from_zip, guards, item, sheet


def accounts(text):
    said = []
    rows = read_accounts(sheet(text), said.append, lambda place, cause: said.append(f"{place}: {cause}"))
    return [cells["name"] for _, cells in rows], said


def policies(text):
    found = from_zip(item("1", handle="2077/8"), policies=sheet(text))
    return list(guards(found).values()), [warning.removeprefix("policies.csv: ") for warning in found.warnings]


def terms(text):
    said = []
    return [term.label for term in read_vocabulary(io.BytesIO(text.encode()), said.append).values()], said


each_sheet = pytest.mark.parametrize(
    ("read", "headings", "row", "value"),
    [
        (accounts, "login,role", "amoor,editor", "amoor"),
        (policies, "handle,file,access", "2077/8,a.txt,open", "open"),
        (terms, "label,code", "Botany,QK", "Botany"),
    ],
)


@each_sheet
def test_an_empty_column_and_repeated_headings_are_passed_over(read, headings, row, value):
    assert read(f"{headings},\n{row},\n{headings},\n,,\n") == ([value], [])


@each_sheet
def test_a_filled_column_without_a_heading_draws_a_warning(read, headings, row, value):
    assert read(f",{headings}\n0,{row}\n") == ([value], ["Column 1 has no heading and is left out, from line 2 on."])


def test_a_row_with_the_words_of_a_records_headings_is_not_the_header():
    assert accounts("login,unit,group\neditor,Journal,Series\n")[0] == ["editor"]


def test_a_stray_quotation_mark_is_a_fault_of_its_row():
    assert accounts('login,name\namoor,"Ada Moor\n') == ([], ["line 2: the quotation marks do not pair up"])
