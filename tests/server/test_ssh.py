import json
import shlex
import signal
import time
from contextlib import closing

import pytest

from editdesk.desk.accounts import people, ssh_keys
from editdesk.desk.admin import ssh_logins
from editdesk.desk.reading import records
from editdesk.model.errors import BadInput, Refused
from tests.cli.running import run
from tests.server.helpers import tamper
from tests.server.sshd import processes_serving, running_sshd
from tests.support import StaffedDesk, public_key
from tests.terminal import PATIENCE_SECONDS, Terminal

PROGRAM = ["/opt/editdesk/bin/editdesk"]
RIS = "TY  - JOUR\nTI  - Torfböden 泥炭\nER  - \n"


@pytest.fixture
def served(desk, tmp_path, monkeypatch):
    """The desk, in a folder whose name must be quoted for sshd and the shell, and a server for its two editors."""
    desk.close()
    folder = desk.folder.rename(tmp_path / """the "library's" $HOME\\" desk""")
    with closing(StaffedDesk(folder)) as moved, running_sshd(tmp_path / "home") as server:
        for name in ("editor", "editor2"):
            ssh_keys.add_key(moved.admin, name, server.new_key(name))
        monkeypatch.setenv("HOME", str(server.home))
        assert run(moved, "ssh", "authorized-keys", "--write").code == 0
        yield moved, server


def test_two_editors_work_at_once_and_a_cut_connection_loses_no_text(served):
    desk, server = served
    hedgerows, _ = desk.submitted("Hedgerows"), desk.submitted("Peat soils")
    with Terminal(server.ssh("editor")) as first, Terminal(server.ssh("editor2")) as second:
        first.wait_for("editor · Assistant Editor").wait_for("To review 2")
        second.wait_for("editor2 · Assistant Editor").wait_for("To review 2").press("j", "c").wait_for("Mine 1")
        first.wait_for("To review 1").press("e").wait_for("claimed by you")
        second.wait_for("To review 0").press("]", "]", "]").wait_for("claimed by editor ")

        first.type(" and ditch").wait_for("Hedgerows and ditch")
        assert len(processes_serving(desk.folder, "editor")) == 1
        first.kill(signal.SIGKILL)  # the client, which says no goodbye
        deadline = time.monotonic() + PATIENCE_SECONDS
        while processes_serving(desk.folder, "editor"):
            assert time.monotonic() < deadline
            time.sleep(0.05)

        with Terminal(server.ssh("editor")) as again:
            again.wait_for("Unsaved text").press("enter").wait_for("claimed by you").wait_for("Hedgerows and ditch")
            again.type("es").press("ctrl+s").wait_for("Saved")
            second.wait_for("Hedgerows and ditches")
        assert records.show(desk.editor, hedgerows).title == "Hedgerows and ditches"

        people.disable_adder(desk.admin, "editor2")
        second.press("c").wait_for("The account editor2 is disabled")


def test_a_key_runs_one_command_as_its_holder_and_gets_no_shell(served, tmp_path):
    desk, server = served
    (record_id,) = json.loads(server.run("editor2", "import - --json", input=RIS).stdout)["records"]
    imported = records.show(desk.editor2, record_id)
    assert (imported.title, imported.pending.owner) == ("Torfböden 泥炭", "editor2")

    no_shell = server.run("editor", f"search; touch {tmp_path}/touched")
    assert (no_shell.returncode, "No such command" in no_shell.stderr) == (2, True)
    assert not (tmp_path / "touched").exists()
    no_terminal = server.run("editor")
    assert (no_terminal.returncode, "use ssh -t" in no_terminal.stderr) == (1, True)
    server.new_key("stranger")
    assert "Permission denied" in server.run("stranger", "search").stderr


def test_a_line_holds_nothing_of_a_keys_comment_and_none_is_for_a_disabled_adder(desk):
    algorithm, body, _ = public_key(1).split()
    ssh_keys.add_key(desk.admin, "editor", f'{algorithm} {body} x" command="sh" \\')
    ssh_keys.add_key(desk.admin, "student", public_key(2))
    people.disable_adder(desk.admin, "student")
    ssh_keys.add_key(desk.admin, "editor2", public_key(3))
    tamper(desk, "UPDATE ssh_key SET body = body || '\nssh-rsa AAAA' WHERE adder = 'editor2'")
    forced = shlex.join([*PROGRAM, "--desk", str(desk.folder), "ssh", "serve", "editor"])
    line = f'restrict,pty,command="{forced}" {algorithm} {body} editor\n'
    assert ssh_logins.authorized_keys(desk.admin, PROGRAM) == line
    with pytest.raises(BadInput, match="sshd cannot take"):
        ssh_logins.authorized_keys(desk.admin, ["/opt/two\nlines"])
    with pytest.raises(Refused, match="admin"):
        ssh_logins.authorized_keys(desk.coordinator, PROGRAM)


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        (f'command="sh" {public_key(1)}', "no options before"),
        (f"{public_key(1)}\n{public_key(2)}", "on one line"),
        (public_key(1)[:40], "cut short"),
        (public_key(1).replace("ssh-ed25519", "ssh-rsa"), "damaged"),
        ("-----BEGIN OPENSSH PRIVATE KEY-----\n", "That is a private key"),
    ],
)
def test_an_invalid_key_is_refused_and_makes_no_account(desk, key, cause):
    result = run(desk, "adders", "add", "bea", "--role", "editor", "--institution", "MAIN", "--key", "-", input=key)
    assert (result.code, cause in result.err) == (1, True)
    assert "bea" not in [adder.name for adder in people.adders(desk.admin)]


def test_the_written_file_follows_the_keys_and_keeps_other_lines(desk, tmp_path):
    path, others = tmp_path / "authorized_keys", f"# the administrator's\n{public_key(9)}"
    path.write_text(others)
    ssh_keys.add_key(desk.admin, "editor", public_key(1))
    ssh_logins.write_authorized_keys(desk.admin, ["/an/earlier/editdesk"], path)
    ssh_keys.remove_key(desk.admin, "editor")
    ssh_keys.add_key(desk.admin, "student", public_key(2))
    ssh_logins.write_authorized_keys(desk.admin, PROGRAM, path)
    assert path.read_text() == f"{others}\n{ssh_logins.authorized_keys(desk.admin, PROGRAM)}"
    assert path.stat().st_mode & 0o777 == 0o600


def test_only_the_desks_own_account_serves_and_only_an_active_adder(desk, monkeypatch):
    people.disable_adder(desk.admin, "student")
    for name, cause in (("nobody", "no adder"), ("student", "is disabled")):
        with pytest.raises(Refused, match=cause):
            ssh_logins.ssh_session(desk.folder, name)
    monkeypatch.setattr("os.getuid", lambda: desk.folder.stat().st_uid + 1)
    with pytest.raises(Refused, match="owns the desk's folder"):
        ssh_logins.ssh_session(desk.folder, "admin")
