"""A page at a time leaves the same desk, history and answers as one record at a time."""

import base64
import json
import random
from dataclasses import replace

import pytest
from sqlalchemy import event, select

from editdesk.desk.accounts import people
from editdesk.desk.audit import run as audit
from editdesk.desk.batches import actions, page, runner, undo
from editdesk.desk.core.session import refuse
from editdesk.desk.imports import from_files
from editdesk.desk.reading import inbox, listing, records
from editdesk.desk.workflow import commit
from editdesk.desk.workflow.referrals import refer
from editdesk.matching.judging.keys import BLOCK_LIMIT
from editdesk.model import record_ids
from editdesk.model.errors import Refused
from editdesk.model.metadata import edits
from editdesk.model.metadata.fields import RECORD_LEVEL
from editdesk.model.results.exchange import ImportOptions
from editdesk.model.results.paging import Window
from editdesk.store.engines.transaction import NeedsDatabase
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.records import Record
from tests.server.helpers import FULL, problems, rows_of
from tests.support import StaffedDesk, carried, copy_desk

WORDS = ["tidal", "lichen", "orchard", "granite", "swallow", "parish", "ferry", "bracken", "cider", "harbour"]
PUBLISH = ImportOptions(publish=True)


def work(number):
    """The same number gives the same work, so that two of them are duplicates."""
    chosen = random.Random(number)
    return {
        "title": " ".join(chosen.sample(WORDS, 6)).capitalize(),
        "creators": [{"family": chosen.choice(WORDS).capitalize(), "given": "Ida"}],
        "published_date": str(1950 + number),
        "doi": f"10.1234/work{number}",
    }


def lines(works):
    """As another desk exports them."""

    def line(one):
        outer = {name: one[name] for name in one if name in {*RECORD_LEVEL, "id", "files"}}
        return json.dumps(outer | {"metadata": {name: one[name] for name in one if name not in outer}})

    return carried("works.jsonl", "\n".join(map(line, works)))


def some_works(chosen, count):
    for place in range(count):
        one = work(chosen.randrange(2 * count)) | {"id": f"former-{place}"}
        text = base64.b64encode(b"field notes %d" % chosen.randrange(3)).decode()
        file = {"name": "notes.txt", "content": text, "access": chosen.choice(["open", "closed"])}
        oddities = [
            {"title": ""},
            {"visibility": "restricted"},
            {"visibility": "institution"},
            {"embargo_until": "2031-01-01"},
            {"confidential": True, "authority": "MAIN"},
            {"parent": f"former-{chosen.randrange(count)}"},
            {"files": [file]},
            {"files": [file, file | {"name": "a copy.txt"}]},
        ]
        yield one | (chosen.choice(oddities) if chosen.random() < 0.45 else {})


def a_days_work(desk, seed):
    """Yields every answer."""
    chosen = random.Random(seed)
    people.add_adder(desk.admin, "mover", "editor", "MAIN", grant=("commit", "delete"))
    name = ("admin", "coordinator", "mover")[seed % 3]
    actor = desk.session(name)
    # Live records that only an admin sees, and drafts and submissions of others.
    yield from_files.import_files(
        desk.admin, [lines(work(number) | {"visibility": "restricted"} for number in range(4))], options=PUBLISH
    )
    yield from_files.import_files(desk.outsider, [lines(some_works(chosen, 4))], options=ImportOptions(submit=True))
    yield from_files.import_files(desk.cataloger, [lines(some_works(chosen, 6))], options=ImportOptions(submit=True))
    options = replace(PUBLISH, submit=seed % 2 == 1)
    yield (imported := from_files.import_files(actor, [lines(some_works(chosen, 30))], options=options))
    audit.audit(desk.admin)
    batches = [imported.batch]

    def setting(**entries):
        return lambda *given: actions.edit_many(*given[:2], edits.setting(actor.terms(), entries), *given[2:])

    everything = listing.matching_ids(desk.admin, "", True)
    changes = [
        setting(language="en"),
        setting(title="Cider presses of the harbour parishes", doi="10.1234/cider"),
        setting(visibility="institution", collections="Surveys"),
        setting(parent=imported.records[0]),
    ]
    for action in (
        changes[0],
        actions.submit_many,
        actions.commit_many,
        chosen.choice(changes[1:]),
        actions.commit_many,
    ):
        ids = chosen.sample(everything, 2 * len(everything) // 3)
        ids += [ids[0], ids[1][:9]]
        yield action(actor, ids, True)
        yield (result := action(actor, ids, False))
        batches += filter(None, [result.batch])
        if result.batch and chosen.random() < 0.3:
            yield undo.undo(actor, batches.pop())
    for batch in reversed(batches):
        yield undo.undo(actor, batch, preview=True)
        yield undo.undo(actor, batch)


@pytest.fixture
def both_ways(staffed_template, tmp_path, databases, monkeypatch):
    """Runs a scenario on two desks, checks that it goes alike, and gives its answers."""

    def run(scenario, way):
        answers, source = [], random.Random(7)

        # A step that is run again draws again, so names and tokens are made not to depend on the draws before.
        def random_hex(digits):
            return f"{len(answers):08x}" if digits == 8 else source.randbytes(digits // 2).hex()

        def reseeded_refer(tx, *details):
            source.seed(f"{tx.batch_key} {details[-1]}")
            return refer(tx, *details)

        monkeypatch.setattr(record_ids, "random_hex", random_hex)
        monkeypatch.setattr(commit, "refer", reseeded_refer)
        desk = StaffedDesk(copy_desk(staffed_template, tmp_path / way, databases))
        try:
            answers.extend(scenario(desk))
            assert problems(desk) == []
            # A page writes its notices person by person, so their keys differ, and they are compared as they are read.
            inboxes = [inbox.inbox(desk.session(one.name), Window(limit=1000)) for one in people.adders(desk.admin)]
            return answers, rows_of(desk) | {"notice": inboxes}
        finally:
            desk.close()

    def compare(scenario):
        answers, rows = run(scenario, "pages")
        monkeypatch.setattr(runner, "Page", lambda tx, ids: None)
        expected_answers, expected_rows = run(scenario, "singly")
        assert answers == expected_answers
        for table, expected in expected_rows.items():
            assert rows[table] == expected, table
        return answers

    return compare


@pytest.mark.parametrize("seed", (1, 2, 3) if FULL else (1,))
def test_pages_leave_what_single_records_leave(both_ways, seed):
    answers = both_ways(lambda desk: a_days_work(desk, seed))
    assert answers[3].published >= 10 and answers[3].skipped


def test_only_the_newest_under_a_crowded_key_are_compared_either_way(both_ways):
    def namesake(number):
        return work(number) | {"title": work(0)["title"], "doi": ""}

    def scenario(desk):
        works = [*map(namesake, range(BLOCK_LIMIT + 15)), *map(namesake, (0, 14, 15, 16, 44))]
        yield (imported := from_files.import_files(desk.coordinator, [lines(works)], options=PUBLISH))
        yield actions.edit_many(desk.coordinator, imported.records, edits.setting(desk.admin.terms(), {"issue": "2"}))
        yield actions.commit_many(desk.coordinator, imported.records)

    assert both_ways(scenario)[2].changed


def test_a_record_is_a_live_duplicate_for_a_later_one_of_its_page(desk):
    result = from_files.import_files(desk.coordinator, [lines([work(1), work(2), work(1)])], options=PUBLISH)
    first, _, twin = result.records
    assert [one.id for one in result.skipped] == [twin]
    assert f"It duplicates {first}" in result.skipped[0].reason
    assert records.show(desk.coordinator, twin).pending.progress == "draft"


def test_two_that_were_ruled_to_differ_are_both_committed(desk):
    ids = from_files.import_files(desk.coordinator, [lines([work(1), work(1)])], options=PUBLISH).records
    commit.commit(desk.coordinator, ids[1], not_duplicate=True)
    actions.edit_many(desk.coordinator, ids, edits.setting(desk.admin.terms(), {"issue": "2"}))
    assert [one.id for one in actions.commit_many(desk.coordinator, ids).changed] == ids


def test_the_statements_do_not_grow_with_the_records(desk):
    def statements_for(numbers):
        sent = []

        def count(connection, cursor, statement, *rest):
            sent.append(statement)

        event.listen(desk.opened.database.backend.engine, "before_cursor_execute", count)
        imported = from_files.import_files(desk.coordinator, [lines(map(work, numbers))], options=PUBLISH)
        actions.edit_many(desk.coordinator, imported.records, edits.setting(desk.admin.terms(), {"issue": "2"}))
        committed = actions.commit_many(desk.coordinator, imported.records)
        assert len(undo.undo(desk.coordinator, committed.batch).changed) == len(numbers)
        event.remove(desk.opened.database.backend.engine, "before_cursor_execute", count)
        return len(sent)

    assert statements_for(range(5, 25)) - statements_for(range(5)) < 15


def test_a_page_holds_fewer_records_when_they_are_long(desk, monkeypatch):
    monkeypatch.setattr(page, "_MOST_CHARACTERS", 2500)
    ids = [desk.draft(f"Report {number}", by="editor", description="word " * 200) for number in range(7)]
    reached = []
    result = actions.submit_many(desk.editor, ids, on_progress=lambda stage, done, total: reached.append(done))
    assert (reached, [one.id for one in result.changed]) == ([0, 3, 6], ids)


def test_work_in_memory_is_taken_back_whole(desk):
    record_id = desk.draft()
    with desk.admin.writing() as tx:
        record, next_event = tx.db.scalar(select(Record)), tx.db.next_key(EVENTS)
        with tx.db.in_memory(record):
            record.due_on = "2031-01-01"
            tx.db.append(EVENTS, at=tx.now, action="kept")
        for error, stop in ((Refused, lambda: refuse("No.")), (NeedsDatabase, lambda: tx.db.row_count(EVENTS))):
            with pytest.raises(error), tx.db.in_memory(record):
                record.due_on, record.parent = "2032-02-02", record_id
                tx.db.append(EVENTS, at=tx.now, action="dropped")
                stop()
    with desk.admin.reading() as tx:
        assert tx.db.execute(select(Record.due_on, Record.parent)).all() == [("2031-01-01", None)]
        added = select(EVENTS.c.key, EVENTS.c.action).where(EVENTS.c.key >= next_event)
        assert tx.db.execute(added).all() == [(next_event, "kept")]
