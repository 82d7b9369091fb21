"""What an import cannot publish stays the importer's draft or, with `submit`, goes to review."""

from dataclasses import replace

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.batches import actions, undo
from editdesk.desk.duplicates import merge
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing, records
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.results.exchange import ImportOptions
from editdesk.model.workflow.review import QueueTab
from editdesk.store.engines.database import Database
from tests.desk.imports.test_stopped_work import failing_after
from tests.support import carried

SHEET = """title,creators,published_date,doi,embargo_until
Tidal mills of the western estuaries,"Marsh, Ida",2019,10.1234/mills,
Tidal mills of the western estuaries,"Marsh, Ida",2019,10.1234/mills,
,"Noname, Al",2020,,
Lichens on slate roofs,"Fell, Tom",2021,,2999-01-01
Orchards in old parish maps,"Pipe, Una",2022,,
"""
BOTH = ImportOptions(publish=True, submit=True)
SIGNED, UNSIGNED = ("editor_done", None), ("contributor_done", None)
EPRINT = """<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint id="https://old.example/id/eprint/7">
<eprint_status>{status}</eprint_status><type>article</type><title>Newts of the ditches</title></eprint></eprints>"""


@pytest.fixture
def importer(desk):
    people.add_adder(desk.admin, "mover", "editor", "MAIN", grant=("commit", "delete"))
    return desk.session("mover")


def load(importer, options=BOTH):
    return from_files.import_files(importer, [carried("works.csv", SHEET)], options=options)


def in_queue(desk):
    return {one.id: (one.pending.progress, one.pending.owner) for one in listing.queue(desk.admin)}


def test_they_are_submitted_and_still_listed_with_their_reasons(desk, importer):
    result = load(importer)
    first, twin, untitled, embargoed, _ = result.records
    assert result.published == 2
    assert in_queue(desk) == {twin: SIGNED, untitled: SIGNED, embargoed: UNSIGNED}
    reasons = {one.id: one.reason for one in result.skipped}
    assert f"It duplicates {first}" in reasons[twin]
    assert "Title: must be filled in" in reasons[untitled]
    assert "past the limit" in reasons[embargoed]


def moved_in(desk, status, update=False):
    file = carried("eprints.xml", EPRINT.format(status=status))
    return from_files.import_files(desk.admin, [file], options=replace(BOTH, update=update))


@pytest.mark.parametrize("status", ["inbox", "buffer", "deletion"])
def test_one_that_was_not_public_waits_for_an_editor_and_is_not_all_done(desk, status):
    (record_id,) = moved_in(desk, status).records
    assert in_queue(desk) == {record_id: UNSIGNED}
    assert [one.id for one in listing.queue(desk.editor, tab=QueueTab.TO_REVIEW)] == [record_id]


@pytest.mark.parametrize("preview", [True, False])
def test_no_batch_publishes_it_until_someone_has_signed_it(desk, preview):
    (record_id,), deposit = moved_in(desk, "deletion").records, desk.submitted("Peat")
    result = actions.commit_many(desk.admin, [record_id, deposit], preview)
    assert ([one.id for one in result.changed], [one.id for one in result.skipped]) == ([deposit], [record_id])
    actions.submit_many(desk.editor, [record_id])
    assert [one.id for one in actions.commit_many(desk.admin, [record_id], preview).changed] == [record_id]


def test_another_work_with_the_same_bare_number_is_not_said_to_have_been_imported(desk):
    moved_in(desk, "archive")
    other = "<eprints><eprint><eprintid>7</eprintid><type>book</type><title>Sluice gates</title></eprint></eprints>"
    result = from_files.import_files(desk.admin, [carried("other.xml", other)])
    assert (result.read, [one for one in result.warnings if "imported before" in one]) == (1, [])


def test_a_restricted_one_waits_for_the_admins_who_alone_see_it(desk):
    file = carried("works.csv", "title,visibility,embargo_until\nNewts,restricted,2999-01-01\n")
    (record_id,) = from_files.import_files(desk.admin, [file], options=BOTH).records
    assert [one.id for one in listing.queue(desk.admin, tab=QueueTab.TO_REVIEW)] == [record_id]


def test_no_batch_publishes_an_update_that_would_open_a_restricted_record(desk):
    for visibility in ("restricted", "public"):
        file = carried("works.csv", f"title,visibility,old_address\nNewts,{visibility},https://old.example/id/eprint/7")
        result = from_files.import_files(desk.admin, [file], options=replace(BOTH, update=True))
    (held,) = result.skipped
    assert in_queue(desk) == {held.id: UNSIGNED}
    assert not actions.commit_many(desk.admin, [held.id]).changed


@pytest.mark.parametrize("added", ["", "<volume>4</volume>"])
def test_a_signed_one_loses_its_signature_when_its_source_retires_it(desk, added):
    desk.configure(required_fields={"article": ("publisher",)})
    (record_id,) = moved_in(desk, "archive").records
    assert in_queue(desk) == {record_id: ("all_done", None)}
    file = carried("eprints.xml", EPRINT.format(status="deletion").replace("</title>", f"</title>{added}"))
    (held,) = from_files.import_files(desk.admin, [file], options=replace(BOTH, update=True)).skipped
    assert "held back" in held.reason and in_queue(desk) == {record_id: UNSIGNED}


def test_a_reviewers_signature_outlasts_the_same_export(desk):
    (record_id,) = moved_in(desk, "deletion").records
    actions.submit_many(desk.editor, [record_id])
    moved_in(desk, "deletion", update=True)
    assert in_queue(desk) == {record_id: SIGNED}


def test_an_update_publishes_one_that_has_become_public(desk):
    (record_id,) = moved_in(desk, "buffer").records
    assert moved_in(desk, "archive", update=True).published == 1
    assert records.show(desk.guest, record_id).id == record_id


def test_an_update_after_an_undone_one_says_how_to_restore_the_record(desk):
    moved_in(desk, "buffer")
    undo.undo(desk.admin, moved_in(desk, "archive", update=True).batch)
    (left,) = moved_in(desk, "archive", update=True).skipped
    assert left.reason.endswith("commit its parked copy to restore it.")


def test_a_coordinator_merges_one_without_taking_it_over(desk, importer):
    first, twin, *_ = load(importer).records
    merge.merge(desk.coordinator, twin, first)
    assert records.show(desk.coordinator, twin).id == first


def test_without_submit_they_stay_drafts(desk, importer):
    first, twin, *_ = load(importer, ImportOptions(publish=True)).records
    assert set(in_queue(desk).values()) == {("draft", "mover")}
    with pytest.raises(Refused, match="claimed by mover"):
        merge.merge(desk.coordinator, twin, first)


def test_wherever_it_stops_it_carries_on_and_can_be_undone(desk, importer, monkeypatch):
    monkeypatch.setattr(Database, "step_size", lambda self, alone, crowded: 2)
    for writes in range(1, 7):
        with failing_after(writes), pytest.raises(Unavailable):
            load(importer)
        result = load(importer)
        assert (result.published, [one.id for one in result.skipped]) == (2, result.records[1:4])
        assert in_queue(desk) == dict(zip(result.records[1:4], (SIGNED, SIGNED, UNSIGNED), strict=True))
        assert undo.undo(importer, result.batch).skipped == ()
        assert listing.matching_ids(desk.admin) == []
