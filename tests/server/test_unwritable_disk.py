"""On a full or read-only disk a desk can be read and backed up, and a change is refused with the true cause."""

import shutil
from contextlib import closing

import pytest

import editdesk
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing
from editdesk.desk.workflow import review
from editdesk.model.errors import Unavailable
from editdesk.tui.app import DeskApp
from tests.cli.running import answer, run
from tests.server.helpers import FORKS, problems, restored, rows_of, sheet_of
from tests.server.small_disk import SmallDisk, with_small_disk
from tests.support import POSTGRES, StaffedDesk, carried
from tests.tui.driver import Driver

WAYS = {
    "full": (SmallDisk.fill, "disk is full"),
    "out of inodes": (SmallDisk.use_up_inodes, "disk is full"),
    "read-only": (SmallDisk.make_read_only, "file system is read-only"),
}
CLOSED, KILLED, NO_INDEX = "closed", "with changes only in the log", "with a log but not its index"
STATES = [(way, CLOSED) for way in WAYS]
if not POSTGRES:
    STATES += [("full", KILLED), ("read-only", KILLED), ("full", NO_INDEX), ("read-only", NO_INDEX)]
TWIN = {"creators": "Osei, Ama", "published_date": "2019"}
only_sqlite = pytest.mark.skipif(bool(POSTGRES), reason="PostgreSQL's data is not on the desk's disk")


@pytest.fixture
def stocked(desk):
    """It has a file, a notice, and duplicates that nobody has looked for."""
    desk.record_id = desk.live("Soil carbon under 100% of O'Neill's hedgerows", files=[carried()], **TWIN)
    desk.submitted("Soil carbon under 100% of O'Neill's hedgerows", **TWIN)
    review.send_back(desk.admin, review.claim(desk.admin, desk.submitted("Peat soils")).id, "Add the pages.")
    return desk


@pytest.fixture
def on_disk(stocked, tmp_path):
    """`on_disk(check, way, state)` calls `check(desk, disk)` with a copy of the desk on such a disk."""

    def running(check, way, state=CLOSED):
        if state == CLOSED:
            stocked.close()
        left_out = ["desk.db-shm"] if state == NO_INDEX else []
        copy = shutil.copytree(stocked.folder, tmp_path / "copy", ignore=shutil.ignore_patterns(*left_out))
        assert state == CLOSED or (copy / "desk.db-wal").stat().st_size
        stocked.close()

        def spoiling(disk):
            folder = shutil.copytree(copy, disk.folder / "desk")
            WAYS[way][0](disk)
            with closing(StaffedDesk(folder)) as desk:
                check(desk, disk)

        with_small_disk(tmp_path / "disk", spoiling)

    return running


@pytest.mark.parametrize(("way", "state"), STATES)
def test_every_read_and_a_backup_give_all_that_was_stored(stocked, on_disk, tmp_path, way, state):
    record_id = stocked.record_id
    reads = [
        *(["search", "hedge"], ["queue"], ["show", record_id], ["history"], ["versions", record_id], ["issues"]),
        *(["download", record_id, "paper.pdf", "-o", "-"], ["export", "--format", "ris"], ["report"], ["verify"]),
        *(["adders", "list"], ["ssh", "authorized-keys"], ["inbox"]),
    ]
    expected, rows = [answer(stocked, *words) for words in reads], rows_of(stocked)

    def check(desk, disk):
        assert [answer(desk, *words) for words in reads] == expected
        assert len(answer(desk, "duplicates")) == len(answer(desk, "duplicates", "hedgerows")) == 1
        assert answer(desk, "duplicates", "peat") == []
        with editdesk.Desk(desk.folder, adder="admin") as opened:
            assert len(list(opened.search("hedgerows"))) == 1
            assert len(list(opened.duplicates())) == 1
        assert answer(desk, "backup", tmp_path / "desk.tar")["files"] == 1

    on_disk(check, way, state)
    with restored((tmp_path / "desk.tar").read_bytes(), tmp_path / "restored") as copy:
        assert rows_of(copy) | {"pair": None} == rows | {"pair": None}
        assert problems(copy) == []


@pytest.mark.parametrize(("way", "state"), STATES)
def test_a_change_is_refused_with_the_cause_and_works_once_the_disk_does(stocked, on_disk, way, state):
    draft = stocked.draft("Bogs")
    rows = rows_of(stocked)
    changes = [["attach", draft, "-", "--name", "a.txt"], *([] if POSTGRES else [["set", draft, "volume=2"]])]

    def check(desk, disk):
        for words in changes:
            result = run(desk, *words, who="contributor", input="peat")
            assert (result.code, result.err.count("\n")) == (1, 1)
            assert f"{WAYS[way][1]}, so nothing was changed; " in result.err
        assert rows_of(desk) == rows
        disk.recover()
        desk.draft("Fens")  # by a program that has been open all along
        assert len(listing.queue_ids(desk.contributor)) == 4
        assert problems(desk) == []

    on_disk(check, way, state)


@pytest.mark.parametrize("way", WAYS)
def test_the_screens_can_be_read(on_disk, way):
    def check(desk, disk):
        with closing(Driver(DeskApp(desk.contributor, watching=False))) as person:
            person.menu("Inbox").sees("Add the pages.").does_not_see("did not work")
            person.menu("Duplicates").sees("Pairs 1", "Soil carbon")
            person.menu("Catalogue").press("enter").sees("Osei").press("escape")
            assert person.message == ""

    on_disk(check, way)


@only_sqlite
@pytest.mark.parametrize("state", [CLOSED, KILLED, NO_INDEX])
def test_many_can_read_a_full_disk_at_once(on_disk, state):
    def check(desk, disk):
        def reading():
            for _ in range(40):
                assert len(listing.search(desk.admin, "hedgerows")) == 1

        readers = [FORKS.Process(target=reading) for _ in range(4)]
        for step in ("start", "join"):
            for reader in readers:
                getattr(reader, step)()
        assert [reader.exitcode for reader in readers] == [0] * 4

    on_disk(check, "full", state)


@only_sqlite
def test_a_read_that_a_writer_overtakes_is_not_trusted(on_disk):
    def check(desk, disk):
        with pytest.raises(Unavailable, match="changed while it was being read; try again"), desk.admin.reading():
            disk.recover()
            assert run(desk, "new", "title=Fens").code == 0

    on_disk(check, "read-only")


@only_sqlite
def test_a_desk_that_an_import_has_filled_can_be_read_and_backed_up(desk, tmp_path):
    desk.close()

    def check(disk):
        folder = shutil.copytree(desk.folder, disk.folder / "desk")
        disk.fill(leaving=1_500_000)
        with closing(StaffedDesk(folder)) as filling:
            for number in range(100):
                try:
                    from_files.import_files(filling.editor, [sheet_of(100, number)])
                except Unavailable as error:
                    assert "The disk is full" in str(error)
                    break
            stored = len(listing.queue_ids(filling.editor))
        assert 0 < stored < 10_000
        disk.fill()
        assert answer(filling, "backup", tmp_path / "desk.tar")["records"] == stored
        assert answer(filling, "verify") == {"problems": []}

    with_small_disk(tmp_path / "disk", check)
