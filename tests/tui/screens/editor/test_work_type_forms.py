"""Which fields are in sight."""

from editdesk.desk.workflow import review
from tests.tui.screens.editor.steps import declare, jump, opened, saved


def labels(person):
    rows = (row[3:23].strip(" *•") for row in person.text.splitlines() if row.startswith("│"))
    return [label for label in rows if label]


def test_the_form_follows_the_work_type_and_keeps_the_text_and_the_cursor(desk, drive):
    declare(desk, {"forms": {"thesis": ("title", "degree")}, "required_fields": {"thesis": ("publisher",)}})
    author = jump(drive(desk.contributor).press("n", *"Fens"), "volume").type("4")
    jump(author, "work type").type("map").sees("Based near", "▸ Work type*").does_not_see("Pages")
    author.press("backspace", *"th", "enter", "enter", *"PhD").sees("Publisher •", "• required")
    assert labels(author)[:-1] == ["Work type", "Title", "Degree", "Publisher", "Volume"]
    author.press("ctrl+s")
    assert {"title": "Fens", "volume": "4", "degree": "PhD"}.items() <= saved(desk, author.app.screen.opened.id).items()


def test_the_rest_are_one_key_away_and_keep_their_lines(desk, drive):
    author = opened(drive, desk.contributor, desk.draft(work_type="map", note="Torn"), (120, 60))
    few = labels(author.does_not_see("ISBN").sees("f3 shows all fields"))
    every = labels(author.press("f3").sees("▸ Other titles", "ISBN"))
    assert labels(author.press("tab", "tab", *"2nd", "tab")) == every
    author.press("f3").sees("▸ Title")
    assert labels(author)[:-1] == [*few[:-2], "Version name", "Notes"]
    jump(author, "notes").press("down").sees("▸ Other titles").press("f3").click("other fields").sees("ISBN")


def test_an_emptied_field_stays_under_the_cursor(desk, drive):
    author = jump(opened(drive, desk.contributor, desk.draft(edition="Second")), "edition")
    author.press("ctrl+u").sees("▸ Edition*").press("ctrl+s").sees("▸ Edition").press("3").sees("▸ Edition*")


def test_the_next_record_has_its_own_form(desk, drive):
    first, _ = desk.submitted("Fen 1", edition="Second"), desk.submitted("Fen 2", work_type="thesis")
    editor = opened(drive, desk.editor, review.claim(desk.editor, first).id).press("f3", "ctrl+n")
    editor.sees("Fen 2", "Degree", "▸ Title").does_not_see("Edition")


def test_a_field_out_of_sight_is_shown_to_whoever_is_sent_there(desk, drive):
    record_id, author = desk.draft(), drive(desk.contributor)
    author.start(lambda: author.app.open("editor", record_id, "isbn")).sees("▸ ISBN")
    jump(author, "carrier").sees("▸ Carrier", "print, online").press("ctrl+l", *"mic", "enter", "ctrl+s")
    assert saved(desk, record_id)["carrier"] == "microform"


def test_required_files_lead_to_their_tab(desk, drive, tmp_path):
    declare(desk, {"required_fields": {"default": ("title", "files", "collections")}})
    (tmp_path / "thesis.pdf").write_bytes(b"%PDF-1.7\n")
    author = opened(drive, desk.contributor, desk.draft()).sees("✗ Files •", "Files: at least one must be attached")
    jump(author, "collections").sees("▸Details").press(*"Fens", "ctrl+t").sees("▸Access", "Fens")
    jump(author, "title").press("ctrl+g", "enter").sees("▸Files")
    author.press("a").paste(str(tmp_path / "thesis.pdf")).press("enter")
    jump(author, "rights").press("down").sees("▸ Files •             thesis.pdf").does_not_see("Must fix")
    author.press("s").sees("claimed by you").press("enter").sees("▸Files")
