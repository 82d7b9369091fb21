"""No size of terminal ends the screens."""

from dataclasses import replace

import pytest

from editdesk.tui import screen_index
from editdesk.tui.screens.editor.screen import TABS
from tests.desk.vocabularies.subjects import load
from tests.server.helpers import FULL
from tests.terminal import Terminal
from tests.tui.driver import NARROW, TINY
from tests.tui.sample import stock
from tests.tui.screens.editor.steps import declare, jump, opened

SIZES = TINY if FULL else ((23, 24), (12, 4), (4, 24), (1, 1), (80, 2))


def outlasts_shrinking(person, sizes=SIZES):
    before = person.resize(NARROW).text.splitlines()[0]
    for size in sizes:
        assert len(person.resize(size).text.splitlines()) == size[1]
    assert person.resize(NARROW).text.splitlines()[0] == before


@pytest.mark.parametrize("field", ["creators", "published", "embargo", "work type"])
def test_an_empty_field_at_every_narrow_width(desk, drive, field):
    author = jump(drive(desk.contributor).press("n"), field)
    outlasts_shrinking(author, [(width, 24) for width in range(30, 0, -1)])


@pytest.mark.parametrize(
    "place", [name for name in screen_index.ENTRIES if name not in ("editor", "merge", "counts", "reader")]
)
def test_each_screen(desk, drive, place):
    stock(desk)
    admin = drive(desk.admin)
    outlasts_shrinking(admin.start(lambda: admin.app.open(place)))


def test_the_pager_and_a_files_form(desk, drive):
    stock(desk)
    admin = drive(desk.admin).press("2", "/", *"has:files", "enter")
    outlasts_shrinking(admin.press("V").sees("page 1 of 2"))
    outlasts_shrinking(jump(admin.press("escape", "enter"), "Files tab").press("m").sees("It will be open."))


def test_the_counts(desk, drive):
    stock(desk)
    outlasts_shrinking(drive(desk.admin).press("2", "N", "enter", "a", "enter").sees("Records"))


def test_the_box_for_pasting_records_over_ssh(desk, drive):
    admin = drive(replace(desk.admin, restricted=True)).press("I")
    for typed in ("", "Hedgerow soils hold more carbon"):
        outlasts_shrinking(admin.type(typed), [(width, 24) for width in range(12, 0, -1)])


def test_each_tab_of_the_editor(desk, drive):
    admin = opened(drive, desk.admin, stock(desk))
    for name in TABS:
        outlasts_shrinking(jump(admin, f"{name} tab"))


@pytest.mark.parametrize("action", ["Comment", "Hand over", "Discard", "Attach", "Jump to", "Fill in from"])
def test_each_kind_of_dialog(desk, drive, action):
    author = opened(drive, desk.contributor, desk.draft()).menu(action)
    assert author.app.screen.is_modal
    outlasts_shrinking(author)


def test_a_field_with_help_and_its_tree(desk, drive):
    declare(desk, school={"vocabulary": "subjects", "label": "School or 研究科 of the author", "help": "Pick one."})
    load(desk)
    author = jump(drive(desk.contributor).press("n"), "school")
    outlasts_shrinking(author)
    outlasts_shrinking(author.press("ctrl+l").sees("Science"))


def test_typing_goes_on_in_a_real_terminal(desk):
    with Terminal.at(desk.folder, "contributor") as screens:
        screens.wait_for("Mine").press("n").wait_for("Subtitle").press("tab", "tab").wait_for("Family, Given")
        for columns, rows in (*TINY, (120, 40)):
            screens.child.setwinsize(rows, columns)
            screens.rest(0.2)
        screens.type("Osei, K.").wait_for("Osei, K.")
