"""Each database takes another route for a common word than for a rare one. All routes must find the same."""

import pytest

from editdesk.desk.audit import run
from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import issues, listing
from editdesk.model.workflow.review import QueueTab
from editdesk.store.engines import sqlite
from tests.support import POSTGRES


@pytest.fixture(params=["rare", "common", "common in a long queue"])
def route(request, monkeypatch):
    common = request.param != "rare"
    monkeypatch.setattr(sqlite, "_FEW_MATCHES", 0 if common else 100)
    monkeypatch.setattr(sqlite, "_FEW_KEYS", 0 if "long" in request.param else 100)
    if POSTGRES:
        monkeypatch.setattr("editdesk.store.engines.postgres._COMMON", 1 if common else 100)


def test_every_list_finds_its_own_records(desk, route):
    live = desk.live("Soil of the fens", creators="K, Osei")
    desk.live("Peat of the moors", creators="K, Osei")
    desk.live("Soil under wraps", embargo_until="2031-01-01")
    twins = [desk.submitted("Soil carbon under hedgerows", creators="Marlow, T.", doi="10.1234/a") for _ in range(2)]
    desk.submitted("Clay pits")
    mine = desk.draft("Soil survey", by="editor")
    run.audit(desk.admin)

    def ids(records):
        return [record.id for record in records]

    assert ids(listing.search(desk.guest, "soil")) == [live]
    assert ids(listing.search(desk.guest, "the -moors")) == [live]
    assert listing.embargoed_count(desk.admin, "soil").number == 1
    assert listing.embargoed_count(desk.admin, "peat").number == 0
    assert ids(listing.queue(desk.editor, "soil", QueueTab.TO_REVIEW)) == twins
    assert ids(listing.queue(desk.editor, "soil", QueueTab.MINE)) == [mine]
    assert [count.number for count in listing.queue_counts(desk.editor, "soil").values()] == [1, 2, 0, 0, 3]
    assert [issue.record_id for issue in issues.issues(desk.editor, "issue:short_family_name soil")] == [live]
    assert [[pair.a.id, pair.b.id] for pair in pairs.pairs(desk.editor, "soil")] == [twins]
    assert pairs.pairs(desk.editor, "clay") == []
