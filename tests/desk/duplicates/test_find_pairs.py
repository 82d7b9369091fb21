"""A long run of comparing misses no pair, whatever happens after it has noted which keys are shared."""

from sqlalchemy import delete

from editdesk.desk.admin import reindex
from editdesk.desk.duplicates import find_pairs, pairs
from editdesk.desk.workflow import edit
from editdesk.model.progress import unwatched
from editdesk.store.engines import database
from editdesk.store.tables.duplicates import MATCH_KEYS

WORK = {"creators": "Marlow, T.", "published_date": "2019"}
TITLE = "Soil carbon under hedgerows"


def paired_after(session, change):
    changes = [change]
    find_pairs.refresh_pairs(session, lambda *progress: changes and changes.pop()())
    assert not changes
    return [{pair.a.id, pair.b.id} for pair in pairs.all_pairs(session)]


def test_a_record_that_becomes_a_duplicate_meanwhile(desk):
    earlier, later = desk.draft("Peat in the fens", **WORK), desk.draft(TITLE, **WORK)
    found = paired_after(desk.contributor, lambda: edit.save(desk.contributor, earlier, {"title": TITLE}))
    assert found == [{earlier, later}]


def test_keys_that_are_mended_meanwhile(desk, monkeypatch):
    both = {desk.draft(TITLE, **WORK), desk.draft(TITLE, **WORK)}
    with desk.opened.database.writing() as transaction:
        transaction.execute(delete(MATCH_KEYS).where(MATCH_KEYS.c.version_key == 1))
    monkeypatch.setattr(reindex, "refresh_pairs", lambda *_: None)  # its own run has yet to begin
    assert paired_after(desk.contributor, lambda: reindex.rebuild_indexes(desk.admin, unwatched)) == [both]


def test_a_session_that_spares_memory_finds_the_same_pairs_in_shorter_steps(desk, monkeypatch):
    monkeypatch.setattr(database, "_SPARING_STEP", 1)
    both, shares = {desk.draft(TITLE, **WORK), desk.draft(TITLE, **WORK)}, []
    desk.contributor.spare_memory()
    find_pairs.refresh_pairs(desk.contributor, lambda _what, done, _of: shares.append(done))
    assert shares == [0, 50]
    assert [{pair.a.id, pair.b.id} for pair in pairs.pairs(desk.contributor)] == [both]
