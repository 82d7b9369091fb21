import pytest

from editdesk.desk.audit import run
from editdesk.desk.reading import report
from editdesk.desk.workflow import commit, edit, review
from editdesk.model.errors import Refused


def test_the_queue_by_stage_and_age_with_stale_claims_and_throughput(desk):
    stale = review.claim(desk.editor, desk.submitted("Old")).id
    desk.clock.advance(days=8)
    review.claim(desk.editor2, desk.submitted("New"))
    desk.live("Done")
    found = report.report(desk.coordinator)
    ages = {"today": 1, "this week": 0, "this month": 1, "older": 0}
    assert [(stage.progress, stage.by_age) for stage in found.stages] == [("contributor_done", ages)]
    assert [(claim.record_id, claim.owner) for claim in found.stale_claims] == [(stale, "editor")]
    assert {one.adder: one.weekly[-2:] for one in found.throughput} == {"contributor": (1, 2), "admin": (0, 1)}


def test_open_issues_week_by_week(desk):
    mended, _ = (desk.draft(title, creators="K, Osei") for title in ("Soil", "Peat"))
    run.audit(desk.coordinator)
    desk.clock.advance(weeks=1)
    edit.save(desk.contributor, mended, {"creators": "Osei, K."})
    run.audit(desk.coordinator)
    assert report.report(desk.coordinator).open_issues[-3:] == (0, 2, 1)


def test_it_is_for_coordinators(desk):
    with pytest.raises(Refused, match="oordinator"):
        report.report(desk.editor)


def test_a_copy_that_one_person_submits_and_commits_counts_once(desk):
    commit.commit(desk.coordinator, desk.submitted(by="coordinator"))
    assert [sum(one.weekly) for one in report.report(desk.coordinator).throughput] == [1]
