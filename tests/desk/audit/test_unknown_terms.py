"""The issue `unknown_term`, and its fix."""

from dataclasses import replace

import pytest

from editdesk.desk.audit import run, try_rules
from editdesk.desk.batches import actions
from editdesk.desk.reading import issues, listing, records
from editdesk.desk.workflow import commit, edit, review
from editdesk.desk.workflow.withdraw_and_correct import correct
from editdesk.model.errors import Refused
from editdesk.model.metadata import edits
from editdesk.model.metadata.field_set import with_declared
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.terms import Choices
from editdesk.model.results.json_shapes import shown_json
from editdesk.store.queries.vocabularies import browsing
from tests.desk.vocabularies.subjects import bind, load

SCHOOL = Field("school", "School", repeats=True, vocabulary=("Chemistry", "Geography"), local=True)
CAMPUS = Field("campus", "Campus", vocabulary=("Northfield", "Riverside"), local=True)


@pytest.fixture
def desk(desk):
    desk.configure(fields=with_declared([SCHOOL, CAMPUS]))
    return desk


def current(desk, record_id):
    return records.details(desk.coordinator, record_id).checkup.issues


def fixed(desk, record_id, *keys):
    actions.edit_many(desk.contributor, [record_id], edits.fixing(desk.contributor.terms(), "nearest_term", keys))
    values = records.show(desk.contributor, record_id).values
    return values.get("school"), values.get("campus")


def test_it_names_the_value_and_the_nearest_term_and_has_a_fix_only_if_one_is_near(desk):
    found = current(desk, desk.draft(school="geography; Chemestry; Law"))
    assert [(one.type, one.field, one.fix, one.description) for one in found] == [
        (
            "unknown_term",
            "school",
            "nearest_term",
            'School: "Chemestry" is not a term; the nearest is "Chemistry".',
        ),
        ("unknown_term", "school", None, 'School: "Law" is not a term; choose one from its list.'),
    ]


def test_typed_text_is_checked_before_it_is_saved(desk):
    assert [one.field for one in records.checkup(desk.editor, None, {"campus": "Riversid"}).issues] == ["campus"]


@pytest.mark.parametrize("rules", ["<issues/>", "", "<issues><if test='nonsense'/></issues>", None])
def test_it_is_recorded_mended_and_resolved_whatever_the_rule_file_holds(desk, rules):
    path = desk.folder / "issues.xml"
    path.unlink() if rules is None else path.write_text(rules)
    record_id = desk.draft(school="Chemestry; Law")
    assert run.audit(desk.coordinator).open_issues == {"unknown_term": 2}
    assert listing.matching_ids(desk.coordinator, "issue:unknown_term") == [record_id]
    edit.save(desk.contributor, record_id, {"school": "Law"})
    assert {one.issue.fix: one.mended for one in issues.standing_issues(desk.coordinator)} == {
        "nearest_term": True,
        None: False,
    }
    assert run.audit(desk.coordinator).open_issues == {"unknown_term": 1}
    issues.ignore(desk.coordinator, record_id, "unknown_term", "A school to come")
    assert run.audit(desk.coordinator).open_issues == {}


def test_trying_the_rules_lists_it(desk):
    desk.draft(campus="Moon")
    report = try_rules.check_rules(desk.coordinator, "")
    assert "unknown_term" in report.types and [catch.type for catch in report.catches] == ["unknown_term"]


def test_the_fix_takes_every_near_value_and_repeats_no_term(desk):
    record_id = desk.draft(school="Chemestry; Law; Chemistry; Geografy", campus="Riversid")
    assert fixed(desk, record_id) == (["Chemistry", "Law", "Geography"], "Riverside")


def test_the_fix_of_one_issue_changes_only_its_value(desk):
    record_id = desk.draft(school="Chemestry; Geografy", campus="Riversid")
    assert fixed(desk, record_id, current(desk, record_id)[1].key) == (["Chemestry", "Geography"], "Riversid")


def test_in_a_closed_field_it_is_an_error_with_the_same_fix(desk):
    desk.configure(fields=with_declared([SCHOOL, replace(CAMPUS, closed=True)]))
    record_id = desk.draft(school="Chemestry", campus="Riversid")
    shown = records.details(desk.contributor, record_id)
    (error,) = shown.record.errors
    assert error.message == '"Riversid" is not in its list of terms (the nearest is "Riverside")'
    assert [one.field for one in shown.checkup.issues] == ["school"]
    with pytest.raises(Refused, match='the nearest is "Riverside"'):
        commit.commit(desk.admin, review.submit(desk.contributor, record_id).id)
    assert fixed(desk, record_id, error.term_key) == (["Chemestry"], "Riverside")


def test_saving_and_the_queue_do_not_look_for_the_nearest_term(desk, monkeypatch):
    desk.configure(fields=with_declared([SCHOOL, replace(CAMPUS, closed=True)]))
    monkeypatch.delattr(Choices, "nearest")
    edit.save(desk.contributor, desk.draft(school="Chemestry; Law"), {"campus": "Riversid"})
    assert [view.flags for view in listing.queue(desk.contributor)] == [3]


def test_a_vocabulary_is_read_for_its_nearest_terms_once_and_again_after_a_change(desk, monkeypatch):
    bind(desk)
    load(desk, "label\nMosses\n")
    record_id = desk.draft(subject="Moses")
    assert "Mosses" in current(desk, record_id)[0].description
    with monkeypatch.context() as patch:
        patch.delattr(browsing, "all_labels")
        assert "Mosses" in current(desk, record_id)[0].description
    load(desk, "label\nMooses\n")
    assert "Mooses" in current(desk, record_id)[0].description


def test_a_guest_is_told_of_no_issue(desk):
    desk.configure(fields=with_declared([replace(SCHOOL, staff_only=True), CAMPUS]))
    record_id = desk.live(school="Chemestry", campus="Riversid")
    run.audit(desk.coordinator)
    shown = records.details(desk.guest, record_id)
    assert "Chem" not in repr(shown) and "issues" not in shown_json(shown)
    for read in (issues.issues, issues.standing_issues, issues.issue_counts, try_rules.check_rules):
        with pytest.raises(Refused):
            read(desk.guest)
    with pytest.raises(Refused):
        records.checkup(desk.guest, record_id, {})


def test_a_closed_field_that_loses_a_term_is_found_by_the_audit_and_bars_no_other_correction(desk):
    bind(desk, closed=True)
    load(desk, "label\nMosses\nFerns\n")
    live, draft = desk.live(subject="Mosses"), desk.draft("Bogs", subject="Mosses")
    load(desk, "label\nFerns\n")
    assert run.audit(desk.coordinator).open_issues["unknown_term"] == 1
    assert listing.matching_ids(desk.coordinator, "issue:unknown_term") == [live]
    assert listing.matching_ids(desk.coordinator, "is:invalid") == [draft]
    assert correct(desk.admin, live, {"title": "Soil"}, "A slip").title == "Soil"
    with pytest.raises(Refused, match='"Reeds" is not in its list'):
        correct(desk.admin, live, {"subject": "Mosses; Reeds"}, "More")
    assert [one.type for one in current(desk, live) if one.field == "subject"] == []
    actions.edit_many(desk.admin, [live], edits.setting(desk.admin.terms(), {"publisher": "Fen Press"}))
    assert [one.mended for one in issues.standing_issues(desk.admin, "issue:unknown_term")] == [False]
    load(desk, "label\nMosses\n")
    run.audit(desk.coordinator)
    assert listing.matching_ids(desk.coordinator, "is:invalid") == []
