"""A process is killed before or after one of an action's statements, commits or operations on files."""

import itertools
import os
import random
import signal
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
from sqlalchemy import event

from editdesk.desk.admin import maintain
from editdesk.desk.batches import actions, undo
from editdesk.desk.duplicates import merge
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import commit as committing
from editdesk.desk.workflow import edit, files
from editdesk.model.metadata.edits import setting
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.store.engines.database import Database
from editdesk.store.engines.transaction import Transaction
from tests.server.helpers import FORKS, FULL, files_in, invented_title, problems, rows_of, seed_ids, sheet_of, staffed
from tests.support import POSTGRES, Databases, StaffedDesk, carried, copy_desk

DATA = carried("data.csv", "depth,carbon\n" + "10,4.2\n" * 1000)
WHOLE = {
    "save": lambda desk, ids: edit.save(desk.contributor, ids.draft, {"title": "Moss on slate", "pages": "1-9"}),
    "commit": lambda desk, ids: committing.commit(desk.admin, ids.queued[0]),
    "merge": lambda desk, ids: merge.merge(desk.admin, *ids.live),
    "attach": lambda desk, ids: files.attach(desk.contributor, ids.draft, DATA),
}
RECORD_BY_RECORD = {
    "import": lambda desk, ids: from_files.import_files(desk.editor, [sheet_of(7)]),
    "batch": lambda desk, ids: actions.edit_many(
        desk.admin, [*ids.live, *ids.queued], setting(BUILT_IN_TERMS, {"volume": "4"})
    ),
}
_ON_FILES = {"os.link", "os.rename", "os.remove", "os.mkdir"}


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder, databases, chance = tmp_path_factory.mktemp("kills") / "desk", Databases(POSTGRES), random.Random(5)
    with staffed(folder, databases.new() if POSTGRES else "") as desk:
        ids = SimpleNamespace(
            draft=desk.draft(),
            live=[desk.live("Peat soils", files=[carried()], pages="3-4"), desk.live("Peat soils of the fens")],
            queued=[desk.submitted(invented_title(chance)) for _ in range(3)],
        )
    yield folder, ids
    databases.drop_all()


@pytest.fixture(scope="module")
def before(template):
    with closing(StaffedDesk(template[0])) as desk:
        return rows_of(desk)


@pytest.fixture
def attempt(template, tmp_path, databases):
    """Runs an action on a copy of the desk. Gives the copy, and the points that the action passed."""
    folder, ids = template
    numbers = itertools.count()

    def attempt(action, killed_at=None):
        databases.drop_all()
        desk = StaffedDesk(copy_desk(folder, tmp_path / str(next(numbers)), databases))
        desk.close()
        trace = desk.folder.with_suffix(".trace")
        process = FORKS.Process(target=_act, args=[action, desk, ids, killed_at, trace])
        process.start()
        process.join()
        assert process.exitcode == (0 if killed_at is None else -signal.SIGKILL)
        return closing(desk), trace.read_text().split()

    return attempt


def _act(action, desk, ids, killed_at, trace_path):
    seed_ids(1)
    Database.step_size = lambda self, alone, crowded: 2
    trace, numbers = trace_path.open("w", buffering=1), itertools.count()

    def reach(point):
        if next(numbers) == killed_at:
            os.kill(os.getpid(), signal.SIGKILL)
        print(point, file=trace)

    def on_files(name, arguments):
        if name in (*_ON_FILES, "open") and str(arguments[0]).startswith(str(desk.folder)):
            reach("file")

    for name in ("before_cursor_execute", "after_cursor_execute", "commit"):
        event.listen(desk.opened.database.backend.engine, name, lambda *_, name=name: reach(name))
    commit = Transaction.commit
    Transaction.commit = lambda transaction: commit(transaction) or reach("committed")  # in the child alone
    sys.addaudithook(on_files)
    action(desk, ids)


def kill_points(trace, seed):
    """Both sides of the first commit and, in full, others by chance: 34 for each of six actions make over 200."""
    chosen = {trace.index("commit"), trace.index("committed")}
    others = sorted(set(range(len(trace))) - chosen)
    return sorted(chosen | set(random.Random(seed).sample(others, 32 if FULL else 0)))


def rows_after(attempt, action):
    opened, trace = attempt(action)
    with opened as desk:
        return rows_of(desk), trace


@pytest.mark.parametrize("name", WHOLE)
def test_a_killed_action_is_whole_or_absent(attempt, before, name):
    after, trace = rows_after(attempt, WHOLE[name])
    assert before != after
    for point in kill_points(trace, name):
        with attempt(WHOLE[name], point)[0] as desk:
            assert problems(desk) == [], point
            assert rows_of(desk) == (after if point >= trace.index("committed") else before), point


def by_record(rows):
    found = {row.key: {row} for row in rows["record"]}
    for row in (*rows["version"], *rows["event"]):
        if row.record_key:
            found[row.record_key].add(row)
    return found


@pytest.mark.parametrize("name", RECORD_BY_RECORD)
def test_a_killed_batch_leaves_whole_records_is_shown_as_unfinished_and_can_be_undone(attempt, before, name):
    before = by_record(before)
    after, trace = rows_after(attempt, RECORD_BY_RECORD[name])
    whole, last_commit = by_record(after), max(place for place, point in enumerate(trace) if point == "committed")
    for point in kill_points(trace, name):
        with attempt(RECORD_BY_RECORD[name], point)[0] as desk:
            assert problems(desk) == [], point
            left = by_record(rows_of(desk))
            changed = [key for key in left | before if left.get(key) != before.get(key)]
            assert all(left[key] == whole[key] for key in changed), point
            assert bool(changed) == (point >= trace.index("committed"))
            shown = actions.batches(desk.admin)
            assert [batch.finished for batch in shown] == ([point >= last_commit] if changed else [])
            if changed:
                undone = undo.undo(desk.session(shown[0].actor), shown[0].name)
                assert (len(undone.changed), undone.skipped) == (len(changed), ())


def test_a_killed_ingest_leaves_no_half_file_and_maintain_finishes_it(attempt, template, monkeypatch):
    def deposit(desk, ids):
        desk.draft("A deposit", files=[DATA, carried("notes.txt", "Some notes")])

    monkeypatch.setattr(maintain, "_ABANDONED_AFTER", -1)
    without = files_in(template[0] / "files")
    opened, trace = attempt(deposit)
    with opened as desk:
        (record_id,) = listing.queue_ids(desk.contributor, "deposit")
        whole, stored = records.show(desk.contributor, record_id), files_in(desk.folder / "files")
    assert (whole.lifecycle_status, len(whole.files)) == ("Draft.Valid", 2)
    telling = [place for place, point in enumerate(trace) if point in ("file", "commit", "committed")]
    commits = [place for place in telling if trace[place] == "committed"]
    for point in telling if FULL else (3, commits[0], commits[-1] - 1):
        with attempt(deposit, point)[0] as desk:
            assert problems(desk) == [], point
            maintain.maintain(desk.admin)
            found = listing.queue(desk.contributor, "deposit")
            assert [records.show(desk.contributor, one.id) for one in found] == ([whole] if point >= commits[0] else [])
            assert files_in(desk.folder / "files") == (stored if found else without), point
            assert list(desk.opened.blobs.staging.glob("*")) == []
