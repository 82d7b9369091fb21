"""Bytes that come in mend a damaged stored copy, and a backup or a restore names what it lacks."""

import errno
import hashlib
import io
from pathlib import Path

import pytest

from editdesk.desk.workflow import create, files
from editdesk.model.errors import Refused
from editdesk.store.disk.stored_files import Blobs
from tests.cli.running import answer, run
from tests.server.helpers import backup_of, problems
from tests.support import carried

CONTENT = b"%PDF-1.7\nsome pages\n"
DAMAGE = {
    "truncated": lambda path: path.write_bytes(CONTENT[:5]),
    "emptied": lambda path: path.write_bytes(b""),
    "altered": lambda path: path.write_bytes(CONTENT.upper()),
    "lengthened": lambda path: path.write_bytes(CONTENT + b"\0"),
    "missing": Path.unlink,
    "a link to itself": lambda path: (path.unlink(), path.symlink_to(path)),
    "a folder": lambda path: (path.unlink(), path.mkdir()),
}


def stored(desk, content=CONTENT):
    return desk.opened.blobs.path(hashlib.sha256(content).hexdigest())


def attach(desk, export):
    files.attach(desk.editor, desk.draft("Peat", by="editor"), carried("again.pdf", CONTENT))


def deposit(desk, export):
    desk.draft("Peat", by="editor", files=[carried("again.pdf", CONTENT)])


def load(desk, export):
    answer(desk, "import", "-", input=export)


@pytest.mark.parametrize("bring", [attach, deposit, load])
def test_the_same_bytes_mend_the_stored_copy_for_all_who_hold_it(desk, bring):
    record_id = desk.live(files=[carried("paper.pdf", CONTENT)])
    export = run(desk, "export", "--format", "eprints").raw
    for damage in DAMAGE.values():
        damage(stored(desk))
        assert problems(desk) != []
        bring(desk, export)
        assert problems(desk) == []
        assert run(desk, "download", record_id, "paper.pdf", "-o", "-").raw == CONTENT
        assert list(desk.opened.blobs.staging.iterdir()) == []


def test_storage_without_links_is_mended_too_and_a_sound_copy_is_left_alone(desk, monkeypatch):
    def no_links(*paths):
        raise OSError(errno.EPERM, "no links")

    monkeypatch.setattr(Path, "hardlink_to", no_links)
    desk.live(files=[carried("paper.pdf", CONTENT)])
    DAMAGE["altered"](stored(desk))
    attach(desk, None)
    mended = stored(desk).stat()
    assert stored(desk).read_bytes() == CONTENT
    attach(desk, None)
    assert (stored(desk).stat().st_ino, stored(desk).stat().st_mtime_ns) == (mended.st_ino, mended.st_mtime_ns)


@pytest.mark.parametrize("damage", DAMAGE)
def test_backup_and_restore_name_an_unsound_file_and_do_not_count_it(desk, tmp_path, damage):
    record_id = desk.live(files=[carried("paper.pdf", CONTENT), carried("sound.txt", "sound")])
    DAMAGE[damage](stored(desk))
    written = run(desk, "backup", tmp_path / "desk.tar", "--json")
    read = run(desk, "--desk", tmp_path / "copy", "restore", tmp_path / "desk.tar", "--json", who=None)
    for result in (read, written):
        assert (result.code, result.json["records"], result.json["files"]) == (1, 1, 1)
        (problem,) = result.json["problems"]
        assert problem.startswith(f'The file "paper.pdf" of record {record_id} ')
        assert problem in result.err
        assert "1 stored file is missing or damaged" in result.json["error"]
    assert run(desk, "--desk", tmp_path / "copy", "download", record_id, "sound.txt", "-o", "-").raw == b"sound"


def test_a_restore_names_a_waiting_file_that_the_backup_lacked(desk, tmp_path, monkeypatch):
    monkeypatch.setattr(create, "ingest", lambda *arguments: None)
    record_id = desk.draft(files=[carried("waiting.txt", "not yet taken in")])
    next(desk.opened.blobs.staging.iterdir()).unlink()
    result = run(desk, "--desk", tmp_path / "copy", "restore", "-", who=None, input=backup_of(desk))
    assert (result.code, result.out.startswith("Restored 1 record and 0 files")) == (1, True)
    assert f'The file "waiting.txt" of record {record_id} is missing' in result.err


def test_a_file_that_fails_as_it_is_read_does_not_stop_the_backup(desk, tmp_path, monkeypatch):
    class BadSector(io.BytesIO):
        def read(self, size):
            raise OSError(errno.EIO, "Input/output error")

    desk.live(files=[carried("paper.pdf", CONTENT), carried("sound.txt", "sound")])
    monkeypatch.setattr(
        Blobs, "open_kept", lambda _, path: BadSector(CONTENT) if path == stored(desk) else path.open("rb")
    )
    assert "cannot be read: input/output error" in run(desk, "backup", tmp_path / "desk.tar").err
    result = run(desk, "--desk", tmp_path / "copy", "restore", tmp_path / "desk.tar", "--json", who=None)
    assert (result.code, result.json["files"]) == (1, 1)


@pytest.mark.parametrize("format_name", ["jsonl", "eprints"])
@pytest.mark.parametrize("damage", ["altered", "missing"])
def test_an_export_names_a_damaged_file_and_writes_the_rest(desk, tmp_path, format_name, damage):
    record_id = desk.live(files=[carried("paper.pdf", CONTENT), carried("data.txt", "sound")])
    desk.live("Peat")
    DAMAGE[damage](stored(desk))
    result = run(desk, "export", "--format", format_name, "-o", tmp_path / "out")
    assert result.code == 1 and f'"paper.pdf" of {record_id}' in result.err and "lacks 1 damaged file" in result.err
    written = (tmp_path / "out").read_text()
    assert ("Peat" in written, "data.txt" in written, "paper.pdf" in written) == (True, True, False)
    assert run(desk, "export", "--format", "ris").code == 0


def test_attaching_a_file_again_under_its_own_name_mends_it(desk):
    record_id = desk.draft(files=[carried("paper.pdf", CONTENT)])
    with pytest.raises(Refused, match="already"):
        files.attach(desk.contributor, record_id, carried("paper.pdf", CONTENT))
    DAMAGE["altered"](stored(desk))
    with pytest.raises(Refused, match="already"):
        files.attach(desk.contributor, record_id, carried("paper.pdf", b"Other bytes"))
    assert len(files.attach(desk.contributor, record_id, carried("paper.pdf", CONTENT)).files) == 1
    assert problems(desk) == []
