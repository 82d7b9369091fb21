"""The screens show what a merge keeps, and which cells of a sheet are passed over."""

from editdesk.desk.reading import listing, records
from tests.desk.imports.test_damaged_sheets import as_csv, exported
from tests.tui.sample import HEDGEROWS

TOM = "Marlow, Tom <0000-0002-1825-0097>"


def test_the_merge_screen_shows_the_joined_people_and_the_kept_doi(desk, drive):
    survivor = desk.live(**HEDGEROWS | {"doi": "10.1234/a"})
    desk.submitted(**HEDGEROWS | {"doi": "10.1234/b", "creators": f"{TOM}; Osei, K."})
    person = drive(desk.coordinator).press("4", "enter").sees(f"Creators will be {TOM}; Osei, K.")
    person.press("G").sees("Identifiers will be doi:10.1234/b (merged)")
    person.press("k", "right", "G").sees("Identifiers will be doi:10.1234/a (merged)").press("m").sees("Merged")
    assert records.show(desk.guest, survivor).values["creators"][0]["orcid"] == "0000-0002-1825-0097"
    assert [listing.search_ids(desk.guest, doi) for doi in ("10.1234/a", "10.1234/b")] == [[survivor]] * 2


def test_the_preview_and_the_import_warn_of_a_damaged_cell(desk, drive, tmp_path):
    record_id, sheet = desk.draft(by="editor", pages="1-12"), tmp_path / "back.csv"
    sheet.write_text(as_csv([exported(desk, [record_id])[0] | {"pages": "12-Jan", "volume": "4"}]))
    person = drive(desk.editor).press("I").paste(str(sheet)).press("enter").sees("Volume").does_not_see("Pages")
    person.press("]", "]").sees('"12-Jan" under pages')
    person.press("]", "enter").sees("1 warning", '"12-Jan" under pages')
    values = records.show(desk.editor, record_id).values
    assert (values["pages"], values["volume"]) == ("1-12", "4")


def test_a_filter_of_signs_lists_only_the_records_that_hold_them(desk, drive):
    desk.live("Tide tables", publisher="?")
    desk.live("Notes on coppicing")
    drive(desk.editor).press("2", "/").type("publisher:?").press("enter").sees("Tide tables").does_not_see("coppicing")
