"""Bringing a later export in as revisions of the records that an earlier one made."""

import base64
import io
import json

import pytest

from editdesk.desk.admin import redact
from editdesk.desk.batches import undo
from editdesk.desk.imports import from_files
from editdesk.desk.reading import history, listing, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.desk.workflow import commit, delete_and_archive, edit, files, review, takedown
from editdesk.model.errors import Cancelled, NotFound, Refused
from editdesk.model.metadata.old_addresses import read_address
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from tests.support import carried

SITE = "https://eprints.fen.example"
PUBLISH, UPDATE = ImportOptions(publish=True), ImportOptions(update=True)
UPDATE_LIVE = ImportOptions(publish=True, update=True)


def item(number, title, site=SITE, files=(), **more):
    address = f"{site}/id/eprint/{number}" if site else f"eprint:{number}"
    carried_files = [
        {"name": name, "content": base64.b64encode(content).decode(), **details} for name, content, details in files
    ]
    return {"metadata": {"title": title, "old_address": [address], **more}, "files": carried_files}


def load(session, *items, options=PUBLISH, **how):
    text = "".join(json.dumps(one) + "\n" for one in items)
    return from_files.import_files(session, [carried("all.jsonl", text)], options=options, **how)


def live_titles(desk):
    return sorted(view.values["title"] for view in listing.search(desk.guest))


def got(session, record_id, name, number=None):
    out = io.BytesIO()
    files.download(session, record_id, name, out, number=number)
    return out.getvalue()


@pytest.mark.parametrize(
    "spellings",
    [
        ("https://eprints.fen.example/id/eprint/7", "http://www.EPrints.fen.example/7/"),
        ("https://fen.example/eprints/id/eprint/7/", "https://fen.example/eprints/7"),
        ("hdl:2445/42", "http://hdl.handle.net/2445/42", "https://fen.example/xmlui/handle/2445/42"),
        ("hdl:123456789/42", "https://hdl.handle.net/123456789/42"),
    ],
)
def test_the_spellings_of_an_address_are_one(spellings):
    assert len(set(map(read_address, spellings)) - {None}) == 1 and None not in map(read_address, spellings)


def test_the_sample_handle_prefix_names_no_repository():
    assert read_address("https://a.example/handle/123456789/4") != read_address("https://b.example/handle/123456789/4")
    assert read_address("hdl:123456789/4").repository == ""


def test_changes_become_revisions_and_new_items_new_records(desk):
    first = load(desk.coordinator, item(1, "Peat cores"), item(2, "Chalk streams"))
    later = load(
        desk.coordinator,
        item(1, "Peat cores revisited"),
        item(2, "Chalk streams"),
        item(3, "Eels"),
        options=UPDATE_LIVE,
    )
    assert (later.read, later.updated, later.added, later.published, later.skipped) == (3, 1, 1, 2, ())
    assert later.records[0] == first.records[0] and first.records[1] not in later.records
    assert live_titles(desk) == ["Chalk streams", "Eels", "Peat cores revisited"]
    again = load(desk.coordinator, item(1, "Peat cores, a third time"), options=UPDATE_LIVE)
    assert again.updated == 1 and "Peat cores, a third time" in live_titles(desk)


def test_without_publish_the_revision_waits_and_the_same_export_again_changes_nothing(desk):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores", volume="3")).records
    assert load(desk.coordinator, item(1, "Peat cores again"), options=UPDATE).updated == 1
    assert live_titles(desk) == ["Peat cores"]
    (copy,) = listing.queue(desk.coordinator)
    assert (copy.id, copy.values["title"], copy.values.get("volume")) == (record_id, "Peat cores again", None)
    again = load(desk.coordinator, item(1, "Peat cores again"), options=UPDATE)
    assert (again.batch, again.updated, again.skipped) == (None, 0, ())


def test_the_same_number_in_another_repository_is_another_record(desk):
    load(desk.coordinator, item(1, "Peat cores"))
    later = load(desk.coordinator, item(1, "Eels", site="https://other.example"), options=UPDATE_LIVE)
    assert (later.updated, live_titles(desk)) == (0, ["Eels", "Peat cores"])


def test_a_number_without_a_repository_matches_only_a_like_work(desk):
    first = load(desk.coordinator, item(1, "Peat cores", site=""), item(2, "Chalk streams", site=""))
    later = load(
        desk.coordinator, item(1, "Peat cores, mended", site=""), item(2, "Eels", site=""), options=UPDATE_LIVE
    )
    assert live_titles(desk) == ["Chalk streams", "Peat cores, mended"]
    assert [(one.id, "does not name its repository" in one.reason) for one in later.skipped] == [
        (first.records[1], True)
    ]


def test_only_records_that_the_importer_may_revise_are_matched(desk):
    (theirs,) = load(desk.east_coordinator, item(1, "Peat cores")).records
    later = load(desk.coordinator, item(1, "Eels"), options=UPDATE)
    assert (later.updated, later.added, later.skipped) == (0, 1, ()) and theirs not in later.records


def retitle(desk, record_id):
    edit.revise(desk.coordinator, record_id)
    edit.save(desk.coordinator, record_id, {"volume": "9"})
    review.submit(desk.coordinator, record_id)
    commit.commit(desk.admin, record_id)


def attach(desk, record_id):
    edit.revise(desk.coordinator, record_id)
    files.attach(desk.coordinator, record_id, carried("more.txt", b"more"))


def take_down(desk, record_id):
    takedown.take_down(desk.admin, record_id, "a.txt", "A complaint.")


def erase(desk, record_id):
    redact.redact(desk.admin, "Peat cores", "Bog cores", note="Asked for.")


def delete(desk, record_id):
    delete_and_archive.delete(desk.coordinator, record_id)


def delete_for_good(desk, record_id):
    delete(desk, record_id)
    edit.discard(desk.admin, record_id)


@pytest.mark.parametrize("by_hand", [retitle, attach, take_down, erase, delete, delete_for_good])
def test_what_was_done_here_since_is_listed_and_left_alone(desk, by_hand):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores", files=[("a.txt", b"one", {})])).records
    by_hand(desk, record_id)
    before = history.history(desk.admin)
    later = load(desk.coordinator, item(1, "Peat cores again", files=[("a.txt", b"two", {})]), options=UPDATE_LIVE)
    assert [(one.id, "here since" in one.reason) for one in later.skipped] == [(record_id, True)]
    assert later.records == [] and history.history(desk.admin) == before


def test_a_record_that_someone_is_revising_is_listed_and_not_added_again(desk):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores")).records
    edit.revise(desk.editor, record_id)
    later = load(desk.coordinator, item(1, "Peat cores again"), options=UPDATE_LIVE)
    assert [(one.id, "editor" in one.reason) for one in later.skipped] == [(record_id, True)] and later.added == 0


def test_going_through_review_is_no_edit(desk):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores"), options=ImportOptions()).records
    review.submit(desk.coordinator, record_id)
    commit.commit(desk.admin, record_id)
    assert load(desk.coordinator, item(1, "Peat cores again"), options=UPDATE_LIVE).published == 1


def test_files_and_their_guards_follow_the_export(desk):
    first = [("kept.txt", b"kept", {}), ("shut.txt", b"shut", {}), ("new.txt", b"old", {}), ("gone.txt", b"gone", {})]
    later = [("kept.txt", b"kept", {}), ("shut.txt", b"shut", {"access": "closed"}), ("new.txt", b"new", {})]
    (record_id,) = load(desk.coordinator, item(1, "Peat cores", files=first)).records
    result = load(desk.coordinator, item(1, "Peat cores", files=later), options=UPDATE_LIVE)
    assert result.published == 1 and any("from the earlier version" in one for one in result.warnings)
    assert [got(desk.guest, record_id, name) for name in ("kept.txt", "new.txt")] == [b"kept", b"new"]
    for name in ("shut.txt", "gone.txt"):
        with pytest.raises(NotFound):
            got(desk.guest, record_id, name)
    assert load(desk.coordinator, item(1, "Peat cores", files=later), options=UPDATE_LIVE).batch is None
    assert load(desk.coordinator, item(1, "Peat cores", files=first), options=UPDATE_LIVE).published == 1
    assert got(desk.guest, record_id, "shut.txt") == b"shut"


def test_an_export_without_files_leaves_them_and_says_so(desk):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores", files=[("a.txt", b"one", {})])).records
    later = load(desk.coordinator, item(1, "Peat cores again"), options=UPDATE_LIVE)
    assert got(desk.guest, record_id, "a.txt") == b"one" and "it keeps its files" in later.warnings[-1]


def test_what_the_source_has_published_or_retired_since_is_followed_or_told(desk):
    def export(first, second):
        eprints = (
            f'<eprint id="{SITE}/id/eprint/{number}"><eprintid>{number}</eprintid>'
            f"<eprint_status>{status}</eprint_status><title>{title}</title></eprint>"
            for number, status, title in ((1, first, "Peat cores"), (2, second, "Chalk streams"))
        )
        return [carried("all.xml", f"<eprints>{''.join(eprints)}</eprints>")]

    ids = from_files.import_files(desk.coordinator, export("buffer", "archive"), options=PUBLISH).records
    later = from_files.import_files(desk.coordinator, export("archive", "deletion"), options=UPDATE_LIVE)
    assert live_titles(desk) == ["Chalk streams", "Peat cores"] and later.added == 0
    assert f"{ids[1]}: it stays live here, though it was retired in EPrints (deletion)." in later.warnings


def test_an_update_never_lifts_confidentiality(desk):
    secret = ImportOptions(confidential=True, authority="MAIN")
    (record_id,) = load(desk.coordinator, item(1, "Peat cores"), options=secret).records
    assert load(desk.coordinator, item(1, "Peat cores again"), options=UPDATE).updated == 1
    assert records.show(desk.coordinator, record_id).values["confidential"] is True


def test_a_dry_run_and_a_preview_tell_the_same_and_store_nothing(desk):
    ids = load(desk.coordinator, item(1, "Peat cores"), item(2, "Chalk streams")).records
    retitle(desk, ids[1])
    later, before = (item(1, "Peat cores again"), item(2, "Chalk again"), item(3, "Eels")), history.history(desk.admin)
    result = load(desk.coordinator, *later, options=UPDATE_LIVE, dry_run=True)
    assert (result.updated, [one.id for one in result.skipped]) == (1, ids[1:])
    text = "\n".join(map(json.dumps, later))
    rows = from_files.preview_import(desk.coordinator, carried("all.jsonl", text), options=UPDATE).rows
    assert [(row.updates, len(row.changes), len(row.errors)) for row in rows] == [
        (ids[0], 1, 0),
        (ids[1], 0, 1),
        (None, 0, 0),
    ]
    assert history.history(desk.admin) == before


def test_without_update_it_says_that_the_records_are_known(desk):
    load(desk.coordinator, item(1, "Peat cores"))
    result = load(desk.coordinator, item(2, "Eels"), item(1, "Peat"), options=ImportOptions(), dry_run=True)
    assert result.read == 2 and ["--update" in one for one in result.warnings] == [True]


def test_an_update_can_be_undone_and_done_again(desk):
    first = load(desk.coordinator, item(1, "Peat cores"))
    later = load(desk.coordinator, item(1, "Peat cores again"), item(2, "Eels"), options=UPDATE_LIVE)
    assert undo.undo(desk.coordinator, later.batch).skipped == () and live_titles(desk) == ["Peat cores"]
    again = load(desk.coordinator, item(1, "Peat cores again"), item(2, "Eels"), options=UPDATE_LIVE)
    assert (again.updated, again.added, again.records[0]) == (1, 1, first.records[0])
    steps = history.history(desk.admin, HistoryFilter(record_id=first.records[0]))
    assert [step.action for step in steps].count("update") == 2


def test_a_query_finds_a_record_by_its_old_address(desk):
    handle = {"metadata": {"title": "Eels", "old_address": ["hdl:2445/42", "oai:fen.example:2445/42"]}}
    peat, eels = load(desk.coordinator, item(42, "Peat cores"), handle).records
    asked = {
        f"{SITE}/id/eprint/42": peat,
        "http://eprints.fen.example/42/": peat,
        "old_address:eprint:42": peat,
        "2445/42": eels,
        "https://hdl.handle.net/2445/42": eels,
        "old_address:https://fen.example/handle/2445/42": eels,
        "oai:fen.example:2445/42": eels,
    }
    assert {query: [view.id for view in listing.search(desk.guest, query)] for query in asked} == {
        query: [record_id] for query, record_id in asked.items()
    }
    assert listing.search(desk.guest, f"{SITE}/id/eprint/4") == []


def test_undoing_an_update_of_files_drops_the_revision_that_waits(desk):
    load(desk.coordinator, item(1, "Peat cores", files=[("a.txt", b"one", {})]))
    later = load(desk.coordinator, item(1, "Peat cores", files=[("a.txt", b"two", {})]), options=UPDATE)
    assert len(listing.queue(desk.coordinator)) == 1
    assert undo.undo(desk.coordinator, later.batch).skipped == () and listing.queue(desk.coordinator) == []


def test_an_export_that_names_the_repository_at_last_finds_a_like_work(desk):
    load(desk.coordinator, item(1, "Peat cores", site=""), item(2, "Chalk streams", site=""))
    later = load(desk.coordinator, item(1, "Peat cores, mended"), item(2, "Eels"), options=UPDATE_LIVE)
    assert (later.skipped, live_titles(desk)) == ((), ["Chalk streams", "Eels", "Peat cores, mended"])


OPEN_FILE, SHUT = [("a.txt", b"one", {})], {"access": "closed"}


@pytest.mark.parametrize(
    "later",
    [
        item(1, "Peat cores", files=[("a.txt", b"two", SHUT)]),
        item(1, "Peat cores", files=[("a.txt", b"one", SHUT)]) | {"area": "retired"},
        item(1, "Peat cores", visibility="institution") | {"area": "retired"},
    ],
)
def test_a_file_that_the_source_has_closed_is_closed_whatever_becomes_of_the_revision(desk, later):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores", files=OPEN_FILE)).records
    load(desk.coordinator, later, options=UPDATE_LIVE)
    if listing.queue(desk.coordinator):
        edit.discard(desk.coordinator, record_id)
        retitle(desk, record_id)
    with pytest.raises(NotFound):
        got(desk.guest, record_id, "a.txt", number=1)


@pytest.mark.parametrize("options", [UPDATE, UPDATE_LIVE])
def test_a_file_that_stays_open_against_its_source_is_named(desk, options):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores", files=OPEN_FILE)).records
    if options.publish:
        retitle(desk, record_id)
    later = item(1, "Peat cores", files=[("a.txt", b"one", SHUT)])
    assert sum(load(desk.coordinator, later, options=options, dry_run=True).account.files.values()) == (
        not options.publish
    )
    assert any(
        '"a.txt" is closed at its source' in one for one in load(desk.coordinator, later, options=options).warnings
    )


def test_a_poorer_export_lifts_no_embargo_and_its_losses_are_counted(desk):
    first = item(1, "Peat cores", files=OPEN_FILE, embargo_until="2031-01-01", volume="3")
    (record_id,) = load(desk.coordinator, first).records
    later = load(desk.coordinator, item(1, "Peat cores"), {"metadata": {"title": "Eels"}}, options=UPDATE_LIVE)
    assert [(one.id, "shorten its embargo" in one.reason) for one in later.skipped] == [(record_id, True)]
    assert any("Volume in 1 record" in one for one in later.warnings)
    assert "1 record has no old address to match by, and so comes in as new." in later.warnings
    assert load(desk.coordinator, item(1, "Peat cores"), options=UPDATE_LIVE).published == 0
    with pytest.raises(NotFound):
        got(desk.guest, record_id, "a.txt")


@pytest.mark.parametrize("title", ["Peat cores", "Peat cores again"])
@pytest.mark.parametrize("stop", [review.hold, review.send_back])
def test_what_a_reviewer_has_stopped_is_not_published(desk, stop, title):
    (record_id,) = load(desk.coordinator, item(1, "Peat cores"), options=ImportOptions(submit=True)).records
    stop(desk.admin, record_id, "Not yet.")
    assert load(desk.coordinator, item(1, title), options=UPDATE_LIVE).records == [] and live_titles(desk) == []


def test_works_that_begin_alike_are_not_taken_for_one(desk):
    load(desk.coordinator, item(7, "A study of the effects of drought on peat soils", site=""))
    later = load(desk.coordinator, item(7, "A study of the effects of music on memory", site=""), options=UPDATE_LIVE)
    assert (later.updated, len(later.skipped)) == (0, 1)


def test_a_record_that_an_undo_left_can_be_updated_from_the_earlier_export(desk):
    first = item(1, "Peat cores", files=OPEN_FILE)
    (record_id,) = load(desk.coordinator, first).records
    later = load(desk.coordinator, item(1, "Peat", files=[("a.txt", b"two", {})]), item(2, "Eels"), options=UPDATE_LIVE)
    assert [one.id for one in undo.undo(desk.coordinator, later.batch).skipped] == [record_id]
    assert load(desk.coordinator, first, options=UPDATE_LIVE).published == 1
    assert got(desk.guest, record_id, "a.txt") == b"one"


def test_an_interrupted_import_is_carried_on_only_with_the_same_options(desk):
    def stop(stage, done, total):
        if stage == "Publishing":
            raise Cancelled("Stopped.")

    with pytest.raises(Cancelled):
        load(desk.coordinator, item(1, "Peat cores"), options=UPDATE_LIVE, on_progress=stop)
    for how in ({"options": PUBLISH}, {"options": UPDATE_LIVE, "reading": ReadOptions(file_access="open")}):
        with pytest.raises(Refused, match="same options"):
            load(desk.coordinator, item(1, "Peat cores"), **how)
    assert load(desk.coordinator, item(1, "Peat cores"), options=UPDATE_LIVE).published == 1
    assert live_titles(desk) == ["Peat cores"]
