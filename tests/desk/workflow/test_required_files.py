"""`files` among the required fields."""

import pytest

from editdesk.desk.admin import maintain
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing, records
from editdesk.desk.registry import requests
from editdesk.desk.workflow import commit, create, edit, files, review, withdraw_and_correct
from editdesk.model.errors import Refused
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from tests.support import carried

NO_FILE = "Files: at least one must be attached"
VALID, INVALID = ("Draft.Valid", [], False), ("Draft.Invalid", ["files"], True)
VALID_REVISION, INVALID_REVISION = ("Published", [], False), ("Published", ["files"], True)
THESES = """<eprints xmlns="http://eprints.org/ep2/data/2.0">
<eprint><type>thesis</type><title>Peat</title><documents><document><security>public</security><files><file>
<filename>paper.pdf</filename><data encoding="base64">JVBERi0xLjcK</data></file></files></document></documents></eprint>
<eprint><type>thesis</type><title>Lichens of the coast</title></eprint>
</eprints>"""


def require_files(desk, **settings):
    desk.configure(required_fields={"default": ("title",), "thesis": ("title", "files")}, **settings)


def standing(desk, record_id, by="contributor"):
    """Its status, the fields of its errors, and whether `is:invalid` finds it."""
    session = desk.session(by)
    details = records.details(session, record_id, pending=True)
    assert details.checkup.errors == records.show(session, record_id, pending=True).errors
    found = record_id in listing.matching_ids(session, "is:invalid", with_embargoed=True)
    return details.record.lifecycle_status, [error.field for error in details.record.errors], found


def test_a_draft_follows_its_files_and_its_work_type(desk):
    require_files(desk)
    record_id = desk.draft(work_type="thesis")
    assert standing(desk, record_id) == INVALID
    files.attach(desk.contributor, record_id, carried())
    assert standing(desk, record_id) == VALID
    files.detach(desk.contributor, record_id, "paper.pdf")
    assert standing(desk, record_id) == INVALID
    edit.save(desk.contributor, record_id, {"work_type": "book"})
    assert standing(desk, record_id) == VALID


def test_a_new_form_shows_the_error_and_it_stops_a_commit(desk):
    require_files(desk)
    typed = {"title": "Peat", "work_type": "thesis"}
    assert [error.field for error in records.checkup(desk.contributor, None, typed).errors] == ["files"]
    with pytest.raises(Refused, match=NO_FILE):
        desk.live(**typed)


@pytest.mark.parametrize(("lost", "after"), [(False, VALID), (True, INVALID)])
def test_a_file_that_waits_for_ingest_counts_unless_it_is_lost(desk, monkeypatch, lost, after):
    require_files(desk)
    monkeypatch.setattr(create, "ingest", lambda *arguments: False)
    record_id = desk.draft(work_type="thesis", files=[carried()])
    assert standing(desk, record_id) == ("New", [], False)
    for path in desk.opened.blobs.staging.iterdir() if lost else ():
        path.unlink()
    maintain.maintain(desk.admin)
    assert standing(desk, record_id) == after


def test_a_file_that_the_reader_may_not_have_counts(desk):
    require_files(desk)
    record_id = desk.live(work_type="thesis", files=[carried()], embargo_until="2032-01-01")
    assert edit.revise(desk.editor, record_id).files == ()
    edit.save(desk.editor, record_id, {"title": "Soil carbon"})
    assert standing(desk, record_id, "editor") == VALID_REVISION


def test_a_revision_follows_a_revert_and_a_withdrawal(desk):
    record_id = desk.live(work_type="thesis")
    require_files(desk)
    edit.revise(desk.contributor, record_id)
    assert standing(desk, record_id) == INVALID_REVISION
    files.attach(desk.contributor, record_id, carried())
    commit.commit(desk.admin, review.submit(desk.contributor, record_id).id)
    edit.revert(desk.contributor, record_id, 1)
    assert standing(desk, record_id) == INVALID_REVISION
    edit.revert(desk.contributor, record_id, 2)
    assert standing(desk, record_id) == VALID_REVISION
    withdraw_and_correct.withdraw(desk.admin, record_id, "The wrong file")
    assert standing(desk, record_id) == INVALID_REVISION


def test_a_survivor_follows_a_merge_and_its_undoing(desk):
    require_files(desk)
    survivor, loser = (desk.draft(by="coordinator", work_type="thesis", files=held) for held in ([], [carried()]))
    merge.merge(desk.coordinator, loser, survivor)
    assert standing(desk, survivor, "coordinator") == VALID
    unmerge.unmerge(desk.coordinator, loser)
    assert standing(desk, survivor, "coordinator") == INVALID


def test_a_correction_is_refused_only_for_a_lack_of_files_that_it_causes(desk):
    book, thesis = desk.live(work_type="book"), desk.live("Peat", work_type="thesis")
    require_files(desk)
    with pytest.raises(Refused, match=NO_FILE):
        withdraw_and_correct.correct(desk.admin, book, {"work_type": "thesis"}, "It is one")
    assert withdraw_and_correct.correct(desk.admin, thesis, {"title": "Fens"}, "A slip").values["title"] == "Fens"


def test_an_import_previews_and_publishes_only_those_with_files(desk):
    require_files(desk)
    source = carried("theses.xml", THESES)
    assert [len(row.errors) for row in from_files.preview_import(desk.admin, source).rows] == [0, 1]
    result = from_files.import_files(desk.admin, [source], options=ImportOptions(publish=True))
    (skipped,) = result.skipped
    assert result.published == 1 and NO_FILE in skipped.reason
    assert standing(desk, skipped.id, "admin") == INVALID


def test_an_imported_record_whose_files_were_left_out_is_invalid(desk):
    require_files(desk, max_file_bytes=4)
    result = from_files.import_files(desk.contributor, [carried("theses.xml", THESES)])
    assert [standing(desk, record_id) for record_id in result.records] == [INVALID, INVALID]
    assert any(warning.startswith("2 records cannot be committed") for warning in result.warnings)


def test_a_registration_has_no_files(desk):
    require_files(desk)
    sheet = carried("one.csv", "title,work_type\nPeat,thesis\n")
    (outcome,) = requests.register(desk.admin, sheet, ReadOptions(), print, ImportOptions())
    assert NO_FILE in outcome.message


def test_files_are_not_looked_up_where_they_are_not_required(desk, monkeypatch):
    require_files(desk)
    monkeypatch.delattr(LoadedRecord, "has_files")
    record_id = desk.live(work_type="book", files=[carried()])
    edit.revise(desk.contributor, record_id)
    assert standing(desk, record_id) == VALID_REVISION
