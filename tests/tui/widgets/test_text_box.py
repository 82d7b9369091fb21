"""The text box shows its text whole and in place, after any edits."""

import random

import pytest
from rich.cells import cell_len
from textual.widgets.text_area import Document, WrappedDocument

from editdesk.tui.terminal.textual_private import theme_of
from editdesk.tui.widgets.text_box import Wrapping, breaks_in
from tests.server.helpers import FULL
from tests.tui.screens.editor.steps import jump, opened

WORDS = ("a", "soil", "hedgerows", "x" * 45, "生け垣の下の土壌炭素", "Müller", "e\u0301te\u0301")


@pytest.mark.parametrize("width", [2, 7, 20, 61])
def test_rows_and_places_are_those_of_textual(width):
    chance = random.Random(width)
    document = Document("\n".join(" ".join(chance.choices(WORDS, k=chance.randrange(12))) for _ in range(40)))
    ours, textuals = Wrapping(document), WrappedDocument(document, width)
    ours.wrap(width)
    assert ours.height == textuals.height
    for index, line in enumerate(document.lines):
        assert ours.get_sections(index) == textuals.get_sections(index)
        assert ours.get_offsets(index) == textuals.get_offsets(index)
        assert max(map(cell_len, ours.get_sections(index))) <= width
        for column in range(0, len(line) + 1, 5):
            offset = ours.location_to_offset((index, column))
            assert offset == textuals.location_to_offset((index, column))
            assert ours.location_to_offset(ours.offset_to_location(offset)) == offset


def test_a_character_that_is_wider_than_the_box_has_a_row_to_itself():
    assert breaks_in("土壌a", 1) == [1, 2]


@pytest.mark.parametrize("seed", range(3 if FULL else 1))
def test_edits_and_undos_leave_the_rows_as_if_wrapped_afresh(desk, drive, seed):
    chance = random.Random(seed)
    author = jump(opened(drive, desk.contributor, desk.draft(description="Peat\n" * 30), (60, 24)), "description")
    box = author.app.focused
    keys = ("enter", "backspace", "delete", "left", "shift+up", "home", "ctrl+x", "ctrl+k", "ctrl+z", "ctrl+y", "y")
    for _ in range(25):
        author.paste(chance.choice(" \n\t").join(chance.choices(WORDS, k=4))).press(*chance.choices(keys, k=6))
        rows, afresh = box.wrapped_document, Wrapping(box.document)
        afresh.wrap(box.wrap_width)
        assert [rows.row(y) for y in range(rows.height)] == [afresh.row(y) for y in range(afresh.height)]


def test_the_selection_and_the_cursor_are_drawn_across_rows(desk, drive):
    text = "Hedgerow soils hold more carbon than the fields beside them"
    author = jump(opened(drive, desk.contributor, desk.draft(description=text), (60, 24)), "description")
    box = author.press("left", *["shift+left"] * 30).app.focused
    assert box.wrapped_document.height == 2
    author.sees("Hedgerow")

    def drawn_in(style):
        segments = (segment for y in range(2) for segment in box.render_line(y))
        return "".join(segment.text for segment in segments if segment.style.bgcolor == style.bgcolor)

    assert drawn_in(theme_of(box).cursor_style) + drawn_in(theme_of(box).selection_style) == text[-31:-1]
