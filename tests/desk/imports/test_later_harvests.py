"""A harvest's later runs, against a repository on loopback that changes between them."""

import json
from types import SimpleNamespace

import pytest
from sqlalchemy import update

from editdesk.desk.batches import undo
from editdesk.desk.duplicates import merge
from editdesk.desk.imports import from_files, from_network, store_records
from editdesk.desk.reading import history, inbox, listing, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.desk.workflow import commit, edit, review
from editdesk.formats.remote import oai_pages, oai_records
from editdesk.model.errors import Unavailable
from editdesk.model.results.exchange import ImportOptions
from editdesk.store.tables.history import Harvested
from tests.formats.remote.loopback import Answer, serving
from tests.formats.remote.repository import Repository
from tests.support import carried

TITLES = ["Peat", "Reed", "Sedge", "Tussock", "Willow"]


@pytest.fixture
def source(desk, monkeypatch):
    monkeypatch.setattr(oai_pages, "time", SimpleNamespace(sleep=lambda seconds: None))
    repository = Repository(*TITLES)

    def harvest(by="editor", **options):
        repository.queries.clear()
        return from_network.harvest(desk.session(by), server.url("/oai"), **options)

    with serving({"/oai": repository}) as server:
        desk.configure(allowed_hosts=tuple(server.allowed_hosts))
        repository.harvest = harvest
        yield repository


def asked_from(source):
    return next(query.get("from") for query in source.queries if query["verb"] == "ListRecords")


def pending(desk):
    return sorted(view.values["title"] for view in listing.queue(desk.editor))


def put_live(desk, record_id):
    review.submit(desk.editor, record_id)
    commit.commit(desk.admin, record_id)


def notices(session):
    return [notice.record_id for notice in inbox.inbox(session) if notice.kind == "deleted-at-source"]


def drop_at(source, token):
    source.fault = lambda query: token and query.get("resumptionToken", "").startswith(token) and Answer(None)


def test_changes_become_revisions_and_only_they_are_asked_for(desk, source):
    peat, reed, *_ = source.harvest().records
    put_live(desk, peat)
    for number, title in {1: "Peat bogs", 2: "Reed beds", 3: "Sedge", 6: "Yarrow"}.items():
        source.put(number, title)
    result = source.harvest()
    assert asked_from(source) == "2024-03-06"
    assert (result.read, result.updated, result.added, result.records[:2]) == (4, 2, 1, [peat, reed])
    assert pending(desk) == ["Peat bogs", "Reed beds", "Sedge", "Tussock", "Willow", "Yarrow"]
    assert records.show(desk.guest, peat).values["title"] == "Peat"
    result = source.harvest()
    assert (asked_from(source), result.batch, result.warnings) == ("2024-03-10", None, [])


@pytest.mark.parametrize("prefix", ["oai_dc", "xoai", "marcxml"])
def test_a_new_datestamp_alone_stores_nothing(source, prefix):
    source.formats = ["oai_dc", prefix]
    source.harvest()
    source.put(1, "Peat")
    result = source.harvest()
    assert (result.read, result.batch, result.warnings) == (1, None, [])


def test_a_period_or_another_set_has_no_bearing_on_where_the_next_run_begins(source):
    source.harvest(since="2024-03-04")
    source.harvest(set_spec="maps", until="2024")
    source.harvest(set_spec="maps")
    assert asked_from(source) is None
    source.harvest()
    assert asked_from(source) is None
    source.harvest(since="2024-01")
    assert asked_from(source) == "2024-01-01"


def test_a_change_to_an_edited_record_is_offered_until_it_can_be_taken(desk, source):
    peat, reed, *_ = source.harvest().records
    for record_id in (peat, reed):
        edit.save(desk.editor, record_id, {"volume": "4"})
    source.put(1, "Peat bogs")
    source.put(2, "Reed")
    for _ in range(2):
        assert [skipped.id for skipped in source.harvest().skipped] == [peat]
    edit.save(desk.editor, peat, {"volume": ""})
    assert source.harvest().records == [peat] and "Peat bogs" in pending(desk)


@pytest.mark.parametrize("is_live", [False, True])
def test_an_undone_change_comes_again(desk, source, is_live):
    peat = source.harvest().records[0]
    if is_live:
        put_live(desk, peat)
    source.put(1, "Peat bogs")
    undo.undo(desk.editor, source.harvest().batch)
    assert records.show(desk.editor, peat).values["title"] == "Peat" and "Peat bogs" not in pending(desk)
    assert source.harvest().records == [peat] and "Peat bogs" in pending(desk)
    source.harvest()
    assert asked_from(source) == "2024-03-07"


def test_an_undone_harvest_brings_its_records_again(desk, source):
    undo.undo(desk.editor, source.harvest().batch)
    assert source.harvest().added == 5 and pending(desk) == TITLES


def test_a_deletion_is_told_once_and_deletes_nothing(desk, source):
    peat, reed, *_ = source.harvest().records
    put_live(desk, peat)
    edit.discard(desk.editor, reed)
    for number in (1, 2, 9):
        source.delete(number)
    result = source.harvest("coordinator")
    assert [(one.id, "has deleted it (oai:test:1 at " in one.reason) for one in result.skipped] == [(peat, True)]
    assert source.harvest(since="2024").skipped == ()
    assert notices(desk.editor) == notices(desk.coordinator) == [peat]
    assert records.show(desk.guest, peat).values["title"] == "Peat"
    events = history.history(desk.editor, HistoryFilter(record_id=peat))
    assert ["has deleted it" in event.note for event in events if event.action == "deleted-at-source"] == [True]
    source.put(1, "Peat")
    source.harvest()
    source.delete(1)
    source.harvest()
    assert notices(desk.editor) == [peat, peat]


def test_a_run_by_someone_who_may_not_see_the_records_tells_them_nothing_and_loses_nothing(desk, source):
    peat, reed, *_ = source.harvest().records
    source.put(1, "Peat bogs")
    source.delete(2)
    result = source.harvest("outsider")
    assert (result.records, result.skipped, result.warnings, inbox.inbox(desk.outsider)) == ([], (), [], [])
    assert notices(desk.editor) == [reed]
    assert source.harvest().records == [peat]


def test_the_survivor_of_a_merge_hears_of_the_other_record(desk, source):
    peat, reed, *_ = source.harvest().records
    for record_id in (peat, reed):
        put_live(desk, record_id)
    merge.merge(desk.admin, peat, reed)
    source.put(1, "Peat bogs")
    result = source.harvest()
    assert (result.records, [one.id for one in result.skipped]) == ([], [reed])
    source.delete(1)
    source.harvest()
    assert notices(desk.editor) == [reed]


@pytest.mark.parametrize("prefix", ["oai_dc", "dim"])
@pytest.mark.parametrize("expires", [False, True])
def test_a_harvest_that_stopped_carries_on_and_misses_nothing(desk, source, prefix, expires):
    source.formats, source.only_simple = ["oai_dc", prefix], {6}
    source.put(6, "Yarrow")
    drop_at(source, f"{prefix}-4")
    with pytest.raises(Unavailable, match=r"4 records.*the same harvest again carries on"):
        source.harvest()
    drop_at(source, None)
    source.put(1, "Peat bogs")
    if expires:
        source.tokens.clear()
    result = source.harvest()
    assert source.queries[0]["resumptionToken"].startswith(f"{prefix}-2")
    assert (result.added, result.updated, result.warnings) == (2, 1, [])
    assert pending(desk) == ["Peat bogs", *TITLES[1:], "Yarrow"]
    assert len(listing.queue(desk.editor, 'publisher:"Only in dim"')) == (5 if prefix == "dim" else 0)


def test_records_that_could_not_be_stored_are_not_passed_over(desk, source, monkeypatch):
    def fail(*_):
        raise Unavailable("The disk is full.")

    drop_at(source, "oai_dc-4")
    with monkeypatch.context() as patched, pytest.raises(Unavailable, match="disk"):
        patched.setattr(store_records, "insert_records", fail)
        source.harvest()
    drop_at(source, None)
    assert source.harvest().added == 5


def test_a_record_keeps_to_the_format_that_it_came_in(desk, source):
    peat = source.harvest().records[0]
    edit.save(desk.editor, peat, {"volume": "4"})
    source.formats = ["oai_dc", "dim"]
    for number, title in {1: "Peat", 2: "Reed beds", 6: "Yarrow"}.items():
        source.put(number, title)
    result = source.harvest(since="2024")
    assert (result.skipped, result.updated, result.added) == ((), 1, 1)
    assert [view.values["title"] for view in listing.queue(desk.editor, 'publisher:"Only in dim"')] == ["Yarrow"]


def test_a_richer_format_that_fails_for_a_while_makes_no_record_poorer(desk, source):
    source.formats = ["oai_dc", "dim"]
    peat = source.harvest().records[0]
    source.put(1, "Peat bogs")
    source.fault = lambda query: query.get("metadataPrefix") != "oai_dc" and Answer(status=500)
    result = source.harvest()
    assert (result.updated, [one.id for one in result.skipped]) == (0, [peat])
    drop_at(source, None)
    source.harvest()
    values = records.show(desk.editor, peat).values
    assert (values["title"], values["publisher"]) == ("Peat bogs", "Only in dim")


def test_records_of_the_first_release_change_only_with_their_datestamps(desk, source, monkeypatch):
    def as_it_read(prefix, header, piece, page):
        record = oai_records.record_from(prefix, header, piece, page)
        record.values["extra"] = {"oai.datestamp": [header.datestamp]}
        return record

    with monkeypatch.context() as patched:
        patched.setattr("editdesk.formats.remote.harvesting.record_from", as_it_read)
        peat, reed, *_ = source.harvest(since="2024").records
    with desk.editor.writing() as tx:
        tx.db.execute(update(Harvested).values(datestamp=None))
    edit.save(desk.editor, peat, {"volume": "4"})
    source.put(2, "Reed beds")
    result = source.harvest()
    assert (result.records, result.skipped) == ([reed], ())


def test_a_harvest_leaves_what_a_richer_export_has_brought(desk, source):
    peat = source.harvest().records[0]
    richer = json.dumps({"metadata": records.show(desk.editor, peat).values | {"volume": "3"}})
    later = from_files.import_files(desk.editor, [carried("all.jsonl", richer)], options=ImportOptions(update=True))
    source.put(1, "Peat")
    assert (later.updated, source.harvest().updated, records.show(desk.editor, peat).values["volume"]) == (1, 0, "3")
