"""A file's own access: who gets it, who may change it, and how it follows the bytes."""

import io
import json
from contextlib import suppress
from itertools import product

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.batches import actions, undo
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.imports import from_files
from editdesk.desk.reading import export, history, inbox, listing, records
from editdesk.desk.reading.files import file_text
from editdesk.desk.workflow import bring_back, commit, edit, files, review
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.files.details import FileDetails, Guard
from editdesk.model.results.json_shapes import changes_json, record_json
from editdesk.model.workflow.accounts import Right
from tests.papers import TITLE, paper
from tests.support import carried

DAY = "2030-06-01"
ENTITLED = {"contributor", "admin", "coordinator"}
"""The depositor, an admin, and a holder of closed-files in the record's institution."""
MEMBERS = {*ENTITLED, "student", "editor"}
EVERYONE = {*MEMBERS, "guest", "outsider", "east_coordinator", "operator"}


def gets(desk, reader, record_id, name="paper.pdf", **which):
    with suppress(NotFound):
        return bool(files.download(desk.session(reader), record_id, name, io.BytesIO(), **which))
    return False


def deposited(desk, by="contributor", file=None, record=None, **entries):
    record_id = desk.draft(by=by, files=[file or paper()], **record or {"published_date": "2030-01-31"})
    files.set_file(desk.session(by), record_id, (file or paper()).name, entries)
    return review.submit(desk.session(by), record_id).id


def live(desk, *arguments, **entries):
    return commit.commit(desk.admin, deposited(desk, *arguments, **entries), not_duplicate=True).id


def revised(desk, record_id, by="admin", **entries):
    edit.revise(desk.session(by), record_id)
    files.set_file(desk.session(by), record_id, "paper.pdf", entries)
    review.submit(desk.session(by), record_id)
    commit.commit(desk.admin, record_id, not_duplicate=True)


def details(desk, record_id, **which):
    return records.show(desk.admin, record_id, **which).files[0].details


@pytest.mark.parametrize(("access", "embargo"), product(["open", "institution", "closed"], ["", DAY]))
def test_each_access_for_each_reader_before_and_after_its_day(desk, access, embargo):
    record_id = live(desk, access=access, embargo_until=embargo)
    before = {"open": ENTITLED if embargo else EVERYONE, "institution": MEMBERS, "closed": ENTITLED}[access]
    for days, expected in ((88, before), (1, EVERYONE if embargo else before)):  # the eve, and the day itself
        desk.clock.advance(days=days)
        assert {reader for reader in EVERYONE if gets(desk, reader, record_id)} == expected
        for reader in EVERYONE:
            session, may = desk.session(reader), reader in expected
            (shown,) = map(record_json, listing.search(session, "hedgerows"))
            assert [file["name"] for file in shown["files"]] == ["paper.pdf"] * may
            assert shown["withheld_files"] == ([] if may else [{"opens_on": embargo or None}])
            assert len(listing.search(session, "has:open_file")) == (expected == EVERYONE)
            if may:
                assert TITLE in file_text(session, record_id, "paper.pdf").pages[0]
            else:
                with pytest.raises(NotFound):
                    file_text(session, record_id, "paper.pdf")


def test_the_strictest_guard_wins_and_the_records_own_say_nothing_of_files(desk):
    record_id = live(desk, record={"embargo_until": "2031-01-01"}, embargo_until=DAY)
    desk.clock.advance(days=100)
    assert {reader for reader in EVERYONE if gets(desk, reader, record_id)} == {"contributor", "admin"}
    for record in ({"embargo_until": "2031-01-01"}, {"visibility": "institution"}):
        assert records.show(desk.guest, live(desk, record=record, access="closed")).withheld_files == ()


@pytest.mark.parametrize(
    ("steps", "guard"),
    [
        ([{"embargo_until": "12 months"}], Guard("closed", "2031-01-31")),
        ([{"embargo_until": "1 month"}], Guard("closed", "2030-02-28")),
        ([{"access": "institution"}, {"embargo_until": "2y"}], Guard("institution", "2032-01-31")),
        ([{"embargo_until": DAY}, {"access": "institution"}], Guard("institution", DAY)),
        ([{"access": "institution", "embargo_until": "2030-01-01"}, {"embargo_until": DAY}], Guard("closed", DAY)),
        ([{"embargo_until": DAY}, {"access": "open"}], Guard("open")),
        ([{"embargo_until": DAY}, {"embargo_until": ""}], Guard("closed")),
        ([{"embargo_until": "2030-01-01"}, {"access": "closed"}], Guard("closed")),
        ([{"embargo_until": "2030-01-01"}, {"embargo_until": ""}], Guard("open")),
    ],
)
def test_access_and_embargo_set_each_other(desk, steps, guard):
    record_id = desk.draft(files=[paper()], published_date="2030-01-31")
    for entries in steps:
        files.set_file(desk.contributor, record_id, "paper.pdf", entries)
    assert details(desk, record_id).guard == guard


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"colour": "red"}, "choose from access"),
        ({"access": "secret"}, "open, institution, closed"),
        ({"embargo_until": "soon"}, "such as 12 months"),
        ({"embargo_until": "12 months"}, "date of publication"),
        ({"embargo_until": "2999-01-01"}, "at most"),
    ],
)
def test_bad_details_name_their_cause_and_change_nothing(desk, entries, cause):
    record_id = desk.draft(files=[paper()])
    with pytest.raises((BadInput, Refused), match=cause):
        files.set_file(desk.contributor, record_id, "paper.pdf", {"version": "accepted"} | entries)
    with pytest.raises((BadInput, Refused), match=cause):
        files.attach(desk.contributor, record_id, paper("b.pdf", "Other"), entries=entries)
    assert [file.details for file in records.show(desk.admin, record_id).files] == [FileDetails()]


def test_embargoes_are_found_by_a_range(desk):
    soon, _ = live(desk, embargo_until=DAY), live(desk, embargo_until="2032-01-01")
    for query in ("file_embargo:2030", "file_embargo:today..+6m", "file_embargo:..2031"):
        assert [one.id for one in listing.search(desk.guest, query)] == [soon]


def test_closing_reaches_earlier_versions_and_other_names_once_it_is_committed(desk):
    record_id = live(desk)
    edit.revise(desk.editor, record_id)
    files.attach(desk.editor, record_id, paper("copy.pdf"), entries={"access": "closed"})
    assert gets(desk, "guest", record_id)
    commit.commit(desk.admin, review.submit(desk.editor, record_id).id)
    assert not any(
        gets(desk, "guest", record_id, *one[:1], number=one[1]) for one in product(["paper.pdf", "copy.pdf"], [1, 2])
    )
    assert details(desk, record_id, number=1).access == "closed"


def test_a_commit_says_which_removed_files_are_still_offered(desk):
    record_id = desk.live(files=[paper(), paper("kept.pdf", "Kept")])
    edit.revise(desk.admin, record_id)
    files.detach(desk.admin, record_id, "paper.pdf")
    (planned,) = actions.commit_many(desk.admin, [record_id], preview=True).changed
    assert changes_json(planned.changes)["still_offered"]["after"] == ["paper.pdf"]
    assert commit.commit(desk.admin, record_id).still_offered == (("paper.pdf", 1),)


def test_a_new_coordinator_gets_the_right_only_from_a_holder(desk):
    def added_by(session, name, role="coordinator"):
        return Right.CLOSED_FILES in people.add_adder(session, name, role, "MAIN").rights

    assert added_by(desk.coordinator, "ann") and not added_by(desk.admin, "bo", "editor")
    assert Right.CLOSED_FILES not in people.change_adder(desk.admin, "ann", role="editor").rights
    people.change_adder(desk.admin, "coordinator", revoke=["closed-files"])
    assert not added_by(desk.coordinator, "cy")


@pytest.mark.parametrize("reviewer", ["editor", "cataloger", "coordinator"])
def test_the_reviewer_of_a_deposit_reads_its_files_and_corrects_its_embargoes(desk, reviewer):
    people.change_adder(desk.admin, "coordinator", revoke=["closed-files"])
    record_id, session = (
        deposited(desk, record={"embargo_until": "2032-01-01"}, embargo_until="2032-01-01"),
        desk.session(reviewer),
    )
    assert not gets(desk, reviewer, record_id)
    review.claim(session, record_id)
    assert gets(desk, reviewer, record_id) and not gets(desk, "editor2", record_id)
    edit.save(session, record_id, {"embargo_until": ""})
    files.set_file(session, record_id, "paper.pdf", {"embargo_until": DAY})
    assert [notice.text for notice in inbox.inbox(desk.contributor)] == [
        f'Its reviewer made "paper.pdf" closed until {DAY}; it was closed until 2032-01-01.',
        "Its reviewer changed its embargo from 2032-01-01 to none.",
    ]
    review.release(session, record_id)
    assert not gets(desk, reviewer, record_id)


def test_an_instructor_is_no_such_reviewer(desk):
    record_id = deposited(desk, "student", access="closed")
    review.claim(desk.instructor, record_id)
    assert not gets(desk, "instructor", record_id)


def test_after_the_first_commit_opening_is_as_guarded_as_shortening_an_embargo(desk):
    record_id = live(desk, access="institution")
    edit.revise(desk.editor, record_id)
    for entries in ({"access": "open"}, {"embargo_until": DAY}):
        with pytest.raises(Refused, match="Only its depositor"):
            files.set_file(desk.editor, record_id, "paper.pdf", entries)
    for access in ("closed", "institution"):  # a narrowing of one's own can be taken back
        files.set_file(desk.editor, record_id, "paper.pdf", {"access": access})
    files.detach(desk.editor, record_id, "paper.pdf")
    assert files.attach(desk.editor, record_id, paper("again.pdf")).files[0].details.access == "institution"
    edit.discard(desk.editor, record_id)
    revised(desk, record_id, "contributor", access="open")
    assert gets(desk, "guest", record_id, number=1)


def test_details_are_reviewed_compared_and_kept_in_the_history(desk):
    record_id = live(desk)
    edit.revise(desk.contributor, record_id)
    files.set_file(desk.contributor, record_id, "paper.pdf", {"version": "accepted", "licence": "CC BY"})
    reviewed = records.details(desk.contributor, record_id, pending=True).changes
    commit.commit(desk.admin, review.submit(desk.contributor, record_id).id)
    (step,) = history.history(desk.editor, history.HistoryFilter(record_id, action="set-file"))
    assert reviewed == step.changes == records.compare_versions(desk.guest, record_id, 1, 2)
    assert [(one.label, one.before_text, one.after_text) for one in reviewed] == [
        ("File details", "paper.pdf: open", "paper.pdf: open, accepted version, CC BY")
    ]


@pytest.mark.parametrize(
    ("way", "who", "access"),
    [
        ("revert", "contributor", "institution"),
        ("save", "contributor", "institution"),
        ("set-file", "editor", "institution"),
        ("set-file", "contributor", "open"),
    ],
)
def test_going_back_restores_details_and_opens_only_by_the_files_own_step_for_the_entitled(desk, way, who, access):
    review.recall(desk.contributor, record_id := deposited(desk, version="submitted"))
    edit.save(desk.contributor, record_id, {"volume": "1"})
    commit.commit(desk.admin, review.submit(desk.contributor, record_id).id)
    revised(desk, record_id, access="institution", version="accepted")
    if way == "revert":
        edit.revert(desk.session(who), record_id, 1)
    else:
        first = history.history(desk.session(who), history.HistoryFilter(record_id, action=way))[-1]
        bring_back.bring_back(desk.session(who), first)
    assert details(desk, record_id, pending=True) == FileDetails(access, version="submitted")


def test_a_revert_closes_a_file_that_was_closed_then(desk):
    record_id = live(desk, access="closed")
    revised(desk, record_id, access="open")
    assert edit.revert(desk.editor, record_id, 1).files[0].details.access == "closed"


def test_undoing_a_batch_commit_restores_details(desk):
    record_id = live(desk, licence="CC BY")
    edit.revise(desk.admin, record_id)
    files.set_file(desk.admin, record_id, "paper.pdf", {"licence": "CC0", "access": "closed"})
    batch = actions.commit_many(desk.admin, [record_id]).batch
    assert undo.undo(desk.admin, batch, preview=True).changed == undo.undo(desk.admin, batch).changed
    assert details(desk, record_id) == FileDetails(licence="CC BY")


def test_a_merge_keeps_the_stricter_guard_and_an_unmerge_takes_it_back(desk):
    survivor, loser = live(desk, version="accepted"), live(desk, embargo_until=DAY, licence="CC BY", version="other")
    merge.merge(desk.admin, loser, survivor)
    assert details(desk, survivor) == FileDetails("closed", DAY, "CC BY", "accepted")
    assert not gets(desk, "guest", survivor, number=1)
    unmerge.unmerge(desk.admin, loser)
    assert details(desk, survivor) == FileDetails(version="accepted")
    assert gets(desk, "guest", survivor) and not gets(desk, "guest", loser)


def test_a_closed_file_stays_closed_when_it_moves_and_gives_up_its_name(desk):
    survivor, loser = live(desk, access="closed"), live(desk, file=paper(heading="Preprint"))
    merge.merge(desk.admin, loser, survivor)
    shown = records.show(desk.guest, survivor)
    assert ([file.name for file in shown.files], shown.withheld_files) == (["paper.pdf"], (None,))
    assert "Preprint" in file_text(desk.guest, survivor, "paper.pdf").pages[0]


def test_a_merge_gives_closed_files_to_no_new_depositor(desk):
    loser = live(desk, access="closed")
    with pytest.raises(Refused, match="another depositor"):
        merge.merge(desk.admin, loser, desk.live(by="editor"))
    merge.merge(desk.admin, loser, survivor := desk.live(by="coordinator"))
    assert details(desk, survivor).access == "closed"


def exported(session, format_name):
    export.export(session, format_name, out := io.BytesIO())
    return out.getvalue()


def test_json_lines_carries_the_details_both_ways(desk):
    said = {
        "access": "institution",
        "embargo_until": DAY,
        "licence": "CC0",
        "version": "other",
        "description": '"content":"',
    }
    live(desk, **said)
    (again,) = from_files.import_files(desk.editor, [carried("a.jsonl", exported(desk.admin, "jsonl"))]).records
    assert details(desk, again) == FileDetails(**said)


@pytest.mark.parametrize("said", [{"access": "staff"}, {"embargo_until": "soon"}, {"embargo_until": "2999-01-01"}])
def test_an_imported_guard_that_cannot_be_kept_closes_the_file(desk, said):
    line = {"metadata": {"title": "Fens"}, "files": [{"name": "a.txt", "content": "YWJj", **said}]}
    result = from_files.import_files(desk.editor, [carried("a.jsonl", json.dumps(line))])
    assert details(desk, result.records[0]).guard == Guard("closed")
    assert "closed" in result.warnings[0]


def test_the_name_of_a_closed_file_that_an_import_lacks_is_not_made_public(desk):
    shown = record_json(records.show(desk.admin, live(desk, access="closed")))
    (again,) = from_files.import_files(desk.editor, [carried("a.json", json.dumps(shown))]).records
    assert "paper.pdf" not in repr(records.show(desk.admin, again).values)


def test_eprints_gets_each_documents_own_security(desk):
    desk.clock.advance(days=365 * 60)  # the writer goes by the real day
    live(desk, access="institution", embargo_until="2091-01-01", version="accepted")
    written = exported(desk.admin, "eprints").decode()
    assert "<security>validuser</security><date_embargo>2091-01-01</date_embargo>" in written
    assert "<content>accepted</content>" in written


@pytest.mark.parametrize("committed", [True, False])
def test_an_unmerge_does_not_reopen_what_was_closed_since(desk, committed):
    loser, survivor = live(desk) if committed else deposited(desk), desk.live()
    merge.merge(desk.admin, loser, survivor)
    revised(desk, survivor, access="closed")
    unmerge.unmerge(desk.admin, loser)
    assert details(desk, loser).access == "closed"
    assert not any(gets(desk, reader, loser) for reader in ("guest", "editor"))


def test_an_unmerge_leaves_open_a_loser_whose_survivor_was_closed_before(desk):
    merge.merge(desk.admin, loser := live(desk), live(desk, access="closed"))
    unmerge.unmerge(desk.admin, loser)
    assert gets(desk, "guest", loser)


def test_a_reviewer_cannot_keep_a_deposits_closed_file_by_merging_it_into_their_own(desk):
    review.claim(desk.editor, deposit := deposited(desk, access="closed"))
    with pytest.raises(Refused, match="another depositor"):
        merge.merge(desk.editor, deposit, desk.draft(by="editor"))


def test_taking_over_a_draft_is_no_review(desk):
    people.change_adder(desk.admin, "coordinator", revoke=["closed-files"])
    review.recall(desk.contributor, record_id := deposited(desk, access="closed"))
    assert review.take_over(desk.coordinator, record_id).files == ()


def test_attaching_a_closed_files_name_or_bytes_tells_nothing_more_of_it(desk):
    record_id = live(desk, access="closed", description="The proofs")
    edit.revise(desk.editor, record_id)
    files.attach(desk.editor, record_id, paper("same bytes.pdf"))
    assert "paper.pdf" not in repr(history.history(desk.editor, history.HistoryFilter(record_id)))
    files.detach(desk.editor, record_id, "same bytes.pdf")
    files.attach(desk.editor, record_id, carried("paper.pdf", "Only the name is the same."))
    files.detach(desk.editor, record_id, "paper.pdf")
    assert edit.drop_if_unchanged(desk.editor, record_id)


@pytest.mark.parametrize("detached_by", ["contributor", "admin", None], ids=["revision", "by another", "first draft"])
def test_a_replacement_under_the_same_name_keeps_the_guard(desk, detached_by):
    record_id = (live if detached_by else deposited)(desk, embargo_until="2031-01-01")
    (edit.revise if detached_by else review.recall)(who := desk.session(detached_by or "contributor"), record_id)
    files.detach(who, record_id, "paper.pdf")
    if detached_by == "admin":
        review.submit(who, record_id)
        review.claim(who := desk.coordinator, record_id)
    (file,) = files.attach(who, record_id, paper(heading="With a cover sheet")).files
    assert file.guard == Guard("closed", "2031-01-01")
    assert files.attach(who, record_id, paper("data.pdf", heading="Data")).file("data.pdf").guard == Guard()


def test_a_replacement_can_be_opened_and_learns_nothing_of_a_hidden_namesake(desk):
    record_id = live(desk, access="closed")
    edit.revise(desk.editor, record_id)
    assert files.attach(desk.editor, record_id, paper(heading="Mine")).file("paper.pdf").guard == Guard()
    edit.discard(desk.editor, record_id)
    edit.revise(desk.contributor, record_id)
    files.detach(desk.contributor, record_id, "paper.pdf")
    attached = files.attach(desk.contributor, record_id, paper(heading="Accepted"), entries={"access": "open"})
    assert attached.files[0].guard == Guard()
