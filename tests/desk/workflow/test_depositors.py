"""What a depositor may do, and where their deposits stand."""

from datetime import date

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.audit.run import audit
from editdesk.desk.duplicates import merge
from editdesk.desk.reading import deposits, history, inbox, issues, listing, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.desk.workflow import access_lists, comments, commit, create, edit, files, review, withdraw_and_correct
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.results.deposits import state_in_words
from editdesk.model.settings import Workflow
from editdesk.model.workflow.permissions import Action
from tests.cli.running import answer, run
from tests.support import carried

ALLOWED = {
    # the record: what its depositor may do to it
    "draft": "edit save submit discard comment attach detach set-file",
    "submitted": "recall discard comment",
    "claimed": "comment",
    "live": "edit revise revert clone",
    "another's, live": "",
    "another's, live, in a shared catalogue": "",
}


@pytest.fixture
def ada(desk):
    return desk.add_depositor()


def made(desk, row):
    if row.endswith("shared catalogue"):
        desk.configure(shared_catalogue=True)
    if row == "claimed":
        return review.claim(desk.editor, desk.submitted(by="ada")).id
    return desk.live() if row.startswith("another") else getattr(desk, row)(by="ada")


@pytest.mark.parametrize("workflow", Workflow)
@pytest.mark.parametrize("row", ALLOWED)
def test_row(desk, ada, row, workflow):
    desk.configure(workflow=workflow)
    record = records.show(desk.session("ada"), made(desk, row))
    assert {action for action in Action if record.why_not(action) is None} == set(ALLOWED[row].split())


@pytest.mark.parametrize("workflow", Workflow)
def test_their_submission_is_contributor_done_and_they_see_no_other_copy(desk, ada, workflow):
    desk.configure(workflow=workflow)
    desk.add_depositor("bo")
    others = [desk.submitted(by=name) for name in ("student", "instructor", "bo")]
    others.append(create.suggest(desk.guest, {"title": "Moss"}).id)
    ada, own = desk.session("ada"), desk.submitted(by="ada")
    assert [(one.id, one.pending.progress) for one in listing.queue(ada)] == [(own, "contributor_done")]
    for record_id in others:
        with pytest.raises(NotFound):
            review.claim(ada, record_id)
    with pytest.raises(Refused, match="staff"):
        commit.commit(ada, own)


def test_they_can_be_given_no_right_and_lose_any_on_becoming_one(desk, ada):
    with pytest.raises(Refused, match="cannot have the right commit"):
        people.change_adder(desk.admin, "ada", grant=["commit"])
    claimed, own = review.claim(desk.editor, desk.submitted()).id, desk.draft(by="editor")
    people.change_adder(desk.admin, "editor", grant=["admin"])
    assert people.change_adder(desk.admin, "editor", role="depositor").rights == {"phase-concept", "phase-published"}
    assert records.show(desk.admin, claimed).pending.owner is None
    assert [one.id for one in listing.queue(desk.editor)] == [own]
    assert not people.change_adder(desk.admin, "editor", role="editor").is_admin


def test_each_state_is_in_plain_words(desk, ada):
    def state():
        return state_in_words(deposits.deposits(ada)[0])

    record_id = desk.draft(by="ada", embargo_until="2031-01-01")
    steps = [
        (lambda: files.attach(ada, record_id, carried()), "Not yet submitted"),
        (lambda: review.submit(ada, record_id), "Waiting for review"),
        (lambda: review.send_back(desk.editor, record_id, "Add the date."), "Sent back to you"),
        (lambda: review.recall(ada, review.submit(ada, record_id).id), "Not yet submitted"),
        (lambda: review.claim(desk.editor, review.submit(ada, record_id).id), "Being checked"),
        (lambda: review.wait(desk.editor, record_id, date(2030, 4, 1), "Which version?"), "Needs your answer"),
        (lambda: comments.comment(ada, record_id, "The accepted one."), "Waiting for review"),
        (lambda: review.submit(desk.admin, review.claim(desk.admin, record_id).id), "Approved"),
        (lambda: review.hold(desk.admin, record_id, "Rights."), "On hold"),
        (lambda: commit.commit(desk.admin, record_id), "Live"),
        (lambda: edit.discard(desk.editor, edit.revise(desk.editor, record_id).id), "Live"),
        (lambda: review.submit(ada, edit.revise(ada, record_id).id), "Change: waiting for review"),
        (lambda: edit.discard(ada, record_id), "Live"),
        (lambda: withdraw_and_correct.withdraw(desk.admin, record_id, "Retracted."), "Withdrawn"),
    ]
    for step, words in steps:
        step()
        assert state() == words
    desk.live("Of someone else")
    assert [(one["id"], one["state"]) for one in answer(desk, "deposits", who="ada")] == [(record_id, "withdrawn")]


def test_they_are_told_when_it_goes_live_and_when_their_revision_does(desk, ada):
    record_id = desk.live(by="ada")
    edit.save(ada, edit.revise(ada, record_id).id, {"volume": "2"})
    commit.commit(desk.admin, review.submit(ada, record_id).id)
    told = [f"Your revision is now live, as {record_id}.", f"It is now live, as {record_id}."]
    assert [notice.text for notice in inbox.inbox(ada)] == told


def test_their_revision_keeps_the_staff_only_values_that_they_cannot_see(desk, ada):
    desk.declare('[fields.budget]\nstaff_only = true\nfrom = ["cost centre"]\n')
    ada, record_id = desk.session("ada"), desk.live(by="ada")
    edit.revise(desk.admin, record_id)
    edit.save(desk.admin, record_id, {"budget": "slush", "extra": "cost centre: 7; shelf: A"})
    commit.commit(desk.admin, record_id)
    edit.revise(ada, record_id)
    with pytest.raises(BadInput, match='no field "budget"'):
        edit.save(ada, record_id, {"budget": "more"})
    for change in (lambda: edit.save(ada, record_id, {"extra": "shelf: B"}), lambda: edit.revert(ada, record_id, 1)):
        change()
        values = records.show(desk.admin, record_id, pending=True).values
        assert (values["budget"], values["extra"]["cost centre"]) == ("slush", ["7"])
    assert "shelf" not in values["extra"]


def test_at_the_record_of_another_they_get_what_a_guest_does(desk, ada):
    record_id = desk.live()
    edit.revise(desk.editor, record_id)
    for words in (("show", record_id), ("history", record_id), ("versions", record_id), ("search",)):
        assert answer(desk, *words, who="ada") == answer(desk, *words, who="guest")
    assert history.history(ada) == []


def test_they_follow_their_own_in_its_history(desk, ada):
    record_id = review.send_back(desk.editor, desk.submitted(by="ada"), "Add the date.").id
    steps = [(one.action, one.note) for one in history.history(ada, HistoryFilter(record_id))]
    assert steps == [("send-back", "Add the date."), ("claim", None), ("submit", None), ("new", None)]


def test_someone_who_is_put_on_a_modify_list_by_name_may_propose_a_revision(desk, ada):
    record_id = desk.live()
    access_lists.change_access(desk.contributor, record_id, add=["modify:ada"])
    assert review.submit(ada, edit.revise(ada, record_id).id).pending.progress == "contributor_done"


def test_only_a_copy_of_their_own_is_handed_to_them(desk, ada):
    with pytest.raises(Refused, match="is a depositor"):
        review.hand_over(desk.contributor, desk.draft(), "ada")
    record_id = review.take_over(desk.coordinator, desk.draft(by="ada")).id
    assert review.hand_over(desk.coordinator, record_id, "ada").pending.owner == "ada"


@pytest.mark.parametrize(
    "line",
    [
        "ssh keys {}",
        "adders change {} --email a@fen.example",
        "adders disable {}",
        "new title=A confidential=yes authority={}",
        "hand-over OWN {}",
        "access OWN --add view:{}",
        "comment OWN --note @{}",
    ],
)
def test_they_cannot_tell_who_has_an_account(desk, ada, line):
    line = line.replace("OWN", desk.draft(by="ada"))
    assert run(desk, *line.format("editor").split(), who="ada") == run(desk, *line.format("nobody").split(), who="ada")


@pytest.mark.parametrize(
    "line",
    ["adders list", "institutions list", "issues", "duplicates", "batch list", "import -", "lists list", "report"],
)
def test_the_staffs_commands_refuse_them(desk, ada, line):
    result = run(desk, *line.split(), who="ada", input="title\nPeat\n")
    assert (result.code, result.out) == (1, "")


def test_they_read_no_reason_for_a_hold_and_nothing_of_issues(desk, ada):
    record_id = desk.submitted(by="ada", creators="K, Osei")
    audit(desk.admin)
    issues.ignore(desk.admin, record_id, "short_family_name", "Ask the dean.")
    review.hold(desk.admin, review.submit(desk.admin, review.claim(desk.admin, record_id).id).id, "Ask the dean.")
    for words in (("show", record_id), ("deposits", "--json"), ("history", record_id)):
        assert not any(text in run(desk, *words, who="ada").out for text in ("dean", "short_family_name"))


def test_someone_who_becomes_one_loses_the_history_that_they_had_as_staff(desk):
    review.submit(desk.coordinator, review.claim(desk.coordinator, desk.submitted()).id)
    commit.commit(desk.coordinator, listing.queue_ids(desk.admin)[0])
    people.add_adder(desk.coordinator, "newcomer", "student", "MAIN")
    people.change_adder(desk.admin, "coordinator", role="depositor")
    assert history.history(desk.coordinator) == []


def test_they_are_told_where_a_merged_record_went_if_they_may_see_that(desk, ada):
    survivor, unseen = desk.live(), desk.submitted("Peat")
    merge.merge(desk.admin, desk.live(by="ada"), survivor)
    merge.merge(desk.admin, desk.submitted("Peat", by="ada"), unseen)
    told = ["Your pending copy was merged into another record.", f"Your record was merged into {survivor}."]
    assert [notice.text for notice in inbox.inbox(ada) if notice.kind == "merged"] == told


def test_attaching_to_a_submission_says_to_recall_it_and_not_to_claim_it(desk, ada):
    record_id = create.new(ada, {"title": "Peat soils"}).id
    review.submit(ada, record_id)
    with pytest.raises(Refused, match="with the editors; recall it"):
        files.attach(ada, record_id, carried())
