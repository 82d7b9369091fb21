"""Many people at once."""

import io
import random
from collections import Counter

from editdesk.desk.accounts import people
from editdesk.desk.reading import export, history, listing, records
from editdesk.desk.registry import requests
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from editdesk.model.results.paging import every
from editdesk.model.settings import Workflow
from tests.server.crowd import run_crowd
from tests.server.helpers import (
    FORKS,
    FULL,
    backup_of,
    files_in,
    invented_title,
    problems,
    restored,
    rows_of,
    seed_ids,
)
from tests.support import POSTGRES, carried

EDITORS, SECONDS, IMPORTED = (30, 60, 20_000) if FULL else (6, 2, 400)


def events_of(desk):
    """Oldest first."""
    return list(every(lambda window: history.history(desk.admin, window=window)))[::-1]


def exports_of(desk):
    live, pending = io.BytesIO(), io.BytesIO()
    export.export(desk.admin, "jsonl", live)
    export.export(desk.admin, "jsonl", pending, pending=True)
    return live.getvalue(), pending.getvalue()


def test_a_crowd_loses_nothing_and_a_backup_taken_meanwhile_is_one_moment_of_it(desk, tmp_path, databases):
    names = [f"crowd{number}" for number in range(EDITORS)]
    desk.configure(workflow=Workflow.SIMPLE)
    for name in names:
        people.add_adder(desk.admin, name, "editor", "MAIN")
    (tmp_path / "scratch").mkdir()
    acknowledged, backup = run_crowd(desk, names, tmp_path / "scratch", SECONDS, IMPORTED)
    print(Counter(action for _, action, _, _ in acknowledged))

    events = events_of(desk)
    logged = [(event.actor, event.action, event.record_id) for event in events if event.actor in names]
    assert Counter(logged) == Counter(deed[:3] for deed in acknowledged)
    assert {"new", "claim", "save", "submit", "commit"} <= {action for _, action, _ in logged}
    assert_one_owner_at_a_time(logged)
    assert_every_save_is_kept(desk, acknowledged)
    assert len(listing.queue_ids(desk.cataloger, "keyword:imported")) == IMPORTED
    assert problems(desk) == []

    with restored(backup, tmp_path / "copy") as copy:
        so_far = events_of(copy)
        assert any(event.actor in names for event in so_far)
        assert [(e.actor, e.action, e.record_id, e.changes) for e in so_far] == [
            (e.actor, e.action, e.record_id, e.changes) for e in events[: len(so_far)]
        ]
        assert problems(copy) == []
        if POSTGRES:
            assert_same_through_postgres(copy, backup, tmp_path, databases)


def assert_one_owner_at_a_time(logged):
    owners = {}
    for adder, action, record_id in logged:
        assert owners.get(record_id) == (None if action in ("new", "claim", "revise") else adder)
        owners[record_id] = None if action in ("submit", "commit") else adder


def assert_every_save_is_kept(desk, acknowledged):
    saved = {}
    for _, action, record_id, mark in acknowledged:
        if action == "save":
            saved.setdefault(record_id, set()).add(mark)
    for record_id, marks in saved.items():
        shown = records.show(desk.admin, record_id)
        draft_or_live = records.show(desk.admin, record_id, pending=shown.has_pending_copy)
        assert set(draft_or_live.values["subject"]) == marks


def assert_same_through_postgres(original, backup, folder, databases):
    def contents(desk):
        return exports_of(desk), events_of(desk), files_in(desk.folder / "files"), rows_of(desk), problems(desk)

    expected = contents(original)
    with restored(backup, folder / "postgres", databases.new()) as there:
        assert contents(there) == expected
        with restored(backup_of(there), folder / "sqlite") as back:
            assert contents(back) == expected


def test_of_simultaneous_registrations_of_one_work_exactly_one_succeeds(desk):
    rivals, works = (8, 40) if FULL else (3, 4)
    start, outcomes = FORKS.Barrier(rivals), FORKS.SimpleQueue()

    def register(seed):
        seed_ids(seed)
        try:
            for work in range(works):
                title = invented_title(random.Random(work))
                sheet = carried("work.csv", f"title,creators,year\n{title},Osei,2020\n")
                start.wait(60)
                (outcome,) = requests.register(desk.coordinator, sheet, ReadOptions(), print, ImportOptions())
                outcomes.put((work, outcome.outcome.value))
        finally:
            outcomes.put(None)

    desk.close()
    processes = [FORKS.Process(target=register, args=[seed], daemon=True) for seed in range(100, 100 + rivals)]
    for process in processes:
        process.start()
    answers = [answer for _ in processes for answer in iter(outcomes.get, None)]
    for process in processes:
        process.join()
    assert len(answers) == rivals * works
    assert sorted(work for work, outcome in answers if outcome == "success") == list(range(works))
    assert len(listing.search_ids(desk.admin)) == works
