"""Files of records in and out of a desk. What each format holds is tested under tests/formats."""

import csv
import io

import pytest

from editdesk.desk.batches import actions, undo
from editdesk.desk.imports import from_files
from editdesk.desk.reading import export, history, listing, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.desk.workflow import edit, withdraw_and_correct
from editdesk.model.errors import BadInput, Cancelled, Refused
from editdesk.model.results.exchange import ImportOptions
from tests.support import carried

PUBLISH = ImportOptions(publish=True)
THREE = 'title,authors,year\nSoil carbon,"Marlow, T.",2019\nPeat in the fens,"Osei, K.",2020\nChalk,,c1998\n'
EPRINT = """<eprint><eprint_status>{status}</eprint_status><title>{title}</title>{more}</eprint>"""
DOCUMENT = """<documents><document><security>{security}</security>{embargo}<files><file><filename>paper.pdf</filename>
<data encoding="base64">JVBERi0xLjcK</data></file></files></document></documents>"""


def load(session, text=THREE, **how):
    return from_files.import_files(session, [carried("list.csv", text)], **how)


def eprints(*records):
    return f'<eprints xmlns="http://eprints.org/ep2/data/2.0">{"".join(records)}</eprints>'


def exported(session, format_name="csv", **how):
    out = io.BytesIO()
    export.export(session, format_name, out, **how)
    return out.getvalue().decode("utf-8-sig")


def edited(sheet, **cells_by_title):
    rows = list(csv.DictReader(io.StringIO(sheet)))
    out = io.StringIO()
    writer = csv.DictWriter(out, list(rows[0]))
    writer.writeheader()
    writer.writerows(row | cells_by_title.get(row["title"], {}) for row in rows)
    return out.getvalue()


def test_records_come_in_as_drafts_in_the_order_of_the_file(desk):
    result = load(desk.contributor)
    views = listing.queue(desk.contributor, f"batch:{result.batch}")
    assert [view.id for view in views] == result.records and result.warnings == []
    assert [view.values["published_date"] for view in views] == ["2019", "2020", "1998"]
    assert {(view.pending.owner, view.pending.progress) for view in views} == {("contributor", "draft")}


def test_a_dry_run_and_a_preview_store_nothing(desk):
    live, before = desk.live("Soil carbon", creators="Marlow, T.", published_date="2019"), history.history(desk.admin)
    assert load(desk.contributor, dry_run=True).read == 3
    preview = from_files.preview_import(desk.contributor, carried("list.csv", THREE))
    assert [[one.id for one in row.duplicates] for row in preview.rows] == [[live], [], []]
    assert preview.columns["authors"] == "creators" and history.history(desk.admin) == before


def test_one_unreadable_file_stores_nothing_of_the_others(desk):
    with pytest.raises(BadInput, match=r"noise\.bin"):
        from_files.import_files(desk.contributor, [carried("list.csv", THREE), carried("noise.bin", bytes(range(256)))])
    assert listing.queue(desk.admin) == actions.batches(desk.admin) == []


def test_importing_a_file_again_warns_unless_it_was_undone(desk):
    first = load(desk.contributor).batch
    second = load(desk.contributor)
    assert first in second.warnings[0]
    for name in (first, second.batch):
        undo.undo(desk.contributor, name)
    assert load(desk.contributor).warnings == []


def test_a_cancelled_import_leaves_whole_records_in_an_unfinished_batch(desk):
    (desk.folder / "desk.wait").touch()  # as when editors are at work, so that it stores a few at a time

    def cancel(stage, done, total):
        if listing.queue(desk.admin):
            raise Cancelled("Stopped.")

    with pytest.raises(Cancelled):
        load(desk.contributor, "title,year\n" + "".join(f"Report {n},2019\n" for n in range(200)), on_progress=cancel)
    (batch,) = actions.batches(desk.contributor)
    stored = listing.queue_ids(desk.contributor, "report")
    assert not batch.finished and 0 < len(stored) < 200
    assert len(undo.undo(desk.contributor, batch.name).changed) == len(stored)
    assert listing.queue(desk.admin) == []


def test_autopublish_logs_each_step_and_keeps_what_fails_in_the_queue(desk):
    with pytest.raises(Refused, match="commit"):
        load(desk.editor, options=PUBLISH)
    result = load(desk.coordinator, THREE + ',"Quill, A.",2001\nSoil carbon,"Marlow, T.",2019\n', options=PUBLISH)
    assert listing.search_ids(desk.guest) == result.records[:3]
    steps = [event.action for event in history.history(desk.coordinator, HistoryFilter(result.records[0]))]
    assert steps == ["commit", "claim", "submit", "import"]
    notes = [records.details(desk.coordinator, one).latest_note.note for one in listing.queue_ids(desk.coordinator)]
    assert "itle" in notes[0] and "duplicates" in notes[1]

    undo.undo(desk.coordinator, result.batch)
    assert listing.search(desk.admin) == listing.queue(desk.admin) == []


def test_what_its_source_kept_closed_is_not_published(desk):
    embargo = "<date_embargo>2031-01-01</date_embargo>"
    file = eprints(
        EPRINT.format(status="archive", title="Open", more=DOCUMENT.format(security="public", embargo="")),
        EPRINT.format(status="archive", title="Later", more=DOCUMENT.format(security="public", embargo=embargo)),
        EPRINT.format(status="archive", title="Staff", more=DOCUMENT.format(security="staffonly", embargo="")),
        EPRINT.format(status="inbox", title="Unfinished", more="<suggestions>Ring the author.</suggestions>"),
        EPRINT.format(status="deletion", title="Retired", more=""),
    )
    opened, later, staff, *kept = load(desk.coordinator, file, options=PUBLISH).records
    assert listing.queue_ids(desk.coordinator) == kept
    assert [len(records.show(desk.guest, one).files) for one in (opened, later, staff)] == [1, 0, 0]
    assert records.show(desk.guest, later).withheld_files == ("2031-01-01",)
    assert {view.id for view in listing.search(desk.guest)} == {opened, later, staff}
    assert "Ring the author" not in repr(records.show(desk.coordinator, kept[0]).values)
    assert "Ring the author" in records.details(desk.coordinator, kept[0]).latest_note.note


def test_an_embargo_past_the_limit_is_cut_and_held_back(desk):
    result = load(desk.coordinator, "title,embargo_until\nSoil carbon,2099-01-01\n", options=PUBLISH)
    (view,) = listing.queue(desk.coordinator)
    assert view.values["embargo_until"] == "2034-03-04" and "2099-01-01" in result.warnings[0]


def test_a_confidential_import_needs_an_authority(desk):
    with pytest.raises(BadInput, match="authority"):
        load(desk.coordinator, options=ImportOptions(confidential=True))
    load(desk.coordinator, options=ImportOptions(publish=True, confidential=True, authority="editor"))
    assert [len(listing.search(session)) for session in (desk.editor, desk.cataloger)] == [3, 0]


def test_an_edited_sheet_updates_its_records_and_skips_those_changed_since(desk):
    changed, stale, same = (desk.live(title, volume="1") for title in ("=Soil", "Peat", "Chalk"))
    sheet = edited(exported(desk.editor), **{"'=Soil": {"place": "Ely", "volume": ""}, "Peat": {"place": "Ely"}})
    withdraw_and_correct.correct(desk.admin, stale, {"volume": "2"}, "Misprint.")
    preview = from_files.preview_import(desk.editor, carried("list.csv", sheet))
    assert [(row.updates, len(row.changes)) for row in preview.rows] == [(changed, 2), (stale, 0), (same, 0)]

    result = load(desk.editor, sheet)
    (revision,) = listing.queue(desk.admin)
    assert (revision.id, revision.values["title"], revision.values["place"]) == (changed, "=Soil", "Ely")
    assert "volume" not in revision.values and [one.id for one in result.skipped] == [stale]
    undo.undo(desk.editor, result.batch)
    assert listing.queue(desk.admin) == []


def test_a_sheet_of_pending_copies_updates_them_in_place(desk):
    record_id = desk.draft("Peat")
    load(desk.contributor, edited(exported(desk.contributor, pending=True), Peat={"place": "Ely"}))
    assert [(view.id, view.values["place"]) for view in listing.queue(desk.admin)] == [(record_id, "Ely")]


def test_the_public_dump_holds_what_a_guest_may_find(desk):
    edit.revise(desk.contributor, public := desk.live("Public"))
    edit.save(desk.contributor, public, {"title": "Proposed"})
    desk.live("Embargoed", embargo_until="2031-01-01")
    desk.live("Confidential", confidential="yes", authority="editor")
    desk.submitted("Waiting")
    assert [row["title"] for row in csv.DictReader(io.StringIO(exported(desk.guest)))] == ["Public"]
    assert exported(desk.guest, "ris", pending=True) == ""


def test_families_and_files_survive_a_move_to_another_desk(desk):
    child = desk.live("A chapter", files=[carried()])
    parent = desk.live("A book")
    withdraw_and_correct.correct(desk.admin, child, {"parent": parent}, "Its book.")
    dump = exported(desk.admin, "jsonl")
    new_child, new_parent = load(desk.contributor, dump).records
    view = records.show(desk.contributor, new_child)
    assert view.values["parent"] == new_parent != parent
    assert [file.sha256 for file in view.files] == [file.sha256 for file in records.show(desk.guest, child).files]


@pytest.mark.parametrize("damage", [lambda whole: whole[:-3], lambda whole: whole[:-1] + "?", lambda whole: "1E+20"])
def test_a_row_with_a_damaged_id_is_skipped(desk, damage):
    record_id = desk.live("Peat")
    result = load(desk.editor, edited(exported(desk.editor), Peat={"id": damage(record_id)}))
    assert "id is damaged" in result.skipped[0].reason and listing.queue(desk.admin) == []


def test_a_confidential_import_does_not_edit_a_public_record(desk):
    record_id = desk.live("Peat")
    options = ImportOptions(publish=True, confidential=True, authority="MAIN")
    result = load(desk.coordinator, edited(exported(desk.editor), Peat={"title": "Secret"}), options=options)
    assert len(result.skipped) == 1 and records.show(desk.guest, record_id).title == "Peat"


def test_an_unknown_authority_goes_to_the_history_which_guests_never_see(desk):
    (record_id,) = load(desk.coordinator, "title,authority\nPeat,STUDIO\n").records
    assert "STUDIO" not in repr(records.show(desk.coordinator, record_id).values)
    assert "STUDIO" in history.history(desk.coordinator, HistoryFilter(record_id))[0].note
