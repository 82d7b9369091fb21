"""The account that owns the desk stays an active admin, and a desk where it is not can be mended."""

from contextlib import closing

import pytest

from editdesk.desk.accounts import people, ssh_keys
from editdesk.desk.core.desk_folder import login
from editdesk.tui.app import DeskApp
from tests.cli.running import answer, run
from tests.server.helpers import backup_of, tamper
from tests.support import public_key
from tests.tui.driver import Driver

OWNER = login()
LOCK_OUTS = {"is disabled": "active = false", "is no admin": """rights = '{"admin": false}'"""}


@pytest.fixture
def served(desk):
    people.add_adder(desk.admin, OWNER, "coordinator", "MAIN", grant=["admin"])
    ssh_keys.add_key(desk.admin, "admin", public_key(1))
    return desk


@pytest.mark.parametrize(("who", "over_ssh"), [("admin", True), ("admin", False), (OWNER, True), (None, False)])
def test_nobody_may_disable_it_or_revoke_its_admin(served, who, over_ssh):
    before = people.adders(served.admin)
    for words in (
        ("disable", OWNER),
        ("change", OWNER, "--revoke", "admin"),
        ("change", OWNER, "--grant", "admin", "--revoke", "admin", "--role", "editor"),
    ):
        result = run(served, "adders", *words, who=who, over_ssh=over_ssh)
        assert (result.code, "is the server's own account" in result.err) == (1, True)
    assert people.adders(served.admin) == before


def test_the_account_that_serves_a_login_counts_though_another_owns_the_folder(served, monkeypatch):
    monkeypatch.setattr(people, "server_account", lambda desk: "nobody")
    assert "is the server's own account" in run(served, "adders", "disable", OWNER, over_ssh=True).err


def test_any_other_change_to_it_leaves_sshd_and_cron_working(served, tmp_path):
    revoked = [f"--revoke={right}" for right in ("phase-concept", "phase-published", "commit", "delete")]
    answer(served, "adders", "change", OWNER, "--role", "student", "--institution", "EAST", *revoked)
    assert len(answer(served, "ssh", "authorized-keys", who=None)["lines"]) == 1
    for words in (["maintain"], ["audit"], ["verify"], ["backup", tmp_path / "desk.tar"]):
        answer(served, *words, who=None)
    answer(served, "adders", "disable", "admin", who=None)


def test_the_screens_refuse_it_too(served):
    with closing(Driver(DeskApp(served.admin, watching=False))) as admin:
        admin.menu("People").press("/").type(OWNER).press("enter")
        admin.press("D").sees("cannot be disabled")
        admin.press("r", *["down"] * 7, "space", "enter").sees("must stay an admin")
    assert served.session(OWNER).person().is_admin


@pytest.mark.parametrize("fault", LOCK_OUTS)
def test_a_desk_that_is_locked_out_lets_people_in_and_says_how_to_mend_it(served, fault):
    tamper(served, f"UPDATE adder SET {LOCK_OUTS[fault]} WHERE name = '{OWNER}'")
    assert len(answer(served, "ssh", "authorized-keys", who=None)["lines"]) == 1
    assert run(served, "ssh", "authorized-keys", who="editor").code == 1
    mending = f"adders change {OWNER} --enable --grant admin"
    from_cron, by_admin = run(served, "maintain", who=None), run(served, "queue", over_ssh=True)
    assert (from_cron.code, by_admin.code) == (1, 0)
    for said in (from_cron.err, by_admin.err):
        assert (f"own account {fault}" in said, mending in said, "--as admin" in said) == (True, True, True)
    assert [run(served, "search", who=other).err for other in ("editor", "guest")] == ["", ""]
    answer(served, *mending.split(), over_ssh=True)
    mended = run(served, "maintain", who=None)
    assert (mended.code, mended.err) == (0, "")


def test_a_restore_under_another_account_says_how_to_let_people_in(desk, tmp_path):
    ssh_keys.add_key(desk.admin, "admin", public_key(1))
    moved = ("--desk", tmp_path / "moved")
    result = run(desk, *moved, "restore", "-", who=None, input=backup_of(desk))
    assert (result.code, "SSH logins and cron will fail" in result.err) == (0, True)
    answer(desk, *moved, *result.err.split('"')[1].split()[1:], who=None)
    assert len(answer(desk, *moved, "ssh", "authorized-keys", who=None)["lines"]) == 1
