import sqlite3
from contextlib import closing

import pytest

from editdesk.store.engines import sqlite, sqlite_wal
from editdesk.store.engines.database import Database

STEP_BYTES, STEPS = 300_000, 12


@pytest.fixture
def database(tmp_path, monkeypatch):
    for module in (sqlite, sqlite_wal):
        monkeypatch.setattr(module, "LONG_LOG_BYTES", STEP_BYTES)
    opened = Database(tmp_path, create=True)
    with opened.writing() as transaction:
        transaction.connection().exec_driver_sql("CREATE TABLE ballast (bytes)")
    yield opened
    opened.close()


def work_in_bulk(database):
    for _ in range(STEPS):
        with database.writing(bulk=True) as transaction:
            transaction.connection().exec_driver_sql("INSERT INTO ballast VALUES (zeroblob(?))", (STEP_BYTES,))


def stored_steps(folder):
    with closing(sqlite3.connect(folder / "desk.db")) as connection:
        return connection.execute("SELECT count(*) FROM ballast").fetchone()[0]


def test_the_log_of_bulk_work_stays_short(database, tmp_path):
    work_in_bulk(database)
    assert (tmp_path / "desk.db-wal").stat().st_size < 2 * STEP_BYTES
    assert stored_steps(tmp_path) == STEPS


def test_a_closed_desk_leaves_no_log_and_no_copying(database, tmp_path):
    work_in_bulk(database)
    database.close()
    assert not (tmp_path / "desk.db-wal").exists()
    assert stored_steps(tmp_path) == STEPS


def test_a_long_read_holds_up_the_copying_but_not_the_work(database, tmp_path):
    with database.reading() as earlier:
        count = earlier.connection().exec_driver_sql
        assert count("SELECT count(*) FROM ballast").scalar() == 0
        work_in_bulk(database)
        assert count("SELECT count(*) FROM ballast").scalar() == 0
    assert stored_steps(tmp_path) == STEPS
    work_in_bulk(database)
    assert (tmp_path / "desk.db-wal").stat().st_size < 2 * STEP_BYTES
