import shlex
from dataclasses import replace

import pytest

from editdesk.desk.batches import actions
from editdesk.desk.reading import export, listing, records
from editdesk.tui.actions.export import EXPORT_FORMATS
from tests.formats.dspace.exports import item, on_disk
from tests.formats.importing import imported
from tests.formats.remote.loopback import Answer, oai_page, oai_record, serving
from tests.support import carried
from tests.tui.driver import HOSTILE, HOSTILE_START, NARROW
from tests.tui.sample import HEDGEROWS
from tests.tui.screens.test_duplicates import ris

SHEET = """Title,Authors,Year,Journal,Pages,Imprint
Soil carbon under hedgerows,"Marlow, T.; Osei, K.",2019,Journal of Hedgerow Studies,12-19,Fen Press
Peat soils of the fens,"Thorne, J.",1998,,,Wash Books
,"Quill, A.",2004,,,Wash Books
"""


@pytest.fixture
def here(tmp_path, monkeypatch):
    folder = tmp_path / "home"
    folder.mkdir()
    (folder / "soils.csv").write_text(SHEET.replace("Imprint", "House"))
    (folder / "birds.ris").write_text(ris("Salt marsh birds", "Quill, A.", 70))
    monkeypatch.chdir(folder)
    return folder


def titles(session):
    return [one.title for one in listing.queue(session)]


def test_look(desk, drive, here, looks_as_before):
    desk.live(**HEDGEROWS)
    person = drive(desk.coordinator).press("I")
    looks_as_before(person, "source")
    looks_as_before(person.press("s", "enter"), "preview")
    looks_as_before(person.press("]", "G"), "columns")
    looks_as_before(person.press("2", "X"), "export")
    remote = drive(replace(desk.editor, restricted=True)).press("2", "X", "enter")
    looks_as_before(remote, "export-over-ssh")
    looks_as_before(remote.press("escape", "I"), "source-over-ssh")


def test_a_column_is_mapped_by_hand_and_a_second_import_warns(desk, drive, here):
    person = drive(desk.editor, NARROW).press("I", "s", "enter").sees("1 with errors")
    person.press("]", "G", "enter", *"publisher", "enter").sees("→ Publisher")
    assert titles(desk.editor) == []
    person.press("[", "enter").sees("Imported 3 records as drafts", "1 warning", "find it with")
    person.press("enter").sees("Peat soils")
    assert [one.values["publisher"] for one in listing.queue(desk.editor)] == ["Fen Press", "Wash Books", "Wash Books"]
    person.press("I", "s", "enter").sees("has been imported before")


def test_publishing_asks_and_leaves_what_fails_in_the_queue(desk, drive, here):
    drive(desk.coordinator).press("I", "s", "enter", "p").sees("without review").press("y")
    assert (len(listing.search_ids(desk.guest)), titles(desk.coordinator)) == (2, ["(no title)"])


def test_what_cannot_be_read_says_so_and_stores_nothing(desk, drive, here):
    (here / "noise.bin").write_bytes(bytes(range(256)))
    person = drive(desk.editor).press("I", *"nowhere", "enter").sees("nowhere", "✗")
    person.press("ctrl+u", *"noi", "enter").sees("noise.bin", "✗").press("enter", "s").sees("No record could be read")
    assert actions.batches(desk.editor) == []


def test_only_the_first_records_are_read_until_the_rest_are_asked_for(desk, drive):
    sheet = "title,year\n" + "".join(f"Survey {number},2019\n" for number in range(101))
    drive(desk.editor).press("I").paste(sheet).sees("Records 100+").press("a").sees("Records 101")


def test_over_ssh_text_is_pasted_and_no_file_is_offered(desk, drive, here):
    desk.configure(ssh_address="desk@library.example")
    person = drive(replace(desk.editor, restricted=True)).press("I")
    person.sees("ssh desk@library.example import -").does_not_see("soils.csv")
    person.paste(ris(HOSTILE, "Quill, A.", 70)).sees(HOSTILE_START).press("s").sees("and submitted it")
    assert len(listing.queue_ids(desk.editor, "progress:editor_done")) == 1


def test_the_result_agrees_with_the_number_of_records(desk, drive):
    person = drive(desk.editor).press("I").paste("title,year\nFen drains,2019\n").sees("Fen drains")
    person.press("enter").sees("Imported 1 record as a draft.")
    person.press("I").paste("title,year\nSalt marsh,2020\nChalk streams,2021\n").sees("Salt marsh")
    person.press("s").sees("Imported 2 records, and submitted them.")


def test_an_exported_sheet_is_edited_and_updates_its_records(desk, drive, here):
    record_id = desk.live(**HEDGEROWS)
    person = drive(desk.editor).press("2", "X", *"csv", "enter", "enter").sees("Exported 1 record")
    (here / "records.csv").write_text((here / "records.csv").read_text().replace("12-19", "12-21"))
    person.press("I", "r", "enter").sees("1 to update", "12-19 → 12-21").press("enter").sees("updated 1 record")
    assert records.show(desk.editor, record_id, pending=True).values["pages"] == "12-21"


def test_the_marked_records_are_exported_and_a_file_is_overwritten_only_by_consent(desk, drive, here):
    desk.draft("Tide tables", "editor"), desk.draft("Notes on coppicing", "editor")
    (here / "records.ris").write_text("precious")
    person = drive(desk.editor).press("space", "X", "enter", "enter").sees("Overwrite").press("n").sees("another name")
    assert (here / "records.ris").read_text() == "precious"
    person.press("enter", "y").sees("Exported 1 record")
    assert [title in (here / "records.ris").read_text() for title in ("Tide", "coppicing")] == [True, False]


def test_every_export_format_is_offered():
    assert tuple(EXPORT_FORMATS) == export.export_formats()


def test_over_ssh_an_export_goes_to_the_clipboard_or_by_a_command(desk, drive, here):
    desk.live("Tide tables", creators="O'Neil, P."), desk.live("Notes on coppicing")
    person = drive(replace(desk.editor, restricted=True)).press("2", "/", *"o'neil tide", "enter", "X", "enter", "t")
    assert [title in person.app.clipboard for title in ("Tide", "coppicing")] == [True, False]
    person.press("X", "enter", "c")
    assert shlex.split(shlex.split(person.app.clipboard)[2]) == ["export", "o'neil tide", "--format", "ris"]
    assert sorted(path.name for path in here.iterdir()) == ["birds.ris", "soils.csv"]


def test_a_page_is_built_and_a_repository_harvested(desk, drive, here):
    page = Answer('<html><head><meta name="citation_title" content="Tide tables"></head></html>')
    with serving({"/page": page, "/oai": oai_page(oai_record(1, "Hedge laying"))}) as server:
        desk.configure(allowed_hosts=tuple(server.allowed_hosts), doi_resolver=server.url("/"))
        person = drive(desk.editor).press("I", "ctrl+g").paste(server.url("/gone")).press("enter").sees("✗", "/gone")
        person.press("ctrl+u").paste(server.url("/page")).press("enter").sees("Built", "Tide tables").press("escape")
        for said in ("Harvested 1 record", "nothing new"):
            person.press("I", "ctrl+r").paste(server.url("/oai")).press("ctrl+s").sees(said)
    assert titles(desk.editor) == ["Tide tables", "Hedge laying"]


@pytest.mark.parametrize("word", ["import", "harvest", "build", "doi"])
def test_the_menu_finds_each_way_in(drive, desk, word):
    drive(desk.editor).menu(word).sees("Import records", "Harvest")


def test_an_export_says_which_damaged_file_it_lacks(desk, drive):
    desk.live(files=[carried()])
    for checksum in desk.opened.blobs.stored():
        desk.opened.blobs.path(checksum).write_bytes(b"rot")
    person = drive(replace(desk.editor, restricted=True)).press("2", "X", *"json lines", "enter", "t")
    assert all(part in person.message for part in ("Copied 1 record", '"paper.pdf"', "lacks 1 damaged file"))


def test_the_summary_accounts_for_the_whole_file_and_fields_are_suggested(desk, drive, here, looks_as_before):
    rows = "".join(f"Survey {number} of the fens,,{1800 + number},,,Shed {number}\n" for number in range(120))
    (here / "soils.csv").write_text(SHEET.replace("Imprint", "House") + rows)
    person = drive(desk.coordinator, NARROW).press("I", "s", "enter").sees("Records 100+")
    person.press("[").sees("Of 123 records, 120 have no creators", "hold back 1 record", "123 → extra")
    looks_as_before(person, "summary")
    person.press("f").sees("[fields.house]", 'from = ["House"]')
    looks_as_before(person, "suggested")
    person.press("y").sees("Copied the tables")
    assert titles(desk.coordinator) == []


@pytest.mark.parametrize(("key", "owner"), [("y", None), ("d", "coordinator")])
def test_what_publishing_holds_back_is_told_first_and_then_submitted_or_kept(desk, drive, here, key, owner):
    drive(desk.coordinator).press("I", "s", "enter", "p").sees("hold back 1 record", "line 4").press(key)
    assert [one.pending.owner for one in listing.queue(desk.coordinator)] == [owner]


def test_a_later_export_updates_the_records_of_an_earlier_one(desk, drive, here):
    export = '{"metadata": {"title": "%s", "old_address": ["https://fen.example/id/eprint/1"]}}\n'
    (here / "moved.jsonl").write_text(export % "Peat cores")
    person = drive(desk.coordinator).press("I", "m", "enter", "p", "y").sees("published 1")
    (here / "moved.jsonl").write_text(export % "Peat cores again")
    person.press("I", "m", "enter").sees('"Update earlier records"').press("u").sees("± changes", "1 to update")
    person.press("p").sees("It would revise 1 record").press("y").sees("updated 1 record")
    assert [one.title for one in listing.search(desk.guest)] == ["Peat cores again"]


def test_a_folder_from_dspace_is_chosen_by_its_first_row_and_leaves_as_a_zip(desk, drive, here):
    on_disk(item("1", "Bog oak") | item("2", "Sedge"), here / "from-dspace")
    person = drive(desk.editor).press("I", "f", "enter").sees("this whole folder").press("enter").sees("Bog oak")
    person.press("enter").sees("Imported 2 records").press("enter", "X", *"Simple", "enter", "enter").sees("Exported 2")
    assert imported((here / "records.zip").read_bytes()).each("title") == ["Bog oak", "Sedge"]
