"""What a spreadsheet has damaged never overwrites a good value, and real edits go through."""

import csv
import io
from datetime import date, time, timedelta

import pytest
from xlsxwriter import Workbook

from editdesk.desk.imports import from_files
from editdesk.desk.reading import export, records
from editdesk.model.metadata.field_text import format_entry
from editdesk.model.results.exchange import ReadOptions
from tests.cli.running import answer, run
from tests.support import carried

ISBN = "9780306406157"
AS_DATES = (
    *("12-Jan", "Jan-12", "1-Dec", "01-Dec", "01. Dez", "12-janv.", "01-dic", "01.gru", "01.дек", "01.XII", "12 Jan"),
    *("jan.12", "1.joulu", "1月12日", "1월 12일", "01-ธ.ค.", "1/12/2030", "01/12/30", "01.12.2030", "2030/1/12"),
    *("2030-01-12", "2030-12-01 00:00:00", "1/12/2030 0:00", "12-Jan-30", "47495", "01-12", "12/01", "1.12."),
)
# The field, its value, and its cell.
DAMAGED = [
    *(("pages", "1-12", text) for text in AS_DATES),
    *(("isbn", ISBN, text) for text in ("9.78031E+12", "9,78031E+12", "9.78E+12", "9780310000000", f"{ISBN}.0")),
    ("isbn", ISBN, "9,780,306,406,157"),
    ("isbn", ISBN, "9.78031E+12; 0-19-852663-6"),
    ("isbn", "0306406152", "306406152"),
    ("isbn", "", "9.78031E+12"),
    ("issn", "03785955", "3785955"),
    ("issue", "3-4", "04-Mar"),
    ("issue", "3/4", "2030-03-04"),
    ("issue", "2", "04-Mar"),
    ("issue", "May 2019", "May-19"),
    ("issue", "03", "3"),
    ("issue", "(3)", "-3"),
    ("pages", "7-45", "Jul-45"),
    ("pages", "12e3", "1.20E+04"),
    ("volume", "1.10", "1.1"),
    ("identifier", "000123", "123"),
    ("identifier", "12345678901234567891", "12345678901234500000"),
    ("version_name", "2.0", "2"),
    ("title", "9/11", "11-Sep"),
    ("title", "007", "7"),
    ("title", "true", "TRUE"),
    ("title", "3:10", "3:10:00 AM"),
    ("title", "-omics", "#NAME?"),
    ("keyword", "50%", "0.5"),
    ("place", "Łódź", "?ód?"),
    ("creators", "Müller, Jörg", "MÃ¼ller, JÃ¶rg"),
    ("description", "long " * 8000 + "text", ("long " * 8000)[:32_759]),
    ("published_date", "2019-05", "May-19"),
    ("published_date", "2019-05", "2019-05-01"),
    ("published_date", "2019-05", "01/05/2019"),
    ("published_date", "1925-05-13", "13/05/25"),
    ("published_date", "2019", "11/07/1905"),
    ("published_date", "2019-05-03", "5/3/2019"),
]
TYPED_CELLS = [
    ("pages", "1-12", date(2030, 1, 12)),
    ("issue", "2", date(2030, 3, 4)),
    ("isbn", ISBN, 9.78031e12),
    ("issue", "03", 3),
    ("identifier", "12345678901234567891", 1.23456789012346e19),
    ("published_date", "2019-05", date(2019, 5, 1)),
    ("title", "3:10", time(3, 10)),
    ("pages", "45:1", timedelta(hours=45, minutes=1)),
    ("title", "true", True),
    ("publisher", "Fen Press", ZeroDivisionError),
]
EDITS = [
    ("pages", "5-3", "3-5"),
    ("version_name", "1.2.3", "1.3.2"),
    *(("pages", "1-12", text) for text in ("1-13", "1–12", "12", "2-12", "e12", "12 p.", "1-12, 14", "12345", "")),
    *(("pages", "1-12", text) for text in ("xii-12", "S1-S12", "1-12-14", "112", "i-xii")),
    *(("issue", "3-4", text) for text in ("3/4", "4", "Suppl 3", "March", "Mar-Apr", "March 2019", "2019-05-03")),
    ("issue", "Mar 2019", "March 2019"),
    ("issue", "3", "30"),
    ("issue", "3", "03"),
    ("volume", "10", "1"),
    ("volume", "2", "IV-2"),
    ("edition", "1.2", "1.2.1"),
    ("isbn", ISBN, "9780198526636"),
    ("isbn", "978-0-306-40615-7", ISBN),
    ("identifier", "1234567890123456", "1234567890123457"),
    ("title", "Soil", "9/11"),
    ("title", "Soil", "#MeToo"),
    ("title", "Why Łódź", "Why Łódź?"),
    ("place", "Łódź", "Lodz"),
    ("place", "?ód?", "Łódź"),
    ("published_date", "2019-05", "2019-05-03"),
    ("published_date", "2019-05", "2019-06"),
    ("published_date", "2019-05-03", "2019-03-05"),
    ("published_date", "2019-05-03", "2019-05"),
    ("published_date", "2019", "2019-01-01"),
    ("pages", "12-Jan", "1-12"),
]
TYPED_EDITS = [("issue", "03", "3"), ("published_date", "2019-05", "2019-05-01"), ("volume", "3", 4)]


def exported(desk, ids):
    out = io.BytesIO()
    export.export_records(desk.editor, "csv", out, ids, pending=True)
    csv.field_size_limit(10**6)
    return list(csv.DictReader(io.StringIO(out.getvalue().decode("utf-8-sig"))))


def as_csv(rows):
    out = io.StringIO()
    csv.writer(out).writerows([rows[0], *(row.values() for row in rows)])
    return out.getvalue()


def as_xlsx(rows):
    out = io.BytesIO()
    with Workbook(out, {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        formats = {date: "d-mmm", time: "h:mm", timedelta: "[h]:mm:ss"}
        for number, row in enumerate([rows[0], *(row.values() for row in rows)]):
            for column, cell in enumerate(row):
                if cell is ZeroDivisionError:
                    sheet.write_formula(number, column, "=1/0", None, "#DIV/0!")
                else:
                    sheet.write(number, column, cell, book.add_format({"num_format": formats.get(type(cell), 0)}))
    return out.getvalue()


def sent_back(desk, cases, saved_as):
    """Each case is a record, whose subject is edited as well. Gives their values afterwards, and the warnings."""
    ids = [desk.draft(by="editor", **{"title": "Soil", field: old}) for field, old, _ in cases]
    rows = [
        row | {field: cell, "subject": "peat"} for row, (field, _, cell) in zip(exported(desk, ids), cases, strict=True)
    ]
    result = from_files.import_files(desk.editor, [carried("sheet", saved_as(rows))], ReadOptions(date_order="dmy"))
    held = [records.show(desk.editor, record_id).values for record_id in ids]
    assert [values["subject"] for values in held] == [["peat"]] * len(ids)
    return [
        format_entry(field, values.get(field)) for values, (field, *_) in zip(held, cases, strict=True)
    ], result.warnings


@pytest.mark.parametrize(("cases", "saved_as"), [(DAMAGED, as_csv), (TYPED_CELLS, as_xlsx)])
def test_a_damaged_cell_leaves_the_old_value_with_one_warning(desk, cases, saved_as):
    after, warnings = sent_back(desk, cases, saved_as)
    assert [case for case, value in zip(cases, after, strict=True) if value != case[1]] == []
    assert len(warnings) == len(cases)
    for number, (warning, (field, old, _)) in enumerate(zip(warnings, cases, strict=True), 2):
        assert f" {number}, " in warning and f"under {field}" in warning and old[:50] in warning


@pytest.mark.parametrize(("cases", "saved_as"), [(EDITS, as_csv), (TYPED_EDITS, as_xlsx)])
def test_a_real_edit_goes_through_without_a_word(desk, cases, saved_as):
    after, warnings = sent_back(desk, cases, saved_as)
    assert (warnings, after) == ([], [str(cell) for *_, cell in cases])


def test_a_cell_that_says_the_same_or_was_damaged_before_is_no_news(desk):
    cases = [("published_date", "2019-05-03", "03/05/2019"), ("pages", "12-Jan", "12-Jan"), ("isbn", ISBN, ISBN)]
    assert sent_back(desk, cases, as_csv) == ([old for _, old, _ in cases], [])


def test_the_command_and_its_dry_run_warn_and_change_nothing(desk, tmp_path):
    record_id, sheet = desk.draft(by="editor", pages="1-12"), tmp_path / "back.csv"
    sheet.write_text(as_csv([exported(desk, [record_id])[0] | {"pages": "12-Jan"}]))
    assert '"12-Jan" under pages' in run(desk, "import", sheet, "--dry-run", who="editor").err
    result = answer(desk, "import", sheet, who="editor")
    assert (result["updated"], len(result["warnings"])) == (0, 1)


@pytest.mark.parametrize("identity", [{}, {"id": "7791-8534-2C23-9030-8610-5", "revision": "r1"}])
@pytest.mark.parametrize("saved_as", [as_csv, as_xlsx])
def test_a_new_record_with_a_damaged_cell_comes_in_with_a_warning(desk, identity, saved_as):
    sound = {"title": "Soil", "isbn": ISBN, "pages": "1-12", "issue": "March 2019", "publisher": "#1 Books"}
    spoilt = {"isbn": "9.78031E+12", "pages": date(2030, 1, 12), "issue": "04-Mar", "publisher": "#REF!"}
    result = from_files.import_files(
        desk.editor, [carried("new", saved_as([identity | sound, identity | sound | spoilt]))]
    )
    assert len(result.records) == 2
    assert [warning.partition(" under ")[2].split()[0] for warning in result.warnings] == list(spoilt)
