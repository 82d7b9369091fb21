"""Changing many records as one batch, and undoing it."""

import pytest

from editdesk.desk.batches import actions, undo
from editdesk.desk.duplicates import merge
from editdesk.desk.imports import from_files
from editdesk.desk.reading import field_values, history, listing, records
from editdesk.desk.workflow import commit, files, review, withdraw_and_correct
from editdesk.desk.workflow.edit import revise, save
from editdesk.model.errors import Cancelled, Refused
from editdesk.model.metadata import edits
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from tests.support import carried

SET_PLACE = edits.setting(BUILT_IN_TERMS, {"place": "Ely"})
TITLES = ("Soil carbon", "Peat in the fens", "Chalk streams")


def places(session, record_ids):
    return [records.show(session, record_id).values.get("place") for record_id in record_ids]


def test_a_preview_shows_what_the_batch_then_does_and_stores_nothing(desk):
    ids = [desk.draft(TITLES[0]), desk.live(TITLES[1]), desk.draft(TITLES[2], place="Ely")]
    before = history.history(desk.admin)
    preview = actions.edit_many(desk.contributor, ids, SET_PLACE, preview=True)
    assert [one.id for one in preview.changed] == ids[:2] and history.history(desk.admin) == before
    assert actions.edit_many(desk.contributor, ids, SET_PLACE).changed == preview.changed


def test_what_others_have_claimed_is_skipped_and_listed(desk):
    free, taken = desk.submitted(TITLES[0]), review.claim(desk.cataloger, desk.submitted(TITLES[1])).id
    result = actions.edit_many(desk.editor, [free, taken], SET_PLACE)
    assert [(one.id, "cataloger" in one.reason) for one in result.skipped] == [(taken, True)]
    assert places(desk.editor, [free, taken]) == ["Ely", None]
    pending = records.show(desk.editor, free).pending
    assert (pending.owner, pending.progress) == (None, "contributor_done")


def test_live_records_get_revisions_that_go_through_review(desk):
    ids = [desk.live(title) for title in TITLES]
    name = actions.edit_many(desk.editor, ids, SET_PLACE).batch
    assert listing.queue_ids(desk.editor, f"batch:{name}") == ids
    assert len(actions.submit_many(desk.editor, ids).changed) == 3
    assert len(actions.commit_many(desk.editor, ids).skipped) == 3 and places(desk.guest, ids) == [None] * 3
    actions.commit_many(desk.coordinator, ids)
    assert places(desk.guest, ids) == ["Ely"] * 3

    undo.undo(desk.coordinator, name)
    assert places(desk.guest, ids) == [None] * 3 and listing.queue(desk.admin) == []


def test_undo_leaves_alone_and_lists_what_has_changed_since(desk):
    ids = [desk.draft(title) for title in TITLES]
    name = actions.edit_many(desk.contributor, ids, SET_PLACE).batch
    save(desk.contributor, ids[0], {"volume": "2"})
    files.attach(desk.contributor, ids[1], carried())
    preview, result = (undo.undo(desk.contributor, name, preview) for preview in (True, False))
    assert {one.id for one in result.skipped} == {one.id for one in preview.skipped} == set(ids[:2])
    assert places(desk.contributor, ids) == ["Ely", "Ely", None]
    assert [batch.undone for batch in actions.batches(desk.contributor)] == [False, True]


def test_undoing_an_edit_drops_the_revisions_that_it_opened(desk):
    undo.undo(desk.editor, actions.edit_many(desk.editor, [desk.live()], SET_PLACE).batch)
    assert listing.queue(desk.admin) == []


def test_undoing_a_submission_and_a_commit(desk):
    record_id = desk.draft()
    undo.undo(desk.contributor, actions.submit_many(desk.contributor, [record_id]).batch)
    assert records.show(desk.contributor, record_id).pending.owner == "contributor"
    review.submit(desk.contributor, record_id)
    undo.undo(desk.coordinator, actions.commit_many(desk.coordinator, [record_id]).batch)
    assert listing.search(desk.guest) == [] and listing.queue_ids(desk.coordinator) == [record_id]


def test_only_its_maker_or_their_coordinator_undoes_a_batch(desk):
    name = actions.edit_many(desk.editor, [desk.submitted()], SET_PLACE).batch
    with pytest.raises(Refused, match="Only editor"):
        undo.undo(desk.cataloger, name)


def test_a_cancelled_batch_is_unfinished_and_can_be_undone(desk):
    ids = [desk.draft(f"Report {number}") for number in range(22)]

    def cancel(stage, done, total):
        if done:
            raise Cancelled("Stopped.")

    with pytest.raises(Cancelled):
        actions.edit_many(desk.contributor, ids, SET_PLACE, on_progress=cancel)
    (batch,) = actions.batches(desk.contributor)
    assert not batch.finished and set(places(desk.contributor, ids)) == {"Ely", None}
    undo.undo(desk.contributor, batch.name)
    assert set(places(desk.contributor, ids)) == {None}


def test_replacing_and_fixing(desk):
    record_id = desk.draft("Soyl and soyl", creators="K, Osei; Marlow, T.")
    for edit in (edits.replacing(BUILT_IN_TERMS, "title", "oyl", "oil"), edits.fixing(BUILT_IN_TERMS, "swap_names")):
        actions.edit_many(desk.contributor, [record_id], edit)
    found = records.show(desk.contributor, record_id).values
    assert (found["title"], [one["family"] for one in found["creators"]]) == ("Soil and soil", ["Osei", "Marlow"])


def test_spellings_are_grouped_and_unified(desk):
    spellings = ["University of Leeds", "University of Leeds", "Univ. of Leeds", "Fen Press"]
    for publisher in spellings:
        desk.draft(publisher=publisher)

    def groups():
        return [group.spellings for group in field_values.distinct_values(desk.contributor, "publisher")]

    assert groups() == [(("University of Leeds", 2), ("Univ. of Leeds", 1)), (("Fen Press", 1),)]
    ids = field_values.records_with(desk.contributor, "publisher", spellings[:3])
    actions.edit_many(desk.contributor, ids, edits.unifying(BUILT_IN_TERMS, "publisher", spellings[:3], spellings[0]))
    assert groups() == [(("University of Leeds", 3),), (("Fen Press", 1),)]


def test_undo_leaves_a_record_that_another_was_merged_into(desk):
    older = desk.live("Peat")
    imported = from_files.import_files(desk.coordinator, [carried("list.csv", "title,year\nPeat,2019\n")])
    commit.commit(desk.coordinator, imported.records[0], not_duplicate=True)
    merge.merge(desk.coordinator, older, imported.records[0])
    assert [one.id for one in undo.undo(desk.coordinator, imported.batch).skipped] == imported.records
    assert records.show(desk.guest, older).title == "Peat"


def test_undo_leaves_a_commit_that_brought_files_under_embargo(desk):
    record_id = revise(desk.contributor, desk.live()).id
    save(desk.contributor, record_id, {"embargo_until": "2032-01-01"})
    files.attach(desk.contributor, record_id, carried())
    review.submit(desk.contributor, record_id)
    (skipped,) = undo.undo(desk.coordinator, actions.commit_many(desk.coordinator, [record_id]).batch).skipped
    assert "changed its files" in skipped.reason
    assert records.show(desk.guest, record_id).values["embargo_until"] == "2032-01-01"


def test_undo_does_not_publish_a_withdrawn_record_again(desk):
    record_id = desk.live()
    batch = actions.edit_many(desk.coordinator, [record_id], SET_PLACE).batch
    commit.commit(desk.coordinator, record_id)
    withdraw_and_correct.withdraw(desk.admin, record_id, "Libel.")
    assert len(undo.undo(desk.coordinator, batch).skipped) == 1
    assert records.show(desk.guest, record_id).state == "withdrawn"


def test_undoing_the_commit_of_a_future_collection_takes_it_out_again(desk):
    record_id = review.future(desk.coordinator, desk.submitted(by="coordinator"), "Spring").id
    undo.undo(desk.coordinator, actions.commit_many(desk.coordinator, [record_id]).batch)
    assert listing.search(desk.guest) == []


def test_undo_does_not_name_a_hidden_former_parent(desk):
    secret = desk.live("Series", by="admin", visibility="restricted")
    child = desk.live("Part", by="admin", parent=secret)
    batch = actions.edit_many(
        desk.coordinator, [child], edits.setting(BUILT_IN_TERMS, {"parent": desk.live("Other")})
    ).batch
    undone = undo.undo(desk.coordinator, batch)
    assert len(undone.changed) == 1 and secret not in repr(undone)
