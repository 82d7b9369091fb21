"""Unmerging, reverting, bringing back and cloning do not reopen what has been closed."""

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.reading import history, records
from editdesk.desk.workflow import (
    access_lists,
    bring_back,
    commit,
    create,
    delete_and_archive,
    edit,
    review,
    withdraw_and_correct,
)
from editdesk.model.errors import Refused
from tests.support import carried

CLOSINGS = {
    "embargo": lambda desk, one: withdraw_and_correct.correct(
        desk.admin, one, {"embargo_until": "2032-01-01"}, "Asked."
    ),
    "members": lambda desk, one: withdraw_and_correct.correct(desk.admin, one, {"visibility": "institution"}, "Asked."),
    "restricted": lambda desk, one: withdraw_and_correct.correct(
        desk.admin, one, {"visibility": "restricted"}, "Asked."
    ),
    "withdrawn": lambda desk, one: withdraw_and_correct.withdraw(desk.admin, one, "Asked."),
    "archived": lambda desk, one: delete_and_archive.archive(desk.admin, one),
}


@pytest.mark.parametrize("closing", CLOSINGS)
def test_an_unmerge_does_not_reopen_what_was_closed_on_the_survivor(desk, closing):
    people.change_adder(desk.admin, "editor", grant=["delete", "commit"])
    loser, survivor = desk.live("One", files=[carried()]), desk.live("Two")
    merge.merge(desk.editor, loser, survivor)
    CLOSINGS[closing](desk, survivor)
    with pytest.raises(Refused, match=r"since"):
        unmerge.unmerge(desk.editor, loser)
    assert records.show(desk.admin, loser).id == survivor


def test_whoever_has_a_say_over_the_survivor_can_still_unmerge(desk):
    loser, survivor = desk.live("One", files=[carried()]), desk.live("Two")
    merge.merge(desk.coordinator, loser, survivor)
    CLOSINGS["embargo"](desk, survivor)
    unmerge.unmerge(desk.coordinator, loser)
    assert records.show(desk.guest, loser).id == loser


@pytest.fixture
def promoted(desk):
    """Its first version, which only insiders see, names the buyer. The operator sees it without any say."""
    record_id = desk.live("Merger", description="The buyer is Acme", confidential="yes", authority="contributor")
    edit.save(desk.contributor, edit.revise(desk.contributor, record_id).id, {"description": "A merger"})
    commit.commit(desk.admin, review.submit(desk.contributor, record_id).id)
    commit.promote(desk.contributor, record_id)
    access_lists.change_access(desk.contributor, record_id, add=["modify:operator"])
    return record_id


def test_only_those_with_a_say_take_up_what_came_before_a_promotion(desk, promoted):
    first = history.history(desk.operator, history.HistoryFilter(promoted))[-1]
    with pytest.raises(Refused, match="before its promotion"):
        edit.revert(desk.operator, promoted, 1)
    with pytest.raises(Refused, match="before its promotion"):
        bring_back.bring_back(desk.operator, first)
    assert edit.revert(desk.contributor, promoted, 1).values["description"] == "The buyer is Acme"


def test_an_unmerge_does_not_publish_what_its_survivor_said_before_a_promotion(desk):
    secret = {"confidential": "yes", "authority": "contributor"}
    survivor, loser = desk.live("One", description="Acme", **secret), desk.live("Two", description="A buyer", **secret)
    for record_id in (survivor, loser):
        access_lists.change_access(desk.contributor, record_id, add=["modify:coordinator"])
    merge.merge(desk.coordinator, loser, survivor, {"description": "loser"})
    commit.promote(desk.contributor, survivor)
    with pytest.raises(Refused, match="before its promotion"):
        unmerge.unmerge(desk.coordinator, loser)
    assert records.show(desk.guest, survivor).values["description"] == "A buyer"


def test_only_an_admin_clones_an_archived_record(desk):
    people.change_adder(desk.admin, "editor", grant=["phase-archive"])
    record_id = delete_and_archive.archive(desk.admin, desk.live()).id
    with pytest.raises(Refused, match="archived"):
        create.clone(desk.editor, record_id)
    assert create.clone(desk.admin, record_id).id != record_id
