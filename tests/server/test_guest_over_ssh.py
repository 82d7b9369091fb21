import json
import shlex
import sys

import pytest

from editdesk.desk.accounts import ssh_keys
from tests.cli.running import run
from tests.server.sshd import running_sshd
from tests.support import carried
from tests.terminal import Terminal


@pytest.fixture
def server(desk, tmp_path, monkeypatch):
    """With the line that the manual gives for a public terminal, which writing the adders' lines must keep."""
    with running_sshd(tmp_path / "home") as server:
        forced = shlex.join([sys.executable, "-m", "editdesk", "--desk", str(desk.folder), "ssh", "serve", "guest"])
        (server.home / ".ssh").mkdir()
        line = f'restrict,pty,command="{forced}" {server.new_key("terminal")}'
        (server.home / ".ssh" / "authorized_keys").write_text(line)
        ssh_keys.add_key(desk.admin, "editor", server.new_key("editor"))
        monkeypatch.setenv("HOME", str(server.home))
        assert run(desk, "ssh", "authorized-keys", "--write").code == 0
        yield server


def test_a_guest_runs_commands_as_the_public_and_names_no_path(desk, server, tmp_path):
    public = desk.live("Alder carr", files=[carried("notes.txt", "Wet")])
    desk.live("Birch wood", by="admin", visibility="restricted")
    assert [one["id"] for one in json.loads(server.run("terminal", "search --json").stdout)] == [public]
    for command, cause in {
        f"download {public} notes.txt -o {tmp_path}/written": "SSH",
        "editdesk --as admin search": "--as cannot be used over SSH",
        "ssh serve admin": "cannot be run over SSH",
        "new title=Peat": "account",
    }.items():
        refused = server.run("terminal", command)
        assert (refused.returncode, refused.stdout, cause in refused.stderr) == (1, "", True), refused.stderr
    assert not (tmp_path / "written").exists()


def test_a_guest_gets_the_catalogue_and_cannot_export_to_the_server(desk, server):
    desk.live("Alder carr")
    with Terminal(server.ssh("terminal")) as screens:
        screens.wait_for("Alder carr").wait_for("/records/").press(":").type("Export").press("enter")
        screens.wait_for("BibTeX").press("enter").wait_for("Over SSH no file can be written on the server.")
