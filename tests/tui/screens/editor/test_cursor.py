"""Whatever happens to the text under the cursor, the editor goes on."""

import pytest

from editdesk.desk.workflow import edit, review
from tests.tui.screens.editor.steps import jump, opened, saved

LISTS = {"creators": "Marlow, T.; Osei, K.; Ibsen, R.", "keyword": "soil; peat; elm", "description": "One.\nTwo.\nEnd."}


@pytest.mark.parametrize("keys", [["up"], ["f7"], ["shift+up", "shift+left"]], ids=" ".join)
@pytest.mark.parametrize("field", LISTS)
def test_the_record_is_taken_over(desk, drive, field, keys):
    record_id = review.claim(desk.editor, desk.submitted(subject="Soil", **LISTS)).id
    editor = jump(opened(drive, desk.editor, record_id), field).press(*keys)
    review.take_over(desk.coordinator, record_id)
    editor.notice_changes().sees("You no longer have this record")
    editor.press(*["enter"] * 6, *["up"] * 12, "ctrl+z", "ctrl+c").sees("Read-only", "▸ Title")


@pytest.mark.parametrize("field", LISTS)
def test_the_field_is_shortened_in_another_terminal(desk, drive, field):
    record_id = desk.draft(**LISTS)
    author = jump(opened(drive, desk.contributor, record_id), field).press("shift+up")
    edit.save(desk.contributor, record_id, {field: "Quill"})
    author.notice_changes().press("ctrl+z", "s", "ctrl+s")
    assert "Quills" in str(saved(desk, record_id)[field])


def test_undoing_and_redoing_a_paste_that_needed_scrolling(desk, drive):
    author = jump(opened(drive, desk.contributor, desk.draft()), "description").paste("Peat\n" * 80 + "Elm")
    author.sees("Elm").press("ctrl+z").does_not_see("Elm").press("ctrl+y").sees("Elm")
    author.press("f7", "x", "ctrl+z", "ctrl+z", "ctrl+y", "ctrl+y").does_not_see("Elm")
