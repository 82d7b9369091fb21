"""The migration from the first format, on a desk that is stored in either database."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, closing
from itertools import count

import pytest
from sqlalchemy import text

from editdesk.desk.accounts import people
from editdesk.desk.admin import maintain, open_desk, restore
from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import commit, edit, files, review, withdraw_and_correct
from editdesk.model.files.details import PLAIN
from editdesk.model.files.reading import FileFault
from editdesk.model.progress import UPGRADING, unwatched
from editdesk.model.settings import Settings
from editdesk.model.workflow.accounts import Right
from editdesk.store.disk.settings_file import read_settings
from editdesk.store.disk.writing import locked
from editdesk.store.engines.database import Database
from editdesk.store.format_version import stored_format, stored_tables
from editdesk.store.upgrading import bring_up_to_date
from tests.server.helpers import FORKS, problems, restored, tamper
from tests.server.stored_desks import FORMAT_1
from tests.server.test_stored_desks import assert_first_is_whole
from tests.support import POSTGRES, StaffedDesk, carried
from tests.terminal import Terminal


@pytest.fixture
def folder(tmp_path, databases, monkeypatch):
    """The first format's backup, restored and left in that format."""
    folder = tmp_path / "desk"
    open_desk.create_desk(folder, Settings(database=databases.new() if POSTGRES else ""), founder="founder").close()
    with monkeypatch.context() as patch:
        patch.setattr(restore, "bring_up_to_date", lambda db, zone, on_progress: None)
        patch.setattr(restore, "renew_match_keys", lambda db, keys_of, on_progress: None)
        patch.setattr(restore, "stamp_all", lambda desk, db, on_progress: None)
        restore.restore(folder, carried("backup.tar", FORMAT_1.backup.read_bytes()))
    return folder


def stored(folder):
    with closing(Database(folder, read_settings(folder).database)) as database, database.reading() as db:
        return stored_format(db), {table.name: set(db.execute(table.select())) for table in stored_tables(db)}


def open_and_die(folder, at_report):
    reports = count()

    def on_progress(stage, done, total):
        if stage in ("Changing the tables", "Indexing") and next(reports) == at_report:
            os.kill(os.getpid(), signal.SIGKILL)

    open_desk.open_desk(folder, on_progress=on_progress)


def test_a_kill_at_any_stage_changes_nothing_and_the_next_start_finishes(folder):
    before = stored(folder)
    assert before[0] == "0001"
    for at_report in range(3):  # after the backup, after the new tables, and after the last words
        process = FORKS.Process(target=open_and_die, args=[folder, at_report])
        process.start()
        process.join()
        assert (process.exitcode, stored(folder)) == (-signal.SIGKILL, before)
    with closing(StaffedDesk(folder)) as desk:
        assert_first_is_whole(desk)


@pytest.mark.parametrize("way", ["opened", "restored"])
def test_words_keys_and_pairs_are_made_anew_and_rulings_stand(folder, tmp_path, databases, way):
    rulings = stored(folder)[1]["distinct_pair"]
    with closing(Database(folder, read_settings(folder).database)) as database, database.writing() as db:
        for statement in (  # as if the first release had had other keys, and had found other pairs
            "UPDATE match_key SET hash = hash / 2",
            "DELETE FROM unpaired",
            "DELETE FROM pair",
            "INSERT INTO pair (a_key, b_key, rank, score, reasons) "
            "SELECT min(key), max(key), 0, 1, '[\"stale\"]' FROM version WHERE slot IS NOT NULL",
        ):
            db.execute(text(statement))
    with ExitStack() as stack:
        desk = stack.enter_context(closing(StaffedDesk(folder)))
        if way == "restored":
            backup = (folder / "backups" / "format-0001.tar").read_bytes()
            desk = stack.enter_context(restored(backup, tmp_path / "again", databases.new() if POSTGRES else None))
        found = list(pairs.all_pairs(desk.admin))
        assert found and not any("stale" in pair.match.reasons for pair in found)
        assert problems(desk) == []
        with desk.opened.database.reading() as db:
            assert set(db.execute(text("SELECT record_key, other_key FROM distinct_pair"))) == rulings != set()
            ids = dict(db.execute(text("SELECT key, id FROM record")).all())
        assert {(ids[a], ids[b]) for a, b in rulings}.isdisjoint((pair.a.id, pair.b.id) for pair in found)
        assert listing.search(desk.admin, "hedge-rows")


def test_a_command_says_that_it_upgrades_and_only_once(folder):
    def search():
        command = [sys.executable, "-m", "editdesk", "--desk", folder, "--guest", "search", "--json"]
        return subprocess.run(command, capture_output=True, text=True, check=True)

    first, second = search(), search()
    assert (first.stderr.startswith(UPGRADING), second.stderr) == (True, "")
    assert json.loads(first.stdout) == json.loads(second.stdout) != []


def test_the_screens_say_so_while_they_wait(folder):
    with ExitStack() as other_upgrade:
        other_upgrade.enter_context(locked(folder / "desk.upgrade"))
        with Terminal([sys.executable, "-m", "editdesk", "--desk", folder, "--guest"]) as screens:
            screens.wait_for(UPGRADING)
            other_upgrade.close()
            screens.wait_for("Catalogue")


def test_the_days_on_which_records_went_live_are_read_from_the_history(desk):
    desk.configure(time_zone="Pacific/Honolulu")
    starts = [{}, {"embargo_until": "2030-03-06"}, {"embargo_until": "2031-01-01"}, {"visibility": "restricted"}]
    changes = [{"volume": "2"}, {"embargo_until": "", "visibility": "public"}, {"embargo_until": "2030-03-20"}]
    ids = [(desk.live(f"{start} {change}", by="admin", **start), change) for start in starts for change in changes]
    promoted = desk.live("Promoted", confidential="yes", authority="contributor")
    desk.clock.advance(days=10)
    for place, (record_id, change) in enumerate(ids):
        edit.revise(desk.admin, record_id)
        edit.save(desk.admin, record_id, change | {"pages": "1"})
        commit.commit(desk.admin, record_id, not_duplicate=True)
        if place % 2:
            withdraw_and_correct.correct(desk.admin, record_id, {"embargo_until": "", "pages": "2"}, "A slip.")
    commit.promote(desk.admin, promoted, not_duplicate=True)

    def days():
        with desk.opened.database.reading() as db:
            return db.execute(text("SELECT id, live_on FROM record ORDER BY id")).all()

    as_kept = days()
    assert len({day for _, day in as_kept}) >= 5
    tamper(desk, "UPDATE record SET live_on = NULL")
    with desk.opened.database.writing() as db:
        bring_up_to_date(db, desk.opened.zone, unwatched)
    assert days() == as_kept


def test_nobody_gets_closed_files_and_maintain_reads_the_pdfs(folder):
    with closing(StaffedDesk(folder)) as desk:
        assert [adder.name for adder in people.adders(desk.admin) if Right.CLOSED_FILES in adder.rights] == []
        (record,) = listing.search(desk.admin, "title:Embargoed is:embargoed")
        assert (record.files[0].details, record.files[0].fault) == (PLAIN, None)
        assert [maintain.maintain(desk.admin).files_read for _ in range(2)] == [1, 0]
        assert records.show(desk.admin, record.id).files[0].fault is FileFault.DAMAGED  # it only starts like a PDF


def test_a_reviewer_gets_no_closed_file_of_an_earlier_submission_until_it_is_submitted_anew(folder):
    with closing(StaffedDesk(folder)) as desk:
        (copy,) = listing.queue(desk.admin, "Reeds")
        review.claim(desk.admin, copy.id)
        files.attach(desk.admin, copy.id, carried(), entries={"access": "closed"})
        review.release(desk.admin, copy.id)
        assert review.claim(desk.cataloger, copy.id).files == ()
        review.send_back(desk.cataloger, copy.id, "Please confirm.")
        review.submit(desk.student, copy.id)
        review.submit(desk.instructor, review.claim(desk.instructor, copy.id).id)
        assert len(review.claim(desk.cataloger, copy.id).files) == 1
