"""A disk, a folder or a database that fails gives one sentence, and nothing is lost."""

import os
import resource
import shutil
import subprocess
import sys

import pytest
from sqlalchemy import event, make_url

from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import edit
from editdesk.model.errors import Unavailable
from editdesk.store.disk import writing
from tests.cli.running import run
from tests.server.helpers import FORKS, backup_of, cut_connections, files_in, needs_postgres, problems, rows_of, staffed
from tests.support import POSTGRES, carried


@pytest.fixture
def local_desk(tmp_path):
    with staffed(tmp_path / "local") as desk:
        yield desk


def sentence_of(result):
    assert (result.code, result.err.count("\n")) == (1, 1), result.err
    return result.err


def run_with_little_room(desk, room, *words, **how):
    """In a process that may write no file longer than that."""
    results = FORKS.SimpleQueue()

    def limited():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
        try:
            results.put(run(desk, *words, **how))
        except Exception as fault:
            results.put(fault)

    desk.close()
    process = FORKS.Process(target=limited)
    process.start()
    result = results.get()
    process.join()
    return result


def test_writes_that_run_out_of_room_change_nothing(local_desk, tmp_path):
    desk, large = local_desk, os.urandom(200_000)
    record_id = desk.draft(files=[carried("large.txt", large.hex())])
    (tmp_path / "old.tar").write_bytes(backup_of(desk))
    before = rows_of(desk), files_in(tmp_path)
    for who, words in (
        ("contributor", ("attach", record_id, "-", "--name", "more.txt")),
        ("contributor", ("set", record_id, f"description={large[:40_000].hex(' ', 4)}")),
        ("admin", ("backup", tmp_path / "old.tar", "--yes")),
        (None, ("--desk", tmp_path / "copy", "restore", tmp_path / "old.tar")),
    ):
        said = sentence_of(run_with_little_room(desk, 100_000, *words, who=who, input=large.hex(" ")))
        assert "file too large" in said or "check that it has space" in said
        assert (rows_of(desk), files_in(tmp_path)) == before
    assert problems(desk) == []


def test_an_init_that_ran_out_of_room_can_be_run_again(desk, tmp_path):
    words = ("--desk", tmp_path / "second", "init")
    assert "space" in sentence_of(run_with_little_room(desk, 40_000, *words, who=None))
    assert run(desk, *words, who=None).code == 0


def test_a_full_disk_is_called_that(local_desk):
    assert "the disk is full" in sentence_of(run(local_desk, "backup", "/dev/full"))
    engine = local_desk.opened.database.backend.engine
    event.listen(engine, "checkout", lambda driver, *_: driver.execute("PRAGMA max_page_count = 1"))
    with pytest.raises(Unavailable, match="The disk is full, so nothing was changed"):
        local_desk.draft(description="peat " * 10_000)


@pytest.mark.parametrize("files_too", [False, True])
def test_a_read_only_folder_is_named_as_the_cause_and_can_still_be_read(local_desk, tmp_path, files_too):
    # Permissions do not hold for root, unless it gives up that power.
    as_anyone = ["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else []
    if as_anyone and not (shutil.which("setpriv") and subprocess.run([*as_anyone, "true"]).returncode == 0):
        pytest.skip("root cannot be held to permissions here")
    local_desk.live("Bogs")
    local_desk.close()
    for path in local_desk.folder.glob("desk.*") if files_too else ():
        path.chmod(0o400)
    local_desk.folder.chmod(0o500)
    command = [*as_anyone, sys.executable, "-m", "editdesk", "--desk", local_desk.folder, "--as", "admin"]
    changing, reading, backing_up = (
        subprocess.run([*command, *words], capture_output=True, text=True, timeout=60)
        for words in (("new", "title=Peat"), ("search",), ("backup", tmp_path / "desk.tar"))
    )
    local_desk.folder.chmod(0o700)
    assert (changing.returncode, changing.stderr.count("\n")) == (1, 1)
    assert "read-only" in changing.stderr or "may write to the desk's folder" in changing.stderr
    assert ("Bogs" in reading.stdout, "Wrote 1 record" in backing_up.stdout) == (True, True)


def test_a_database_that_stays_locked_is_a_sentence_and_can_still_be_read(desk, monkeypatch):
    monkeypatch.setattr(f"editdesk.store.engines.{'postgres' if POSTGRES else 'sqlite'}.LOCK_PATIENCE", 1)
    with desk.opened.database.writing():
        assert "has kept the database locked" in sentence_of(run(desk, "new", "title=Peat"))
        assert run(desk, "queue").code == 0
    assert run(desk, "new", "title=Peat").code == 0


def test_a_database_file_that_is_cut_short_overwritten_or_gone_is_left_as_it_is(local_desk):
    local_desk.close()
    path = local_desk.folder / "desk.db"
    for content in (path.read_bytes()[:10_000], b"not a database\n" * 1000, b""):
        path.write_bytes(content)
        assert "restore a backup" in sentence_of(run(local_desk, "new", "title=Peat"))
        assert path.read_bytes() == content
    path.unlink()
    assert "desk.db is missing; put it back, or restore a backup" in sentence_of(run(local_desk, "search"))
    assert not path.exists()


def test_faulty_settings_stop_a_command_with_their_line(desk):
    (desk.folder / "desk.toml").write_text("\nrejected_days = soon\n")
    assert sentence_of(run(desk, "search")).startswith("desk.toml, line 2: ")


def test_sqlite_is_refused_on_a_network_file_system(local_desk, tmp_path, monkeypatch):
    mounts = tmp_path / "mounts"
    mounts.write_text(
        "/dev/sda1 / ext4 rw 0 0\n"
        f"auto.home {tmp_path}/our\\040homes autofs rw 0 0\n"
        f"server:/homes {tmp_path}/our\\040homes nfs4 rw 0 0\n"
        f"/dev/sdb1 {tmp_path}/our\\040homes/scratch xfs rw 0 0\n"
    )
    monkeypatch.setattr(writing, "MOUNTS", mounts)
    homes = tmp_path / "our homes"
    assert "on a local disk" in sentence_of(run(local_desk, "--desk", homes / "new", "init", who=None))
    local_desk.close()
    shutil.copytree(local_desk.folder, homes / "moved")
    (tmp_path / "link").symlink_to(homes / "moved")
    assert "network file system (nfs4)" in sentence_of(run(local_desk, "--desk", tmp_path / "link", "search"))
    shutil.copytree(local_desk.folder, homes / "scratch" / "desk")
    assert run(local_desk, "--desk", homes / "scratch" / "desk", "search").code == 0


@needs_postgres
def test_a_lost_connection_is_a_sentence_and_a_retry_works(desk):
    record_id, engine = desk.draft(), desk.opened.database.backend.engine
    cut_connections(desk)
    assert listing.queue_ids(desk.contributor) == [record_id]  # one that was lost while idle is not even noticed
    for moment in ("after_cursor_execute", "commit"):
        event.listen(engine, moment, lambda *_: cut_connections(desk), once=True)
        with pytest.raises(Unavailable, match=r"connection to the database was lost.*try again"):
            edit.save(desk.contributor, record_id, {"volume": moment})
        assert records.show(desk.contributor, record_id).values.get("volume") != moment
        assert edit.save(desk.contributor, record_id, {"volume": moment}).values["volume"] == moment
    assert problems(desk) == []


@needs_postgres
def test_a_database_that_cannot_be_used_is_named_without_its_password(desk, tmp_path):
    absent = make_url(POSTGRES).set(database="editdesk_test_absent")
    absent = absent.set(password=absent.password or "s3cret")
    for url, cause in (
        (absent.render_as_string(hide_password=False), "does not exist"),
        (desk.opened.settings.database, "already holds a desk"),
        (f"postgresql://desk:{absent.password}@host:port/desk", "must be a URL such as"),
    ):
        said = sentence_of(run(desk, "--desk", tmp_path / "second", "init", "--database", url, who=None))
        assert cause in said
        assert absent.password not in said
        assert files_in(tmp_path / "second") == {}
