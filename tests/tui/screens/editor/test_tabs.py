import shlex
from dataclasses import replace
from itertools import product

from editdesk.desk.audit import run
from editdesk.desk.reading import records
from editdesk.desk.workflow import access_lists, commit, edit
from editdesk.tui.screens.editor.screen import TABS
from tests.support import carried
from tests.tui.driver import NARROW, WIDE
from tests.tui.sample import stock
from tests.tui.screens.editor.steps import jump, opened, saved


def revised(desk, record_id, **entries):
    edit.revise(desk.admin, record_id)
    edit.save(desk.admin, record_id, entries)
    commit.commit(desk.admin, record_id)


def test_look(desk, drive, looks_as_before):
    record_id = stock(desk)
    desk.live("A chapter on hawthorn", parent=record_id)
    run.audit(desk.admin)
    admin = opened(drive, desk.admin, record_id)
    looks_as_before(admin, "read-only")
    jump(admin.press("e"), "date").type("-13")
    for size, name in product((WIDE, NARROW), TABS):
        looks_as_before(admin, name.lower(), [size])
        admin.press("ctrl+t")


def test_a_fixed_issue_leaves_current_at_once_and_recorded_at_the_next_audit(desk, drive):
    def sides():
        rows = [row.split("││") for row in author.text.splitlines() if "││" in row]
        return ["".join(side) for side in zip(*rows, strict=True)]

    record_id = desk.draft("Peat soils of the fens", creators="K, Osei")
    desk.live("Peat soils of the fens", creators="Thorne, J.", published_date="1950", work_type="map")
    run.audit(desk.admin)
    author = jump(opened(drive, desk.contributor, record_id), "issues")
    assert ["One-letter" in side for side in sides()] == [True, True]
    assert ["same title" in side.lower() for side in sides()] == [False, True]
    author.press("f")
    assert ["One-letter" in side for side in sides()] == [False, True]
    author.press("ctrl+s")
    run.audit(desk.admin)
    author.notice_changes().does_not_see("One-letter")
    assert saved(desk, record_id)["creators"] == [{"family": "Osei", "given": "K."}]

    author.press("tab", "G", "z", *"Atlas", "enter").sees("Ignored: Atlas").press("z").does_not_see("Ignored: Atlas")


def test_confidentiality_comes_with_its_warning_and_lists_can_be_changed(desk, drive):
    record_id = desk.draft()
    author = jump(opened(drive, desk.contributor, record_id), "confid").press("y")
    author.sees("very existence", "provisional", "must be named").press("down", *"EAST", "ctrl+s")
    author.press("ctrl+g", "a", "enter", *"editor2", "enter")
    assert access_lists.access_of(desk.admin, record_id).lists.view == ("EAST", "editor2")
    author.press("j", "x", "y")
    assert access_lists.access_of(desk.admin, record_id).lists.view == ("EAST",)
    jump(author, "prev").sees("to a guest this record does not exist")


def test_a_parent_and_its_children_lead_to_each_other(desk, drive):
    parent = desk.live("The book")
    child = desk.live("A chapter", parent=parent)
    editor = opened(drive, desk.editor, parent).press("]", "ctrl+g").sees("Children", "A chapter").press("enter")
    assert editor.app.screen.opened.id == child
    editor.press("]", "ctrl+g").sees(parent).press("enter").sees("The book")


def test_a_download_never_overwrites_unasked_and_a_file_can_be_detached(desk, drive, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record_id = desk.draft(files=[carried(content="new")])
    (tmp_path / "paper.pdf").write_text("old")
    author = jump(opened(drive, desk.contributor, record_id), "files").press("d", "enter").sees("exists already")
    author.press("enter", "escape")
    assert (tmp_path / "paper.pdf").read_text() == "old"
    author.press("d", "enter", "y").sees("checksum is right")
    assert (tmp_path / "paper.pdf").read_text() == "new"
    author.press("a", *"zz", "enter").sees("Could not read").press("escape", "x", "y").sees("It has no files")


def test_over_ssh_files_move_by_a_command_and_no_folder_is_shown(desk, drive):
    desk.configure(ssh_address="desk@library.example")
    record_id = desk.draft(files=[carried("it's $(here).pdf")])
    author = jump(opened(drive, replace(desk.contributor, restricted=True), record_id), "files")
    author.press("a").sees("ssh desk@library.example attach").does_not_see("A path").press("enter", "d", "c")
    *remote, arrow, target = shlex.split(author.app.clipboard)[2:]
    assert shlex.split(" ".join(remote)) == ["download", record_id, "--pending", "-o", "-", "--", "it's $(here).pdf"]
    assert (arrow, target) == (">", "it_s _(here).pdf")


def test_versions_are_compared_corrected_reinstated_and_reverted(desk, drive):
    record_id = desk.live("Elm", pages="1")
    revised(desk, record_id, title="Oak")
    revised(desk, record_id, pages="3")
    opened(drive, desk.editor, record_id).press("[", "w").sees("Only an admin")
    admin = opened(drive, desk.admin, record_id).press("[").sees("1 → 3").does_not_see("Elm → Oak")
    admin.press("space", "G").sees("From version 1 to version 3", "Elm → Oak", "1 → 3")
    admin.press("w", *"No", "enter", "w", *"Yes", "enter").sees("Reinstated version 1")
    admin.press("E", "enter", "s", "enter", "enter").sees("Reason cannot be left empty").press(*"Typo", "enter")
    assert records.show(desk.guest, record_id, number=1).title == "Elms"
    admin.press("R", "y")
    assert {"title": "Elms", "pages": "1"}.items() <= saved(desk, record_id).items()


def test_a_comment_shows_in_the_history_and_an_earlier_state_comes_back(desk, drive):
    record_id = desk.draft("Elm")
    author = jump(opened(drive, desk.contributor, record_id).press("s", "ctrl+s"), "hist")
    author.press("C", *"Plural?", "enter").sees("comment", "Plural?").press("G", "B", "y")
    assert saved(desk, record_id)["title"] == "Elm"
