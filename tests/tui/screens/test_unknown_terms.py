"""Fixing unknown terms, in the Issues screen and in the editor."""

import pytest

from editdesk.desk.audit import run
from editdesk.desk.reading import records
from tests.desk.vocabularies.subjects import bind, load
from tests.tui.screens.editor.steps import jump, opened


def misspelt(desk, subjects="Moses; Zoolgy", **options):
    bind(desk, **options)
    load(desk)
    record_id = desk.draft(by="coordinator", subject=subjects)
    run.audit(desk.admin)
    return record_id


def subjects(desk, record_id):
    return records.show(desk.admin, record_id).values["subject"]


def test_the_key_on_a_recorded_issue_fixes_that_value_and_on_marked_ones_all(desk, drive):
    record_id = misspelt(desk)
    person = drive(desk.coordinator).press("3").sees('the nearest is "Mosses"')
    person.press("f").sees("Fixed", "✓ fixed")
    assert subjects(desk, record_id) == ["Moses", "Zoology"]
    person.press("*", "f").sees("Use the nearest term").press("y")
    assert subjects(desk, record_id) == ["Mosses", "Zoology"]


@pytest.mark.parametrize("closed", [False, True])
def test_the_editor_fixes_one_value_at_a_time(desk, drive, closed):
    record_id = misspelt(desk, closed=closed)
    person = opened(drive, desk.coordinator, record_id).press("ctrl+f", "ctrl+s")
    assert subjects(desk, record_id) == ["Mosses", "Zoolgy"]
    jump(person, "issues").press("f", "ctrl+s")
    assert subjects(desk, record_id) == ["Mosses", "Zoology"]


def test_no_fix_is_offered_when_nothing_is_near(desk, drive):
    record_id = misspelt(desk, "Harpsichords")
    drive(desk.coordinator).press("3", "f").sees("There is no one-key fix")
    opened(drive, desk.coordinator, record_id).press("ctrl+f").sees("No current issue has a one-key fix")
