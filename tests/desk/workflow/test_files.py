import errno
import hashlib
import io
import os

import pytest

from editdesk.desk.admin import maintain
from editdesk.desk.core import server_paths
from editdesk.desk.core.session import Session
from editdesk.desk.reading import inbox, listing, records
from editdesk.desk.workflow import commit, create, delete_and_archive, edit, files, review
from editdesk.model.errors import BadInput, NotFound, Refused, Unavailable
from editdesk.model.results.reports import MaintenanceResult
from tests.support import carried

NOTHING = MaintenanceResult(0, 0, 0, 0, 0)
ELF = b"\x7fELF\x02\x01\x01" + bytes(120)
WINDOWS_PROGRAM = b"MZ\x90" + bytes(57) + b"\x40\0\0\0PE\0\0" + bytes(60)


def on_disk(desk):
    folders = (desk.opened.blobs.folder, desk.opened.blobs.staging)
    return sorted(path.read_bytes() for folder in folders for path in folder.rglob("*") if path.is_file())


def test_a_file_is_stored_once_and_identified_by_its_content(desk):
    content = b"%PDF-1.7\npages"
    first = records.show(desk.contributor, desk.draft(files=[carried("a.txt", content)])).files[0]
    second = files.attach(desk.contributor, desk.draft(), carried("b", content)).files[0]
    assert first.sha256 == second.sha256 == hashlib.sha256(content).hexdigest()
    assert first.media_type == second.media_type == "application/pdf"
    assert on_disk(desk) == [content]


@pytest.mark.parametrize(
    "file", [carried("notes.pdf", ELF), carried("notes.txt", WINDOWS_PROGRAM), carried("RUN.BAT ", "echo")]
)
def test_a_blocked_format_rejects_a_new_record_and_is_refused_on_a_draft(desk, file):
    with pytest.raises(Refused, match="blocked format"):
        files.attach(desk.contributor, desk.draft(), file)
    rejected = create.new(desk.contributor, {"title": "Tool"}, [carried(), file])
    assert (rejected.lifecycle_status, rejected.files, on_disk(desk)) == ("Rejected", (), [])
    assert "blocked format" in inbox.inbox(desk.contributor)[0].text
    with pytest.raises(Refused, match="Rejected"):
        review.submit(desk.contributor, rejected.id)


def test_text_that_merely_starts_like_a_program_is_accepted(desk):
    attached = files.attach(desk.contributor, desk.draft(), carried("twins.txt", "MZ twins, a study\n" * 9))
    assert attached.files[0].media_type == "text/plain"


def test_a_rejected_record_goes_after_thirty_days(desk):
    record_id = desk.draft(files=[carried("tool", ELF)])
    desk.clock.advance(days=29)
    assert maintain.maintain(desk.admin) == NOTHING
    desk.clock.advance(days=1)
    assert maintain.maintain(desk.admin).discarded == 1
    assert maintain.maintain(desk.admin) == NOTHING
    with pytest.raises(NotFound):
        records.show(desk.admin, record_id)


def test_a_file_over_the_limit_or_missing_changes_nothing(desk, tmp_path):
    desk.configure(max_file_bytes=10)
    with pytest.raises(BadInput, match="limit of 10 bytes"):
        desk.draft(files=[carried("small", "1"), carried("large", "x" * 11)])
    with pytest.raises(Unavailable, match="no such file"):
        desk.draft(files=[server_paths.local_file(desk.contributor, tmp_path / "absent")])
    with pytest.raises(Unavailable, match="is a directory"):
        desk.draft(files=[server_paths.local_file(desk.contributor, tmp_path)])
    assert listing.queue(desk.admin) == [] and on_disk(desk) == []


def test_a_full_disk_changes_nothing(desk, monkeypatch):
    record_id = desk.draft()

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Unavailable, match="disk is full"):
        files.attach(desk.contributor, record_id, carried())
    assert records.show(desk.contributor, record_id).files == () and on_disk(desk) == []


@pytest.mark.parametrize("name", ["../../x", "/etc/passwd", "a\x1b[2J\nb", "..", "-rf"])
def test_a_name_stays_a_label(desk, tmp_path, name):
    record_id = desk.draft(files=[carried(name)])
    assert [file.name for file in records.show(desk.contributor, record_id).files] == [name]
    target = server_paths.download_target(desk.contributor, tmp_path, name)
    assert target.resolve().parent == tmp_path.resolve() and target.name.isprintable() and target.name[0] not in ".-"


def test_a_download_checks_its_checksum_and_never_overwrites_unasked(desk, tmp_path):
    record_id, target = desk.draft(files=[carried("a", "original")]), tmp_path / "copy"
    target.write_text("mine")
    with pytest.raises(Refused, match="exists already"), server_paths.local_output(desk.contributor, target):
        pass
    desk.opened.blobs.path(hashlib.sha256(b"original").hexdigest()).write_text("0riginal")
    with (
        pytest.raises(Unavailable, match="checksum"),
        server_paths.local_output(desk.contributor, target, overwrite=True) as out,
    ):
        files.download(desk.contributor, record_id, "a", out)
    assert target.read_text() == "mine" and not list(tmp_path.glob(".*"))


def test_over_ssh_no_path_is_opened(desk, tmp_path):
    session = Session(desk.opened, "admin", restricted=True)
    with pytest.raises(Refused, match="no path"):
        server_paths.local_file(session, desk.folder / "desk.toml")
    with pytest.raises(Refused, match="no path"), server_paths.local_output(session, tmp_path / "x"):
        pass


def test_the_bytes_of_a_draft_go_with_their_last_holder(desk):
    one, other = desk.draft(files=[carried()]), desk.draft(files=[carried()])
    files.detach(desk.contributor, one, "paper.pdf")
    assert files.download(desk.contributor, other, "paper.pdf", io.BytesIO()).size
    edit.discard(desk.contributor, other)
    assert on_disk(desk) == []


def test_after_a_destruction_the_bytes_are_gone_unless_another_record_holds_them(desk):
    record_id = desk.live(files=[carried("old", "only in version 1"), carried("shared", "shared")])
    edit.revise(desk.coordinator, record_id)
    files.detach(desk.coordinator, record_id, "old")
    commit.commit(desk.coordinator, record_id)
    desk.live("Peat", files=[carried("mine", "shared")])
    delete_and_archive.destruct(desk.admin, delete_and_archive.approve_destruction(desk.admin, record_id).id)
    assert on_disk(desk) == [b"shared"]
    shown = records.show(desk.guest, record_id, number=1)
    assert (shown.files, shown.notice) == ((), "The files of this record have been destroyed.") and shown.title


def test_maintain_removes_only_files_that_nothing_holds(desk):
    desk.draft(files=[carried("kept", "kept")])
    blobs = desk.opened.blobs
    abandoned, arriving = (blobs.stage(io.BytesIO(text), 99, lambda done: None) for text in (b"abandoned", b"arriving"))
    blobs.keep(abandoned)
    os.utime(blobs.staging / abandoned.name, (0, 0))
    assert maintain.maintain(desk.admin).files_removed == 2
    assert on_disk(desk) == [b"arriving", b"kept"] and (blobs.staging / arriving.name).exists()
