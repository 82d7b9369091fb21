"""Each cell of the table in docs/registry.md, each ruling and each answer."""

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.admin import maintain, verify
from editdesk.desk.audit import run
from editdesk.desk.reading import history, inbox, issues, listing, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.desk.registry import requests, rulings
from editdesk.desk.workflow import access_lists, delete_and_archive, edit, review, withdraw_and_correct
from editdesk.desk.workflow import commit as committing
from editdesk.model.errors import Cancelled, DuplicateFound, NotFound, Refused
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from tests.support import carried

TITLE = "The glass orchard: a season of seven episodes"
WORK = {"creators": "Marlow, T.", "published_date": "2029"}
FILE = carried("work.ris", f"TY  - GEN\nTI  - {TITLE}\nAU  - Marlow, T.\nPY  - 2029\nPB  - Fen Films\nER  - \n")
SUBMITTER, AUTHORITY = "coordinator", "east_coordinator"


def certain(desk):
    return desk.live(TITLE, **WORK)


def possible(desk):
    return desk.live(TITLE)


def hidden(desk):
    return desk.live(TITLE, by="outsider", confidential="yes", authority=AUTHORITY, **WORK)


def match(desk):
    return [one.id for one in requests.match(desk.coordinator, FILE, ReadOptions(), print)[0]]


def register(desk, wait=False, **options):
    return requests.register(desk.coordinator, FILE, ReadOptions(), print, ImportOptions(**options), wait)[0]


def commit(desk, **how):
    record_id = desk.submitted(TITLE, **WORK)
    return record_id, committing.commit(desk.coordinator, record_id, **how)


def told(session):
    return [notice.text for notice in inbox.inbox(session) if notice.kind in ("registry", "referral")]


def on_hold(desk):
    secret, token = hidden(desk), register(desk, wait=True).token
    assert rulings.rule(desk.operator, token, "match").outcome == "pending"
    return secret, token


def test_match_lists_what_is_visible_and_stores_nothing(desk):
    assert match(desk) == []
    hidden(desk)
    assert match(desk) == []
    live, before = certain(desk), history.history(desk.admin)
    assert match(desk) == [live]
    assert history.history(desk.admin) == before


@pytest.mark.parametrize("wait", [False, True])
def test_registering_a_new_work_puts_it_live(desk, wait):
    outcome = register(desk, wait)
    assert outcome.outcome == "success"
    assert records.show(desk.guest, outcome.id).registry_status == "valid"


@pytest.mark.parametrize("wait", [False, True])
@pytest.mark.parametrize("also_hidden", [False, True])
def test_a_certain_duplicate_gives_the_existing_id(desk, wait, also_hidden):
    if also_hidden:
        hidden(desk)
    live = certain(desk)
    outcome = register(desk, wait)
    assert (outcome.outcome, outcome.id, [one.id for one in outcome.candidates]) == ("duplicate", live, [live])


@pytest.mark.parametrize("also_hidden", [False, True])
def test_a_possible_duplicate_is_rejected_with_the_visible_list(desk, also_hidden):
    if also_hidden:
        hidden(desk)
    live = possible(desk)
    outcome = register(desk)
    assert (outcome.outcome, outcome.id, [one.id for one in outcome.candidates]) == ("rejected", None, [live])


def test_a_hidden_candidate_rejects_in_neutral_words_and_tells_the_operators(desk):
    secret = hidden(desk)
    outcome = register(desk)
    assert (outcome.outcome, outcome.id, outcome.token, outcome.candidates) == ("rejected", None, None, ())
    assert not any(word in outcome.message.lower() for word in ("confidential", "hidden", "duplicate"))
    assert secret in told(desk.operator)[0]
    assert listing.search(desk.coordinator) == listing.queue(desk.coordinator) == []


def test_pending_reads_the_same_whether_the_candidate_is_hidden_or_not(desk):
    live = possible(desk)
    first = register(desk, wait=True)
    delete_and_archive.archive(desk.admin, live)
    hidden(desk)
    second = register(desk, wait=True)
    for outcome in (first, second):
        assert (outcome.outcome, outcome.id, outcome.candidates) == ("pending", None, ())
    assert first.message.replace(first.token, "") == second.message.replace(second.token, "")


def test_registering_needs_the_commit_right_and_valid_values(desk):
    with pytest.raises(Refused, match="commit"):
        requests.register(desk.editor, FILE, ReadOptions(), print, ImportOptions())
    untitled = carried("untitled.ris", "TY  - GEN\nAU  - Marlow, T.\nER  - \n")
    assert requests.register(desk.coordinator, untitled, ReadOptions(), print, ImportOptions())[0].outcome == "invalid"


def test_a_cancelled_registration_gives_the_outcomes_so_far(desk):
    def cancel(stage, done, total):
        if stage == "Registering" and done:
            raise Cancelled("Stopped.")

    two, warnings = carried("two.csv", "title,year\nPeat,2019\nChalk,2020\n"), []
    outcomes = requests.register(desk.coordinator, two, ReadOptions(), warnings.append, ImportOptions(), False, cancel)
    assert [one.id for one in outcomes] == listing.search_ids(desk.guest)
    assert warnings == ["Stopped after 1 of 2 records."]


def test_a_confidential_registration_is_in_development(desk):
    record_id = register(desk, confidential=True, authority="editor").id
    assert records.show(desk.editor, record_id).registry_status == "in_development"
    assert listing.search(desk.guest) == []


def test_a_commit_with_no_candidates_goes_live(desk):
    record_id, outcome = commit(desk)
    assert (outcome.outcome, outcome.id, outcome.candidates) == ("success", record_id, ())


def test_a_certain_duplicate_stops_a_commit_until_they_are_said_to_differ(desk):
    live = certain(desk)
    with pytest.raises(DuplicateFound, match=live):
        commit(desk)
    assert commit(desk, not_duplicate=True)[1].outcome == "success"


def test_a_possible_duplicate_only_warns_at_commit(desk):
    live = possible(desk)
    outcome = commit(desk)[1]
    assert outcome.outcome == "success" and live in outcome.message


@pytest.mark.parametrize("not_duplicate", [False, True])
def test_a_hidden_candidate_freezes_the_copy(desk, not_duplicate):
    hidden(desk)
    record_id, outcome = commit(desk, not_duplicate=not_duplicate)
    assert (outcome.outcome, outcome.id, outcome.candidates) == ("pending", None, ())
    assert [view.id for view in listing.queue(desk.coordinator)] == [record_id]
    for attempt in (lambda *who: edit.save(*who, {"title": "Other"}), committing.commit, review.submit):
        with pytest.raises(Refused, match="registry"):
            attempt(desk.coordinator, record_id)


def test_a_registration_ruled_distinct_goes_ahead(desk):
    hidden(desk)
    token = register(desk, wait=True).token
    rulings.rule(desk.operator, token, "distinct")
    outcome = requests.token_outcome(desk.coordinator, token)
    assert outcome.outcome == "success"
    assert records.show(desk.guest, outcome.id).values["title"].startswith("The glass orchard")
    assert {event.actor for event in history.history(desk.editor, HistoryFilter(outcome.id))} == {SUBMITTER}
    with pytest.raises(Refused, match="already"):
        rulings.rule(desk.operator, token, "match")


def test_a_commit_ruled_distinct_goes_live_and_is_not_referred_again(desk):
    hidden(desk)
    record_id, outcome = commit(desk)
    assert rulings.rule(desk.operator, outcome.token, "distinct").id == record_id
    edit.revise(desk.coordinator, record_id)
    edit.save(desk.coordinator, record_id, {"place": "Ely"})
    assert committing.commit(desk.coordinator, record_id).outcome == "success"


def test_two_waiting_requests_for_one_work_do_not_both_go_ahead(desk):
    hidden(desk)
    first, second = (register(desk, wait=True).token for _ in range(2))
    assert rulings.rule(desk.operator, first, "distinct").outcome == "success"
    assert rulings.rule(desk.operator, second, "distinct").outcome == "pending"


def test_a_match_with_a_valid_record_gives_its_id_at_once(desk):
    live, token = possible(desk), register(desk, wait=True).token
    rulings.rule(desk.operator, token, "match")
    outcome = requests.token_outcome(desk.coordinator, token)
    assert (outcome.outcome, outcome.id) == ("duplicate", live)


def test_a_matched_commit_goes_back_to_its_committer(desk):
    secret = hidden(desk)
    record_id, outcome = commit(desk)
    rulings.rule(desk.operator, outcome.token, "match")
    rulings.answer(desk.east_coordinator, outcome.token, "match")
    assert requests.token_outcome(desk.coordinator, outcome.token).id == secret
    assert edit.save(desk.coordinator, record_id, {"title": "Other"}).pending.owner == SUBMITTER


def test_a_case_on_hold_is_just_pending_and_the_authority_is_told(desk):
    hidden(desk)
    asked = register(desk, wait=True)
    rulings.rule(desk.operator, asked.token, "match")
    assert requests.token_outcome(desk.coordinator, asked.token) == asked
    assert told(desk.coordinator) == [] and "2030-03-05" in told(desk.east_coordinator)[0]
    (case,) = rulings.cases(desk.east_coordinator)
    assert (case.may_answer, case.may_rule, case.submitter) == (True, False, None)
    with pytest.raises(Refused, match="on hold"):
        rulings.rule(desk.operator, asked.token, "distinct")
    with pytest.raises(Refused, match="authority"):
        rulings.answer(desk.operator, asked.token, "promote")


def test_the_answer_match_gives_the_id_and_nothing_else(desk):
    secret, token = on_hold(desk)
    rulings.answer(desk.east_coordinator, token, "match")
    outcome = requests.token_outcome(desk.coordinator, token)
    assert (outcome.outcome, outcome.id, outcome.candidates) == ("duplicate", secret, ())
    with pytest.raises(NotFound):
        records.show(desk.coordinator, secret)


def test_an_operator_may_carry_values_over_after_a_simple_match(desk):
    secret, token = on_hold(desk)
    with pytest.raises(Refused, match="only after a match"):
        rulings.carry_over(desk.operator, token, ["publisher"])
    rulings.answer(desk.east_coordinator, token, "match")
    rulings.carry_over(desk.operator, token, ["publisher"])
    assert records.show(desk.east_coordinator, secret, pending=True).values["publisher"] == "Fen Films"
    assert "publisher" not in records.show(desk.east_coordinator, secret).values


def test_the_answer_promote_leaves_no_sign_that_it_was_confidential(desk):
    secret, token = on_hold(desk)
    rulings.answer(desk.east_coordinator, token, "promote")
    assert requests.token_outcome(desk.coordinator, token).id == secret
    assert records.show(desk.guest, secret).registry_status == "valid"
    assert history.history(desk.coordinator, HistoryFilter(secret)) == []
    assert history.history(desk.outsider, HistoryFilter(secret))[0].action == "promote"
    for session in (desk.guest, desk.coordinator):
        known = repr((records.details(session, secret), history.history(session, HistoryFilter(secret))))
        assert not any(word in known for word in ("in_development", AUTHORITY, "confidential=True", "'confidential'"))


def test_silence_sends_the_case_back_and_never_promotes(desk):
    desk.clock.advance(days=4)
    secret, token = on_hold(desk)
    desk.clock.advance(days=2, hours=23)
    assert maintain.maintain(desk.admin).holds_expired == 0, "The weekend does not count."
    desk.clock.advance(hours=1)
    assert [maintain.maintain(desk.admin).holds_expired for _ in range(2)] == [1, 0]
    assert requests.token_outcome(desk.coordinator, token).outcome == "pending"
    assert rulings.rule(desk.operator, token, "match").id == secret
    assert records.show(desk.admin, secret).registry_status == "in_development"


def test_only_an_admin_rules_where_the_candidate_is_archived(desk):
    delete_and_archive.archive(desk.admin, certain(desk))
    token = register(desk, wait=True).token
    assert rulings.cases(desk.operator) == told(desk.operator) == []
    assert [case.token for case in rulings.cases(desk.admin)] == [token]


@pytest.mark.parametrize(
    "ask",
    [requests.token_outcome, lambda *token: rulings.rule(*token, "match"), lambda *t: rulings.answer(*t, "match")],
)
def test_an_unknown_token_answers_as_someone_elses(desk, ask):
    answers = set()
    for token in (on_hold(desk)[1], "0" * 20):
        with pytest.raises(NotFound) as refusal:
            ask(desk.editor, token)
        answers.add(str(refusal.value))
    assert len(answers) == 1


def test_promotion_needs_the_promote_list_and_a_new_duplicate_check(desk):
    secret = hidden(desk)
    access_lists.change_access(desk.outsider, secret, add=["view:editor"])
    with pytest.raises(Refused, match="promote list"):
        committing.promote(desk.editor, secret)
    live = desk.live("Another work", **WORK)
    withdraw_and_correct.correct(desk.admin, live, {"title": TITLE}, "Wrong title.")
    with pytest.raises(DuplicateFound, match=live):
        committing.promote(desk.east_coordinator, secret)
    assert committing.promote(desk.east_coordinator, secret, not_duplicate=True).outcome == "success"


def test_a_record_that_has_been_valid_cannot_become_confidential(desk):
    record_id = edit.revise(desk.contributor, certain(desk)).id
    with pytest.raises(Refused, match="confidential"):
        edit.save(desk.contributor, record_id, {"confidential": "yes", "authority": "editor"})


def test_confidential_records_sit_below_valid_ones_and_never_above(desk):
    secret = {"by": "admin", "confidential": "yes", "authority": "admin"}
    top = desk.live("A series", by="admin")
    middle = desk.live("A season", parent=top, **secret)
    bottom = desk.live("An episode", parent=middle, **secret)
    with pytest.raises(Refused, match="below a confidential"):
        committing.promote(desk.admin, bottom)
    with pytest.raises(Refused, match="below a confidential"):
        desk.live("A trailer", by="admin", parent=bottom)
    assert [committing.promote(desk.admin, one).outcome for one in (middle, bottom)] == ["success"] * 2


def test_what_was_written_before_a_promotion_stays_with_the_insiders(desk):
    keeper = desk.coordinator
    secret = desk.live("Codename", by="coordinator", confidential="yes", authority="coordinator", creators="K, Osei")
    edit.save(keeper, edit.revise(keeper, secret).id, {"title": "The glass orchard"})
    committing.commit(keeper, secret)
    run.audit(desk.admin)
    issues.ignore(keeper, secret, "short_family_name", "Codename of the star.")
    edit.save(keeper, edit.revise(keeper, secret).id, {"volume": "2"})
    review.hold(keeper, review.submit(keeper, secret).id, "Until the Codename goes.")
    committing.promote(keeper, secret)
    known = (
        *(history.history(session, HistoryFilter(secret)) for session in (desk.guest, desk.editor)),
        records.details(desk.editor, secret, pending=True),
    )
    assert "Codename" not in repr(known)
    with pytest.raises(NotFound):
        records.show(desk.guest, secret, number=1)
    assert records.show(keeper, secret, number=1).title == "Codename"


def test_an_operator_who_loses_the_right_loses_its_notices(desk):
    secret = hidden(desk)
    register(desk)
    assert secret in told(desk.operator)[0]
    people.change_adder(desk.admin, "operator", revoke=["dedupe"])
    assert told(desk.operator) == []


def test_the_answer_promote_does_not_pass_a_hidden_duplicate(desk):
    secret, token = on_hold(desk)
    rival = desk.live("Another work", confidential="yes", authority="editor", **WORK)
    withdraw_and_correct.correct(desk.admin, rival, {"title": TITLE}, "Wrong title.")
    with pytest.raises(Refused, match="ruling of its own"):
        rulings.answer(desk.east_coordinator, token, "promote")
    assert records.show(desk.admin, secret).registry_status == "in_development"


def test_a_discarded_confidential_parent_does_not_stop_a_promotion(desk):
    guard = {"by": "coordinator", "confidential": "yes", "authority": "coordinator"}
    parent = desk.draft("Series", **guard)
    child = desk.live("Episode", parent=parent, **guard)
    edit.discard(desk.coordinator, parent)
    assert committing.promote(desk.coordinator, child).outcome == "success"
    assert verify.verify(desk.admin).problems == []
