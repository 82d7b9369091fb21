"""A long run of comparing misses no pair, whatever happens after it has noted which keys are shared."""

import pytest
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


def edit_all(desk, record_ids):
    for record_id in record_ids:
        edit.save(desk.contributor, record_id, {"title": f"Changed {record_id}"})


@pytest.mark.parametrize("step", [2, 100])
def test_edits_to_older_records_meanwhile_do_not_crowd_out_a_new_pair(desk, monkeypatch, step):
    first, *older = (desk.draft(title) for title in ("Owls", "Newts", "Reeds", "Dykes", "Eels", "Punts"))
    find_pairs.refresh_pairs(desk.admin)
    edit_all(desk, [first, older[0]])
    twins = {desk.draft("Tidal mills of the estuaries", creators="Marsh, Ida", published_date="2019") for _ in "ab"}
    compare, waiting = find_pairs._pairs, [older[1:]]

    def while_others_edit(db, neighbouring):
        edit_all(desk, waiting.pop() if waiting else ())
        return compare(db, neighbouring)

    monkeypatch.setattr(find_pairs, "_pairs", while_others_edit)
    monkeypatch.setattr(database.Database, "step_size", lambda *_, **__: step)
    assert [{pair.a.id, pair.b.id} for pair in pairs.all_pairs(desk.admin, "tidal")] == [twins]
