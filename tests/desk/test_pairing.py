"""A long run of comparing misses no pair, whatever happens after it has noted which keys are shared."""

from sqlalchemy import delete

from editdesk.desk import duplicates, editing, pairing, reindexing
from editdesk.model.progress_reports import unwatched
from editdesk.store import database
from editdesk.store.tables.matching import MATCH_KEYS

WORK = {"creators": "Marlow, T.", "published_date": "2019"}
TITLE = "Soil carbon under hedgerows"


def paired_after(seat, change):
    changes = [change]
    pairing.refresh_pairs(seat, lambda *progress: changes and changes.pop()())
    assert not changes
    return [{pair.a.id, pair.b.id} for pair in duplicates.all_pairs(seat)]


def test_a_record_that_becomes_a_duplicate_meanwhile(desk):
    earlier, later = desk.draft("Peat in the fens", **WORK), desk.draft(TITLE, **WORK)
    found = paired_after(desk.contributor, lambda: editing.save(desk.contributor, earlier, {"title": TITLE}))
    assert found == [{earlier, later}]


def test_keys_that_are_mended_meanwhile(desk, monkeypatch):
    both = {desk.draft(TITLE, **WORK), desk.draft(TITLE, **WORK)}
    with desk.opened.database.writing() as transaction:
        transaction.execute(delete(MATCH_KEYS).where(MATCH_KEYS.c.version_key == 1))
    monkeypatch.setattr(reindexing, "refresh_pairs", lambda *_: None)  # its own run has yet to begin
    assert paired_after(desk.contributor, lambda: reindexing.rebuild_indexes(desk.admin, unwatched)) == [both]


def test_a_seat_that_spares_memory_finds_the_same_pairs_in_shorter_steps(desk, monkeypatch):
    monkeypatch.setattr(database, "_SPARING_STEP", 1)
    both, shares = {desk.draft(TITLE, **WORK), desk.draft(TITLE, **WORK)}, []
    desk.contributor.spare_memory()
    pairing.refresh_pairs(desk.contributor, lambda _what, done, _of: shares.append(done))
    assert shares == [0, 50]
    assert [{pair.a.id, pair.b.id} for pair in duplicates.pairs(desk.contributor)] == [both]
