"""The Files tab says that there are none only if the desk would have shown them."""

from editdesk.desk.workflow import edit
from tests.support import carried
from tests.tui.screens.editor.steps import jump, opened


def test_a_revision_that_lifts_an_embargo_does_not_deny_the_files(desk, drive):
    record_id = desk.live(files=[carried()], embargo_until="2031-01-01")
    edit.revise(desk.contributor, record_id)
    edit.save(desk.contributor, record_id, {"embargo_until": ""})
    jump(opened(drive, desk.coordinator, record_id), "Files tab").sees("No file is open to you.")


def test_a_member_of_the_institution_is_told_that_there_are_none(desk, drive):
    record_id = desk.live(visibility="institution")
    jump(opened(drive, desk.editor, record_id), "Files tab").sees("It has no files.")
    jump(opened(drive, desk.outsider, record_id), "Files tab").sees("No file is open to you (files for its institution")
