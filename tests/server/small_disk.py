"""A real file system of the test's own, to fill up or make read-only. Only a forked process sees it."""

import ctypes
import errno
import itertools
import os
import shutil
import subprocess
import traceback
from pathlib import Path

import pytest

from tests.server.helpers import FORKS

_NEW_USER_AND_MOUNT_NAMESPACES = 0x10020000
_UNAVAILABLE = "unavailable"


class SmallDisk:
    def __init__(self, folder):
        self.folder, self._ballast = folder, folder / "ballast"
        folder.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=24m,nr_inodes=200", "none", folder], check=True)
        self._ballast.mkdir()

    def fill(self, leaving=0):
        with (self._ballast / "bytes").open("ab", buffering=0) as ballast, pytest.raises(OSError) as full:
            while True:
                ballast.write(bytes(1 << 16))
        assert full.value.errno == errno.ENOSPC
        os.truncate(ballast.name, Path(ballast.name).stat().st_size - leaving)

    def use_up_inodes(self):
        with pytest.raises(OSError, match="No space"):
            for number in itertools.count():
                (self._ballast / str(number)).touch()

    def make_read_only(self):
        self._remount("ro")

    def recover(self):
        self._remount("rw")
        shutil.rmtree(self._ballast)

    def _remount(self, mode):
        subprocess.run(["mount", "-o", f"remount,bind,{mode}", self.folder], check=True)


def with_small_disk(folder, check):
    """Runs `check(disk)`, and fails as it does. Close the desk first."""
    outcomes = FORKS.SimpleQueue()

    def apart():
        try:
            outcomes.put(check(SmallDisk(folder)) if _leave_the_systems_mounts() else _UNAVAILABLE)
        except BaseException:
            outcomes.put(traceback.format_exc()[-6000:])

    process = FORKS.Process(target=apart)
    process.start()
    process.join()
    assert not outcomes.empty(), f"the process ended with {process.exitcode}"
    if (outcome := outcomes.get()) == _UNAVAILABLE:
        pytest.skip("needs Linux's user namespaces, to mount a file system")
    if outcome:
        pytest.fail(outcome, pytrace=False)


def _leave_the_systems_mounts():
    """As `unshare -rm` does."""
    maps = {"setgroups": "deny", "uid_map": f"0 {os.getuid()} 1", "gid_map": f"0 {os.getgid()} 1"}
    try:
        if ctypes.CDLL(None).unshare(_NEW_USER_AND_MOUNT_NAMESPACES):
            return False
        for name, line in maps.items():
            Path("/proc/self", name).write_text(line)
    except (AttributeError, OSError):
        return False
    return True
