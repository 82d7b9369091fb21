"""Current and recorded issues."""

import pytest

from editdesk.desk.audit import run, try_rules
from editdesk.desk.duplicates import pairs
from editdesk.desk.imports import from_files
from editdesk.desk.reading import issues, records
from editdesk.desk.workflow import delete_and_archive, edit
from editdesk.model.declarations import declared_fields
from editdesk.model.errors import Cancelled, Refused
from tests.support import carried

BACKWARDS = {"creators": "K, Osei"}
RULES = '<issues xmlns:epc="http://eprints.org/ep3/control">\n{}\n</issues>'
PLUGIN = """
import editdesk

class Shouting(editdesk.IssuePlugin):
    def item_issues(self, record):
        yield editdesk.Finding(record.id, "shouting", {})
"""


def current(session, record_id):
    return [issue.type for issue in records.details(session, record_id).checkup.issues]


def recorded(session, query="", status="discovered"):
    return sorted((issue.record_id, issue.type) for issue in issues.issues(session, query, status))


def test_a_fixed_fault_leaves_current_at_once_and_recorded_at_the_next_audit(desk):
    record_id = desk.draft(**BACKWARDS)
    found = [(record_id, "short_family_name")]
    assert current(desk.contributor, record_id) == ["short_family_name"] and recorded(desk.contributor) == []
    run.audit(desk.coordinator)
    edit.save(desk.contributor, record_id, {"creators": "Osei, K."})
    assert current(desk.contributor, record_id) == [] and recorded(desk.contributor) == found
    run.audit(desk.coordinator)
    assert recorded(desk.contributor) == [] and recorded(desk.contributor, status="autoresolved") == found


def test_a_duplicate_title_is_recorded_on_both_records_and_is_never_current(desk):
    both = desk.live(creators="Marlow, T."), desk.live(creators="Quill, A.")
    run.audit(desk.coordinator)
    named = {issue.record_id: issue.other_id for issue in issues.issues(desk.editor, "issue:duplicate_title")}
    assert named == {both[0]: both[1], both[1]: both[0]}
    assert current(desk.editor, both[0]) == []


def test_an_issue_that_names_another_record_is_only_for_those_who_see_both(desk):
    desk.live(), desk.draft()
    run.audit(desk.coordinator)
    assert len(recorded(desk.contributor, "issue:duplicate_title")) == 2
    assert recorded(desk.editor) == [] and issues.issue_counts(desk.editor) == {}


def test_retiring_a_record_is_the_remedy_for_a_duplicate(desk):
    desk.live()
    retired = delete_and_archive.delete(desk.coordinator, desk.live(**BACKWARDS)).id
    run.audit(desk.coordinator)
    assert list(pairs.all_pairs(desk.coordinator)) == []
    assert recorded(desk.coordinator) == recorded(desk.coordinator, "area:retired") == [(retired, "short_family_name")]


def test_records_with_one_title_get_one_issue_each(desk):
    rows = "".join(f"Editorial,{1000 + year}\n" for year in range(300))
    from_files.import_files(desk.contributor, [carried("same.csv", f"title,year\n{rows}")])
    assert run.audit(desk.coordinator).open_issues["duplicate_title"] == 300


def test_an_ignored_issue_stays_ignored(desk):
    record_id = desk.live(**BACKWARDS)
    run.audit(desk.coordinator)
    issues.ignore(desk.editor, record_id, "short_family_name", "That is the name.")
    assert run.audit(desk.coordinator).open_issues == {}
    assert [issue.note for issue in issues.issues(desk.editor, status="ignored")] == ["That is the name."]
    issues.stop_ignoring(desk.editor, record_id, "short_family_name")
    assert len(recorded(desk.editor)) == 1


def test_the_filters(desk):
    live = desk.live("Live", work_type="book", subject="maps", published_date="1999", **BACKWARDS)
    waiting, draft = desk.submitted("Waiting", published_date="2019", **BACKWARDS), desk.draft("Draft", **BACKWARDS)
    run.audit(desk.coordinator)
    expected = {"type:book": live, "subject:maps": live, "area:live": live, "year:2000..": waiting}
    expected |= {"area:review": waiting, "area:drafts issue:short_family_name": draft}
    for query, record_id in expected.items():
        assert recorded(desk.coordinator, query) == [(record_id, "short_family_name")], query


def test_an_audit_of_a_query_touches_only_what_it_finds(desk):
    one, _ = desk.draft("One", **BACKWARDS), desk.draft("Other", **BACKWARDS)
    assert run.audit(desk.coordinator, "title:one").records == 1
    assert recorded(desk.contributor) == [(one, "short_family_name")]


def test_an_interrupted_audit_resolves_nothing(desk):
    desk.draft(**BACKWARDS)
    run.audit(desk.coordinator)
    before = issues.issues(desk.contributor)

    def interrupt(stage, done, total):
        if stage == "Auditing":
            raise Cancelled("Stopped.")

    with pytest.raises(Cancelled):
        run.audit(desk.coordinator, on_progress=interrupt)
    assert issues.issues(desk.contributor) == before


def test_only_coordinators_and_admins_audit(desk):
    with pytest.raises(Refused, match="oordinator"):
        run.audit(desk.editor)


def test_an_issue_under_no_test_is_on_every_record_beside_a_faulty_rule(desk):
    faulty = '<epc:if test="title.("><issue type="never">No.</issue></epc:if>'
    (desk.folder / "issues.xml").write_text(RULES.format(f'<issue type="always">Yes.</issue>\n{faulty}'))
    desk.live("One"), desk.draft("Other")
    result = run.audit(desk.coordinator)
    assert (result.open_issues, [fault.line for fault in result.faults]) == ({"always": 2}, [3])


def test_a_malformed_rule_file_leaves_editing_and_earlier_findings_alone(desk):
    record_id = desk.draft(**BACKWARDS)
    run.audit(desk.coordinator)
    (desk.folder / "issues.xml").write_text("<issues>\n<issue>\n")
    edit.save(desk.contributor, record_id, {"volume": "2"})
    result = run.audit(desk.coordinator)
    assert result.open_issues == {"short_family_name": 1} and result.faults[0].line
    assert issues.audit_status(desk.editor).rule_faults == try_rules.check_rules(desk.coordinator).faults


def test_what_a_plugin_found_stands_when_it_later_raises(desk):
    plugin = desk.folder / "plugins" / "shouting.py"
    desk.live(**BACKWARDS)
    plugin.write_text(PLUGIN.format('"Too loud."'))
    assert run.audit(desk.coordinator).faults == ()
    plugin.write_text(PLUGIN.format("1 / 0"))
    result = run.audit(desk.coordinator)
    assert result.open_issues == {"short_family_name": 1, "shouting": 1}
    assert "ZeroDivisionError" in str(result.faults[0])


def test_trying_the_rules_records_nothing(desk):
    record_id = desk.live(**BACKWARDS)
    caught = try_rules.check_rules(desk.coordinator, "soil").catches
    assert [(one.type, one.record_id) for one in caught] == [("short_family_name", record_id)]
    assert recorded(desk.admin) == []


def test_rules_and_plugins_follow_the_fields_that_the_desk_declares(desk):
    desk.configure(fields=declared_fields({"shelf": {}}))
    (desk.folder / "issues.xml").write_text(RULES.format('<if test="shelf = \'A1\'"><issue type="full"/></if>'))
    (desk.folder / "plugins").mkdir(exist_ok=True)
    (desk.folder / "plugins" / "loud.py").write_text(PLUGIN.format('record.metadata["shelf"], field="shelf"'))
    desk.draft(shelf="A1")
    assert run.audit(desk.coordinator).faults == ()
    found = {(issue.type, issue.description, issue.field_name) for issue in issues.issues(desk.coordinator)}
    assert found == {("full", "full", "shelf"), ("shouting", "A1", "shelf")}
    assert issues.audit_status(desk.coordinator).rule_faults == ()
    desk.configure(fields=declared_fields({}))
    (fault,) = issues.audit_status(desk.coordinator).rule_faults
    assert 'There is no field "shelf"' in fault.message
