"""Giving an older desk its fields and vocabularies."""

import json
from dataclasses import replace

from tests.desk.vocabularies.subjects import SUBJECTS


def test_fields_are_suggested_for_what_is_in_extra(desk, drive):
    desk.draft(by="admin", extra=json.dumps({"creators.id": ["Moor: 0048"]}))
    drive(desk.admin).menu("Fields").press("f").sees("Suggested fields", "[fields.creators_id]", "staff_only = true")


def test_a_pasted_vocabulary_that_no_field_awaits_needs_a_name(desk, drive):
    person = drive(replace(desk.coordinator, restricted=True)).menu("Vocabularies").press("L")
    person.paste(SUBJECTS).press("ctrl+s").sees("Name cannot be left empty")
    person.press(*"topics", "ctrl+s").sees("Loaded 7 terms as topics")
