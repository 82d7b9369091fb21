import pytest

from editdesk.desk.reading import listing, records
from editdesk.desk.registry import requests, rulings
from editdesk.desk.workflow import commit
from editdesk.model.errors import NotFound
from tests.tui.driver import NARROW
from tests.tui.sample import HEDGEROWS
from tests.tui.screens.test_duplicates import ris


@pytest.fixture
def case(desk):
    """The ID of the contributor's confidential record, and the token of another institution's commit of that work."""
    secret = desk.live(confidential="yes", authority="contributor", **HEDGEROWS)
    rival = desk.draft(by="east_coordinator", publisher="Fen Press", **HEDGEROWS | {"container": "J. Hedgerow Stud."})
    return secret, commit.commit(desk.east_coordinator, rival).token


def outcome(desk, token):
    return requests.token_outcome(desk.east_coordinator, token).outcome


def test_look(desk, drive, case, looks_as_before):
    looks_as_before(drive(desk.operator).menu("Registry console"), "console")
    desk.live("Peat soils of the fens", **HEDGEROWS | {"creators": "Thorne, J.", "pages": "40-47"})
    text = ris("Peat soils of the fens", "Thorne, J.", 40) + ris("Salt marsh birds", "Quill, A.", 70)
    person = drive(desk.east_coordinator).menu("Registry console").press("r")
    looks_as_before(person.paste(text + ris("Soil carbon under hedgerows", "Marlow, T.", 12)), "match")
    looks_as_before(person.press("R", "y", "G"), "outcomes")


def test_an_operator_goes_from_the_notice_to_its_case_and_rules_it_distinct(desk, drive, case):
    desk.live("Tide tables", confidential="yes", authority="contributor", **HEDGEROWS | {"pages": "80-88"})
    later = desk.draft("Tide tables", "east_coordinator", **HEDGEROWS | {"pages": "80-88"})
    token = commit.commit(desk.east_coordinator, later).token
    operator = drive(desk.operator, NARROW).press("i", "enter").sees("Cases 2")
    assert "Tide tables" in operator.cursor_row
    operator.press("d", "d").sees("Rule it distinct?").press("y").sees("It went ahead", "Cases 1")
    assert (outcome(desk, token), outcome(desk, case[1])) == ("success", "pending")
    operator.press("escape", "enter").sees("no longer waits for you")


def test_a_match_waits_for_the_authority_and_then_values_are_carried_over(desk, drive, case):
    secret, token = case
    operator = drive(desk.operator).menu("Registry console").press("m", "y").sees("on hold")
    operator.press("d").sees("does not wait for your ruling")
    authority = drive(desk.contributor).press("i", "enter").sees("your answer").does_not_see("east_coordinator")
    authority.press("m", "y").sees("No case waits")
    assert outcome(desk, token) == "duplicate"
    with pytest.raises(NotFound):
        records.show(desk.guest, secret)
    operator.notice_changes().press("]", "c", "ctrl+s").sees("at least one").press("y", "ctrl+s").sees("Proposed")
    proposed = records.show(desk.admin, secret, pending=True).values
    assert (proposed["publisher"], proposed["container"]) == ("Fen Press", HEDGEROWS["container"])


def test_the_authority_promotes_and_the_submitter_looks_the_token_up(desk, drive, case):
    secret, token = case
    rulings.rule(desk.operator, token, "match")
    submitter = drive(desk.east_coordinator).menu("Registry console").sees("No case waits")
    submitter.press("t", *token, "enter").sees("pending").does_not_see(secret[:9], "hold").press("enter")
    drive(desk.contributor).menu("Registry console").press("p", "y")
    assert records.show(desk.guest, secret).id == secret
    submitter.press("t", "x", "enter").sees("no request with that token").press("backspace", *token, "enter")
    submitter.sees("duplicate", secret)


def test_a_match_stores_nothing_and_hides_what_is_confidential_and_registering_at_once_rejects_it(desk, drive, case):
    text = ris("Soil carbon under hedgerows", "Marlow, T.", 12) + ris("Salt marsh birds", "Quill, A.", 70)
    person = drive(desk.coordinator).menu("Registry console").press("r").paste(text).does_not_see(case[0][:9], "alike")
    assert listing.search_ids(desk.guest) == []
    person.press("r", "y").sees("1 rejected", "1 success").does_not_see(case[0][:9], "--async")
    assert [one.title for one in listing.search(desk.guest)] == ["Salt marsh birds"]
    person.press("escape").sees("Registry console")


def test_registering_needs_the_right_to_commit(desk, drive):
    person = drive(desk.editor).menu("Registry console").press("r").paste(ris("Salt marsh birds", "Quill, A.", 70))
    person.press("r").sees("needs the right commit")
