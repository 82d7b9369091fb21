import gzip
import io
import os
import random
import signal
import tarfile
from dataclasses import replace

import orjson
import pytest

from editdesk.desk.accounts import preferences
from editdesk.desk.admin import backup as backups
from editdesk.desk.admin import maintain, restore
from editdesk.desk.admin.open_desk import create_desk
from editdesk.desk.duplicates import merge
from editdesk.desk.workflow import create, files, unsaved_text
from editdesk.model.errors import BadInput, Cancelled, Refused
from editdesk.model.settings import Settings
from editdesk.store import backup_format
from editdesk.store.backup_format import ArchiveWriter
from editdesk.store.disk.settings_file import read_settings, with_database
from tests.cli.running import run
from tests.server.helpers import FORKS, backup_of, files_in, problems, restored, rows_of, tamper
from tests.support import MONDAY, POSTGRES, carried


@pytest.fixture
def stocked(desk):
    """With a record that is an alias of a later one, and one of every kind of file."""
    desk.configure(time_zone="Asia/Tokyo")
    loser = desk.live("Peat soils")
    survivor = desk.live("Torfböden 泥炭", files=[carried()], description="Two\nlines\u2028and a \\N")
    merge.merge(desk.admin, loser, survivor)
    (desk.folder / "plugins" / "helpers").mkdir()
    (desk.folder / "plugins" / "helpers" / "wörter.txt").write_text("peat")
    (desk.folder / "issues.xml").write_text("<issues/>")
    unsaved_text.keep(desk.editor, "new", {"title": "Half a thou"})
    preferences.save(desk.editor, {"theme": "light"})
    return desk


@pytest.fixture
def fresh(tmp_path, databases):
    folder = tmp_path / "fresh"
    create_desk(folder, Settings(database=databases.new() if POSTGRES else ""), founder="admin").close()
    return folder


def interrupted_deposit(desk, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(create, "ingest", lambda *arguments: None)
        return desk.draft("Waiting", files=[carried("waiting.txt", "not yet taken in")])


def repacked(content, change):
    """With a true checksum, as if an earlier fault or a person with a script had made it."""
    with tarfile.open(fileobj=io.BytesIO(content)) as archive:
        parts = {member.name: archive.extractfile(member).read() for member in archive if member.name != "SHA256"}
    change(parts)
    out = io.BytesIO()
    writer = ArchiveWriter(out, MONDAY)
    for name, part in parts.items():
        writer.add(name, part)
    writer.finish()
    return out.getvalue()


@pytest.mark.parametrize("into", ["a new folder", "a fresh desk"])
def test_a_restored_desk_has_every_row_file_and_setting(stocked, tmp_path, databases, monkeypatch, into):
    monkeypatch.setattr(
        backup_format, "_PACK_BYTES", 1
    )  # so that the alias comes in an earlier pack than its successor
    interrupted_deposit(stocked, monkeypatch)
    database = None if into == "a new folder" else databases.new() if POSTGRES else ""
    with restored(backup_of(stocked), tmp_path / "copy", database) as copy:
        assert rows_of(copy) == rows_of(stocked)
        assert files_in(copy.folder) | {"desk.toml": b""} == files_in(stocked.folder) | {"desk.toml": b""}
        assert copy.opened.settings == replace(stocked.opened.settings, database=database or "")
        assert copy.folder.stat().st_mode & 0o777 == 0o700
        assert problems(copy) == []
        assert maintain.maintain(copy.admin).ingested == 1


def test_what_editors_remove_during_a_backup_is_in_it_and_is_gone_afterwards(desk, tmp_path, monkeypatch):
    record_id = desk.draft(files=[carried()])
    interrupted_deposit(desk, monkeypatch)
    before, done = rows_of(desk), []

    def meanwhile(stage, *counts):
        if not done:
            done.append(files.detach(desk.contributor, record_id, "paper.pdf"))
            assert maintain.maintain(desk.admin).ingested == 1

    with restored(backup_of(desk, on_progress=meanwhile), tmp_path / "copy") as copy:
        assert rows_of(copy) == before != rows_of(desk)
        assert problems(copy) == []
    assert not any(b"%PDF" in content for content in files_in(desk.folder).values())


def test_maintain_removes_what_a_killed_backup_had_kept(desk):
    record_id = desk.draft(files=[carried()])
    desk.close()

    def detach_and_die(*progress):
        files.detach(desk.contributor, record_id, "paper.pdf")
        os.kill(os.getpid(), signal.SIGKILL)

    process = FORKS.Process(target=backup_of, args=[desk], kwargs={"on_progress": detach_and_die})
    process.start()
    process.join()
    assert any(b"%PDF" in content for content in files_in(desk.folder).values())
    maintain.maintain(desk.admin)
    assert not any(b"%PDF" in content for content in files_in(desk.folder).values())


def test_only_an_admin_takes_a_backup(desk):
    with pytest.raises(Refused, match="admin"):
        backups.backup(desk.coordinator, io.BytesIO())


def test_a_lost_or_damaged_file_is_reported_and_the_rest_is_backed_up(desk, tmp_path):
    desk.draft(files=[carried("lost.txt", "lost"), carried("rotten.txt", "rotten"), carried()])
    for path in (desk.folder / "files").glob("*/*"):
        if path.read_bytes() == b"lost":
            path.unlink()
        elif path.read_bytes() == b"rotten":
            path.write_bytes(b"r0tten")
    result = run(desk, "backup", tmp_path / "desk.tar")
    assert (result.code, "2 stored files are missing or damaged" in result.err) == (1, True)
    assert (tmp_path / "desk.tar").stat().st_mode & 0o777 == 0o600
    with restored((tmp_path / "desk.tar").read_bytes(), tmp_path / "copy") as copy:
        assert problems(copy) == problems(desk) != []


def test_a_compressed_backup_restores_from_standard_input(stocked, tmp_path):
    content = gzip.compress(run(stocked, "backup", "-").raw)
    result = run(stocked, "--desk", tmp_path / "copy", "restore", "-", "--json", who=None, input=content)
    assert result.json == {"records": 2, "files": 1, "problems": [], "folder": str(tmp_path / "copy")}


@pytest.mark.parametrize(
    "written",
    [
        'database = "postgresql://desk:s3cret@db/desk" # ours\n# database = "postgres://desk:s3cret@old/desk"\n',
        "'database' = 'postgresql://db/desk?password=s3cret'\n",
        'database = """\npostgresql://desk:s3cret@db/desk"""\n',
        "",
    ],
)
def test_a_databases_password_stays_out_of_a_backups_settings(written):
    settings = f"{written}# Agreed by the board.\nrejected_days = 3\n".encode()
    carried_over = with_database(settings, "")
    assert b"s3cret" not in carried_over
    assert b"rejected_days = 3" in carried_over
    assert b'database = "postgresql://new/\\\\1"' in with_database(carried_over, "postgresql://new/\\1")


def test_comments_in_the_settings_are_kept_and_the_backups_database_is_never_used(desk, tmp_path):
    with (desk.folder / "desk.toml").open("a") as settings:
        settings.write("# Agreed by the board.\n# Was postgresql://desk:s3cret@old/desk\n")
    content = backup_of(desk)
    assert b"s3cret" not in content and b"editdesk_test_" not in content

    def name_a_database(parts):
        parts["desk.toml"] = parts["desk.toml"].replace(b'database = ""', b'database = "postgresql:///other"')

    with restored(repacked(content, name_a_database), tmp_path / "copy") as copy:
        assert read_settings(copy.folder).database == ""
        assert "# Agreed by the board." in (copy.folder / "desk.toml").read_text()


def spoiled(content):
    with tarfile.open(fileobj=io.BytesIO(content)) as archive:
        parts = archive.getmembers()
    chance, seal = random.Random(3), parts[-1]
    for end in (0, 100, seal.offset, seal.offset_data + 10, chance.randrange(seal.offset)):
        yield content[:end]
    for part in (part for part in parts if part.name.startswith(("desk.toml", "tables/record/", "files/"))):
        place = part.offset_data + chance.randrange(part.size)
        yield content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]
    yield content[: parts[-2].offset] + content[seal.offset :]
    yield gzip.compress(content)[:-2000]
    yield b"title,year\nNot a backup,2019\n" * 100


def test_a_truncated_or_damaged_backup_is_refused_and_leaves_no_folder(stocked, tmp_path):
    for content in spoiled(backup_of(stocked)):
        with pytest.raises(BadInput, match="The backup cannot be restored"):
            restore.restore(tmp_path / "copy", carried("backup.tar", content))
        assert not (tmp_path / "copy").exists()


def test_a_fresh_desk_stays_as_it_was_after_a_damaged_backup_or_a_stop(stocked, fresh):
    def stop(stage, *counts):
        if stage == "Indexing":
            raise Cancelled("Stopped.")

    content, before = backup_of(stocked), files_in(fresh)
    with pytest.raises(BadInput, match="cut short"):
        restore.restore(fresh, carried("backup.tar", content[:-2500]))
    with pytest.raises(Cancelled):
        restore.restore(fresh, carried("backup.tar", content), stop)
    assert files_in(fresh) == before
    assert [adder["name"] for adder in run(stocked, "--desk", fresh, "adders", "list", "--json").json] == ["admin"]


def test_a_path_that_leads_outside_is_refused(desk, tmp_path, monkeypatch):
    interrupted_deposit(desk, monkeypatch)
    content, outside = backup_of(desk), tmp_path / "outside"
    names = (str(outside), "../outside", "plugins/../../../../outside", "desk.db", "files/ab/cd", "tables/other/0")
    cases = [repacked(content, lambda parts, name=name: parts.update({name: b"x"})) for name in names]
    link = tarfile.TarInfo("plugins")
    link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
    with tarfile.open(fileobj=io.BytesIO(content)) as archive:
        second = archive.getmembers()[1].offset
    cases.append(content[:second] + link.tobuf() + content[second:])
    tamper(desk, "UPDATE upload SET staged_as = '../../outside'")
    for case in (*cases, backup_of(desk)):
        with pytest.raises(BadInput, match="The backup cannot be restored"):
            restore.restore(tmp_path / "copy", carried("backup.tar", case))
        assert sorted(path.name for path in tmp_path.iterdir()) == ["desk"]


@pytest.mark.parametrize("later", [{"format": "9999"}, {"layout": 2}])
def test_a_backup_from_a_newer_release_says_so(desk, tmp_path, later):
    def change(parts):
        parts[backups.MANIFEST] = orjson.dumps(orjson.loads(parts[backups.MANIFEST]) | later)

    with pytest.raises(BadInput, match="newer release"):
        restore.restore(tmp_path / "copy", carried("backup.tar", repacked(backup_of(desk), change)))


def test_a_desk_in_use_and_a_folder_with_other_files_are_left_alone(desk, tmp_path):
    backup, before = carried("backup.tar", backup_of(desk)), rows_of(desk)
    with pytest.raises(Refused, match="is in use"):
        restore.restore(desk.folder, backup)
    assert rows_of(desk) == before
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "desk.db").write_text("all that is left of another desk")
    with pytest.raises(BadInput, match="holds other files"):
        restore.restore(tmp_path / "other", backup)
    assert [path.name for path in (tmp_path / "other").iterdir()] == ["desk.db"]


def test_a_killed_restore_makes_no_desk_and_can_be_run_again(stocked, tmp_path):
    content = backup_of(stocked)
    stocked.close()

    def die(stage, *counts):
        if stage == "Indexing":
            os.kill(os.getpid(), signal.SIGKILL)

    process = FORKS.Process(target=restore.restore, args=[tmp_path / "copy", carried("backup.tar", content), die])
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL
    assert "There is no desk" in run(stocked, "--desk", tmp_path / "copy", "search").err
    with restored(content, tmp_path / "copy") as copy:
        assert rows_of(copy) == rows_of(stocked)
