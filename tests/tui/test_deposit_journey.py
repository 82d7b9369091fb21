"""Checking a deposit, guarding its files and taking one down, by keys alone."""

import tarfile
from dataclasses import replace

from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import commit, edit, files
from editdesk.model.files.details import FileDetails
from tests.papers import TITLE, paper, pdf
from tests.support import carried
from tests.tui.driver import NARROW
from tests.tui.screens.editor.steps import jump, opened


def test_a_deposit_is_read_guarded_committed_found_and_taken_down(desk, drive, looks_as_before):
    both = [paper("manuscript.pdf"), paper("publisher.pdf", heading="All rights reserved")]
    record_id = desk.submitted(files=both, creators="Marlow, Tom", published_date="2030-02-01")

    person = drive(desk.coordinator).press("/", *"soil", "enter")
    person.press(*["]"] * 2).sees("manuscript.pdf · 2 pages", "Accepted manuscript")
    person.press("V").sees("page 1 of 2", "Tom Marlow").press("space").sees("Hedges hold more carbon.")
    person.press("]").sees("publisher.pdf · page 1 of 2", "All rights reserved").press("escape")
    person.press("e", "ctrl+t", "ctrl+t", "m", "down", *"12 months", "down", "a")
    looks_as_before(person.sees("It will be closed until 2031-02-01."), "file-form")
    person.press("ctrl+s", "j", "m", "c", "down", "down", "p", "ctrl+s", "k")
    looks_as_before(person, "guarded-files")
    person.press("p", "y").sees("Committed")
    assert [file.details for file in records.show(desk.admin, record_id).files] == [
        FileDetails("closed", "2031-02-01", version="accepted"),
        FileDetails("closed", version="published"),
    ]

    guest = drive(desk.guest).press("/", *"hedgerows", "enter").sees(TITLE, "1 file closed until 2031-02-01")
    guest.does_not_see(".pdf", "Accepted manuscript").press("V").sees("No file with text is open to you")
    desk.clock.advance(days=365)
    drive(desk.guest).sees("manuscript.pdf").press("V").sees("Accepted manuscript")

    person = drive(desk.coordinator).press("2", "enter", "]", "]", "t", *"The publisher objects", "enter")
    person.sees("Took down manuscript.pdf.", "taken down")
    drive(desk.guest).sees("2 files closed").does_not_see(".pdf")
    person.resize(NARROW).sees("V Read", "t Put back").press("t", *"Settled", "enter")
    assert [file.name for file in records.show(desk.guest, record_id).files] == ["manuscript.pdf"]


def test_a_commit_that_removes_a_file_offers_the_takedown(desk, drive):
    record_id, other = desk.live(files=[paper()]), desk.live("Peat soils", files=[paper()])
    edit.revise(desk.coordinator, record_id)
    files.detach(desk.coordinator, record_id, "paper.pdf")
    person = opened(drive, desk.coordinator, record_id).menu("Commit").press("y")
    person.sees('Earlier versions still offer "paper.pdf".').press("t", *"By request", "enter").sees(other[:9])
    assert records.show(desk.guest, record_id, number=1).files == ()
    person.press("enter", "2", "/", *"hedgerows", "enter").menu("Put back a file").press("enter", *"Settled", "enter")
    assert len(records.show(desk.guest, record_id, number=1).files) == 1


def test_a_length_without_a_date_says_so_and_keeps_the_form(desk, drive):
    person = jump(opened(drive, desk.contributor, desk.draft(files=[paper()]), NARROW), "Files tab")
    person.press("m", "down", *"6 months", "ctrl+s").sees("counts from the date of publication", "Embargo until")
    person.press("ctrl+u", *"2031-01-01", "ctrl+s", "m", "o").sees("It will be open. Its embargo is dropped.")


def test_the_file_of_one_version_is_read_and_taken_down_while_its_namesake_stays(desk, drive):
    record_id = desk.live(files=[carried("notes.txt", "The first notes")])
    edit.revise(desk.admin, record_id)
    files.detach(desk.admin, record_id, "notes.txt")
    files.attach(desk.admin, record_id, carried("notes.txt", "The second notes"))
    commit.commit(desk.admin, record_id)
    person = opened(drive, desk.coordinator, record_id).press("[", "G", "V", "enter").sees("The first notes")
    person.press("escape", "t", "enter", *"By request", "enter")
    assert [len(records.show(desk.guest, record_id, number=number).files) for number in (1, 2)] == [0, 1]
    person.press("t", "enter", *"Settled", "enter").sees("Put back notes.txt.")


def test_the_pager_finds_a_word_on_a_later_page_and_shows_markup_as_text(desk, drive, looks_as_before):
    pages = [
        [TITLE],
        [f"Line {number} of the methods [/]" for number in range(45)] + ["The needle is here."],
        ["Needle"],
    ]
    desk.live(files=[carried("paper.pdf", pdf(*pages))])
    person = drive(desk.guest, NARROW).press("V", "/", *"needle", "enter")
    looks_as_before(person.sees("page 2 of 3", "The needle is here.", "[/]"), "pager", [NARROW])
    person.press("n").sees("page 3 of 3").press("l").sees("This is the last page.")
    person.press("/", *"[/] the néedle", "enter").sees("page 2 of 3")
    person.press("/", *"s!", "enter").sees("is not in this text")


def test_a_pdf_attached_to_an_empty_record_proposes_its_title(desk, drive, tmp_path):
    (tmp_path / "a.pdf").write_bytes(pdf([(18, TITLE), "doi:10.1234/soil"]))
    person = drive(desk.contributor).press("n").menu("Attach a file").paste(str(tmp_path / "a.pdf")).press("enter")
    person.sees("Took the title and the DOI from a.pdf").press("ctrl+s")
    (record,) = listing.queue(desk.contributor)
    assert (record.title, record.values["doi"]) == (TITLE, "10.1234/soil")


def test_a_lists_files_are_fetched_to_a_path_or_by_one_line_over_ssh(desk, drive, tmp_path):
    record_id = desk.live(files=[paper()])
    person = drive(desk.editor).press("2").menu("Fetch the files").press("ctrl+u").paste(str(tmp_path)).press("enter")
    person.sees("Wrote 1 file of 1 record")
    with tarfile.open(tmp_path / "files.tar") as archive:
        assert archive.getnames() == [f"{record_id}/paper.pdf"]
    remote = drive(replace(desk.editor, restricted=True)).press("2", "/", *"soil", "enter").menu("Fetch the files")
    remote.sees("file fetch soil -o -", "files.tar")


def test_an_admin_redacts_after_seeing_what_changes(desk, drive):
    record_id = desk.live(creators="Hall, Jo")
    person = drive(desk.admin).press("2").menu("Redact")
    person.press(*"Hall, Jo", "down", *"Reed, Sam", "down", *"Asked", "ctrl+s")
    person.sees("Rewrite the history for good?", record_id[:9], "backups").save_picture("redaction")
    person.press("escape").sees("Nothing was changed.", "Reed, Sam")
    person.press("ctrl+s", "y").sees("contents of files").press("enter").sees("Reed").does_not_see("Hall")


def test_the_files_tab_says_when_the_record_closes_an_open_file(desk, drive):
    record_id = desk.draft(visibility="institution", files=[carried("a.txt", "Scan")])
    opened(drive, desk.contributor, record_id).press("ctrl+t", "ctrl+t").sees("a.txt", "its institution only ─╯")


def test_attaching_by_a_pattern_goes_on_past_a_refusal(desk, drive, tmp_path):
    (folder := tmp_path / "scans").mkdir()
    for name in "abc":
        (folder / f"{name}.txt").write_text(f"Scan {name}")
    record_id = desk.draft(files=[carried("b.txt", "Another")])
    person = opened(drive, desk.contributor, record_id).menu("Attach a file").paste(f"{folder}/*.txt").press("enter")
    person.sees("Attached 2 of 3 files", "b.txt: It has a file named b.txt already").press("enter")
    (folder / "d.txt").write_text("Scan d")
    person.menu("under another name").paste(f"{folder}/d.txt").press("enter", "ctrl+u", *"map.txt", "enter")
    names = [file.name for file in records.show(desk.contributor, record_id).files]
    assert names == ["a.txt", "b.txt", "c.txt", "map.txt"]
    person.sees("▸ map.txt")
