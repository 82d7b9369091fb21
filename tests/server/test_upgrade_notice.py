"""What the command that upgrades a desk says."""

import subprocess
import sys
import tarfile

from tests.server.stored_desks import FORMAT_1


def test_it_says_once_where_the_backup_is_and_that_the_settings_are_as_they_were(tmp_path):
    with tarfile.open(FORMAT_1.desk) as archive:
        archive.extractall(tmp_path, filter="data")
    folder = tmp_path / "desk"
    settings = (folder / "desk.toml").read_bytes()
    command = [sys.executable, "-m", "editdesk", "--desk", folder, "--guest", "count"]
    first, second = (subprocess.run(command, capture_output=True, text=True, check=True).stderr for _ in range(2))
    assert "folder backups. desk.toml stays as it is" in first and "backup" not in second
    assert (folder / "backups" / "format-0001.tar").exists() and (folder / "desk.toml").read_bytes() == settings
