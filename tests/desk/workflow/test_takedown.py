"""Taking a file down, and all that must not bring it back."""

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.batches import actions, undo
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.reading import history, inbox, listing, records
from editdesk.desk.workflow import commit, delete_and_archive, edit, files, review, takedown, withdraw_and_correct
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata import edits
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from tests.cli.running import answer, run
from tests.desk.workflow.test_file_access import DAY, gets, live, revised
from tests.papers import paper


def offered(desk, record_id):
    """To a guest, by any version."""
    versions = records.details(desk.guest, record_id).versions
    return [file.name for one in versions for file in records.show(desk.guest, record_id, number=one.number).files]


def take_down(desk, record_id, **which):
    return takedown.take_down(desk.coordinator, record_id, "paper.pdf", "The publisher objects.", **which)


def test_it_closes_every_version_and_the_pending_copy_at_once_until_it_is_put_back(desk):
    record_id = live(desk)
    revised(desk, record_id, version="published")
    edit.revise(desk.editor, record_id)
    take_down(desk, record_id)
    assert offered(desk, record_id) == [] and not gets(desk, "editor", record_id, pending=True)
    assert records.show(desk.guest, record_id).withheld_files == (None,)
    assert listing.search(desk.admin, "has:open_file") == []
    assert inbox.inbox(desk.contributor)[0].text == '"paper.pdf" was taken down: The publisher objects.'
    logged = history.history(desk.editor, history.HistoryFilter(record_id))[0]
    assert (logged.action, logged.note, logged.changes) == ("take-down", "The publisher objects.", ())
    takedown.put_back(desk.coordinator, record_id, "paper.pdf", "Settled.")
    assert offered(desk, record_id) == ["paper.pdf"] * 2


def test_the_commands_reach_a_file_that_only_an_earlier_version_has(desk):
    record_id = live(desk)
    edit.revise(desk.admin, record_id)
    files.detach(desk.admin, record_id, "paper.pdf")
    said = run(desk, "commit", record_id).err
    assert 'Earlier versions still offer "paper.pdf"' in said
    words = said.partition("runs: editdesk ")[2].split()
    assert "--yes" in run(desk, *words).err
    assert run(desk, words[0], "--yes", *words[1:], who="coordinator").code == 0
    assert run(desk, "download", record_id, "paper.pdf", "--version", 1, "-o", "-", who="guest").code == 1


def test_it_lists_the_other_records_in_which_the_actor_may_have_the_bytes(desk):
    record_id, other = live(desk), desk.live(files=[paper("renamed.pdf")])
    desk.live(by="admin", files=[paper()], visibility="restricted")
    live(desk, "outsider", access="closed")
    done = answer(desk, "take-down", record_id, "paper.pdf", "--note", "Why", "--yes", who="coordinator")
    assert (done["other_records"], done["files"][0]["taken_down"]) == ([other], True)
    assert gets(desk, "guest", other, "renamed.pdf")


@pytest.mark.parametrize("who", ["guest", "contributor", "editor", "east_coordinator"])
def test_only_its_coordinators_and_admins_do_either(desk, who):
    record_id = live(desk)
    with pytest.raises(Refused):
        takedown.take_down(desk.session(who), record_id, "paper.pdf", "Why")
    take_down(desk, record_id)
    with pytest.raises(Refused):
        takedown.put_back(desk.session(who), record_id, "paper.pdf", "Why")


def test_a_coordinator_without_the_right_can_put_back_what_they_took_down(desk):
    people.change_adder(desk.admin, "coordinator", revoke=["closed-files"])
    take_down(desk, record_id := live(desk))
    assert not gets(desk, "coordinator", record_id)
    takedown.put_back(desk.coordinator, record_id, "paper.pdf", "Settled.")
    assert gets(desk, "guest", record_id)


def test_each_refusal_names_its_cause(desk):
    record_id = live(desk)
    with pytest.raises(NotFound, match="in any version of"):
        takedown.take_down(desk.admin, record_id, "other.pdf", "Why")
    with pytest.raises(BadInput, match="reason"):
        takedown.take_down(desk.admin, record_id, "paper.pdf", " ")
    with pytest.raises(Refused, match="is not taken down"):
        takedown.put_back(desk.admin, record_id, "paper.pdf", "Why")
    take_down(desk, record_id)
    with pytest.raises(Refused, match="already"):
        take_down(desk, record_id)


def test_a_version_tells_a_replaced_file_from_its_successor(desk):
    record_id = live(desk)
    edit.revise(desk.admin, record_id)
    files.detach(desk.admin, record_id, "paper.pdf")
    files.attach(desk.admin, record_id, paper(heading="Without the map"))
    commit.commit(desk.admin, record_id)
    take_down(desk, record_id, number=1)
    assert gets(desk, "guest", record_id) and not gets(desk, "guest", record_id, number=1)


def _revert(desk, record_id):
    revised(desk, record_id, access="open")
    commit.commit(desk.admin, edit.revert(desk.admin, record_id, 1).id)


def _undo(desk, record_id):
    actions.edit_many(desk.admin, [record_id], edits.setting(BUILT_IN_TERMS, {"volume": "2"}))
    assert undo.undo(desk.admin, actions.commit_many(desk.admin, [record_id]).batch).changed


def _attach_again(desk, record_id):
    edit.revise(desk.contributor, record_id)
    files.detach(desk.contributor, record_id, "paper.pdf")
    files.attach(desk.contributor, record_id, paper("new.pdf"), entries={"access": "open"})
    commit.commit(desk.admin, review.submit(desk.contributor, record_id).id)


def _withdraw_and_reinstate(desk, record_id):
    withdraw_and_correct.withdraw(desk.admin, record_id, "Why")
    withdraw_and_correct.reinstate(desk.admin, record_id, "Why")


WAYS = {
    "the embargo ends": lambda desk, record_id: None,
    "revert": _revert,
    "undo": _undo,
    "a new attachment": _attach_again,
    "reinstating": _withdraw_and_reinstate,
    "restoring": lambda desk, one: commit.commit(desk.admin, delete_and_archive.delete(desk.admin, one).id),
    "merging into one without it": lambda desk, one: merge.merge(desk.admin, one, desk.live()),
    "merging into one with it": lambda desk, one: merge.merge(desk.admin, one, live(desk)),
    "merging in one with it": lambda desk, one: merge.merge(desk.admin, live(desk), one),
}


@pytest.mark.parametrize("way", WAYS)
def test_nothing_else_brings_it_back(desk, way):
    take_down(desk, record_id := live(desk, embargo_until=DAY))
    WAYS[way](desk, record_id)
    desk.clock.advance(days=400)
    assert offered(desk, record_id) == []


def test_an_unmerge_does_not_bring_it_back_in_the_loser(desk):
    loser, survivor = live(desk), desk.live()
    merge.merge(desk.admin, loser, survivor)
    take_down(desk, survivor)
    unmerge.unmerge(desk.admin, loser)
    assert offered(desk, loser) == offered(desk, survivor) == []


def test_a_survivor_logs_an_inherited_takedown_and_lifts_it_only_for_itself(desk):
    loser, survivor = live(desk), live(desk, "outsider")
    take_down(desk, loser)
    merge.merge(desk.admin, loser, survivor)
    assert "merged into this one" in inbox.inbox(desk.outsider)[0].text
    takedown.put_back(desk.east_coordinator, survivor, "paper.pdf", "Ours is licensed.")
    unmerge.unmerge(desk.admin, loser)
    assert (offered(desk, loser), offered(desk, survivor)) == ([], ["paper.pdf"])


def test_a_file_is_taken_down_by_name_behind_the_records_own_embargo(desk):
    take_down(desk, record_id := desk.live(files=[paper()], embargo_until=DAY))
    desk.clock.advance(days=400)
    assert offered(desk, record_id) == []


def test_the_depositor_is_not_told_a_name_that_only_a_revision_holds(desk):
    edit.revise(desk.coordinator, record_id := desk.live())
    files.attach(desk.coordinator, record_id, paper("proofs.pdf"))
    takedown.take_down(desk.coordinator, record_id, "proofs.pdf", "A slip.")
    assert inbox.inbox(desk.contributor)[0].text == "A file was taken down: A slip."
