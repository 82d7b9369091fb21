"""With a made-up later format."""

import shutil

import pytest

from editdesk.desk.admin import open_desk
from editdesk.desk.reading import listing
from editdesk.model.errors import Unavailable
from editdesk.store import format_version
from tests.server.helpers import FORKS, problems, restored, rows_of, tamper
from tests.support import carried

MIGRATION = """
from pathlib import Path
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9001", {last!r}

def upgrade():
    with Path({runs!r}).open("a") as runs:
        runs.write("ran\\n")
    op.add_column("institution", sa.Column("country", sa.Text()))
    op.execute("UPDATE institution SET name = name || '!'")
    op.execute({final!r})
"""


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Installs the later release, and gives the file in which its migration notes each run."""

    def install(final="SELECT 1"):
        folder, runs = shutil.copytree(format_version.MIGRATIONS, tmp_path / "migrations"), tmp_path / "runs"
        source = MIGRATION.format(last=format_version.FORMATS[-1], runs=str(runs), final=final)
        (folder / "versions" / "9001_later.py").write_text(source)
        monkeypatch.setattr(format_version, "MIGRATIONS", folder)
        monkeypatch.setattr(format_version, "FORMATS", (*format_version.FORMATS, "9001"))
        return runs

    return install


def test_ten_who_log_in_together_cause_one_backup_and_one_migration(desk, release, tmp_path, monkeypatch):
    record_id = desk.live(files=[carried()])
    before, earlier_format = rows_of(desk), format_version.FORMATS[-1]
    desk.close()
    runs, start = release(), FORKS.Barrier(10)

    def log_in():
        start.wait(60)
        assert open_desk.open_session(desk.folder, "editor").person().name == "editor"

    processes = [FORKS.Process(target=log_in, daemon=True) for _ in range(10)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    assert [process.exitcode for process in processes] == [0] * 10
    assert runs.read_text() == "ran\n"
    after = rows_of(desk)
    assert ("EAST", "East campus!", None) in after["institution"]

    (backup,) = (desk.folder / "backups").iterdir()
    assert backup.name == f"format-{earlier_format}.tar"
    with restored(backup.read_bytes(), tmp_path / "by the later release") as copy:
        assert (rows_of(copy), problems(copy)) == (after, [])
        assert listing.search_ids(copy.guest, "hedgerows") == [record_id]
    monkeypatch.undo()
    with restored(backup.read_bytes(), tmp_path / "by the earlier release") as copy:
        assert rows_of(copy) == before
    with pytest.raises(Unavailable, match=r"newer release \(format 9001\); upgrade editdesk"):
        open_desk.open_desk(desk.folder)


def test_a_migration_that_fails_changes_nothing(desk, release):
    before = rows_of(desk)
    release(final="SELECT * FROM nowhere")
    with pytest.raises(Unavailable, match="nothing was changed"):
        open_desk.open_desk(desk.folder)
    assert rows_of(desk) == before


def test_without_a_backup_there_is_no_migration(desk, release):
    runs = release()
    (desk.folder / "backups").write_text("in the way")
    with pytest.raises(Unavailable, match="Could not back the desk up before"):
        open_desk.open_desk(desk.folder)
    assert not runs.exists()


def test_a_session_that_was_left_open_changes_nothing_after_an_upgrade(desk):
    tamper(desk, "UPDATE alembic_version SET version_num = '9001'")
    before = rows_of(desk)
    with pytest.raises(Unavailable, match="start editdesk again"):
        desk.draft()
    assert rows_of(desk) == before
