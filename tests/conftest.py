import gc
import os
import signal
from pathlib import Path

import pytest

from editdesk.model import record_ids
from tests.support import POSTGRES, Databases, StaffedDesk, copy_desk, make_staffed_desk, seeded_hex

pytest_plugins = ["tests.shared_work"]

# Each of these would change what the screens draw, which desk a command opens, or what it sends.
for name in ("NO_COLOR", "TEXTUAL_THEME", "EDITDESK_DESK", "EDITDESK_DATACITE_PASSWORD", "EDITDESK_MAIL_PASSWORD"):
    os.environ.pop(name, None)
# A shell starts a background job with ctrl+c ignored, and the programs that the tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Statements and screens are many small objects, slow to search for garbage as often as Python would.
gc.set_threshold(5000, 10, 100)
MEMORY_DISK, ROOM_NEEDED = Path("/dev/shm"), 1 << 30


def pytest_configure():
    """Keep the tests' folders in memory where there is room, since every change to a desk waits for the disk."""
    if os.access(MEMORY_DISK, os.W_OK):
        disk = os.statvfs(MEMORY_DISK)
        if disk.f_bavail * disk.f_frsize > ROOM_NEEDED and not disk.f_flag & os.ST_NOEXEC:
            os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", str(MEMORY_DISK))


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, to use the time in which a test waits for a terminal or a timer."""
    return (yield) + 1


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests last, so no search for garbage need go through them


def pytest_sessionfinish():
    gc.freeze()  # or pytest searches everything five times before it ends


@pytest.fixture(scope="session")
def staffed_template(tmp_path_factory):
    folder, databases = tmp_path_factory.mktemp("template") / "desk", Databases(POSTGRES)
    make_staffed_desk(folder, databases.new() if POSTGRES else "")
    yield folder
    databases.drop_all()


@pytest.fixture
def databases():
    made = Databases(POSTGRES)
    yield made
    made.drop_all()


@pytest.fixture
def seeded_ids(monkeypatch):
    monkeypatch.setattr(record_ids, "random_hex", seeded_hex(7))


@pytest.fixture
def desk(staffed_template, tmp_path, databases, seeded_ids):
    opened = StaffedDesk(copy_desk(staffed_template, tmp_path / "desk", databases))
    yield opened
    opened.close()
