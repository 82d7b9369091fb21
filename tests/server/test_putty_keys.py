"""Public keys as PuTTY saves them are taken; private keys and certificates are refused for what they are."""

import os
import subprocess
from contextlib import closing
from types import SimpleNamespace

import pytest

from editdesk.desk.accounts import ssh_keys
from editdesk.tui.app import DeskApp
from tests.cli.running import answer, run
from tests.server.programs import installed
from tests.support import public_key
from tests.tui.driver import Driver

COMMENT = 'Jörg\'s "work" laptop: C:\\keys AAAA'
BEGIN, END = "---- BEGIN SSH2 PUBLIC KEY ----", "---- END SSH2 PUBLIC KEY ----"


def puttygen(*words):
    program = installed("puttygen", "putty-tools", "EDITDESK_TEST_SSH")
    return subprocess.run([program, *words], capture_output=True, text=True, check=True).stdout


def putty_key(folder, kind="ed25519"):
    path = folder / f"{kind}.ppk"
    puttygen("-t", kind, "-C", COMMENT, "--new-passphrase", os.devnull, "-o", path)
    fingerprint = puttygen(path, "-l").split()[2]
    return SimpleNamespace(path=path, saved=puttygen(path, "-O", "public"), fingerprint=fingerprint)


def refusal(desk, text):
    result = run(desk, "ssh", "add-key", "editor", "-", input=text)
    assert (result.code, ssh_keys.keys_of(desk.admin, "editor")) == (1, [])
    return result.err


@pytest.mark.parametrize("kind", ["ed25519", "ecdsa", "rsa"])
def test_a_saved_key_is_taken_with_any_line_ends_and_given_to_sshd_as_one_line(desk, tmp_path, kind):
    key = putty_key(tmp_path, kind)
    windows = key.saved.replace("\n", "\r\n")
    for text in (key.saved, windows, key.saved.replace("\n", "\r"), f"\ufeff{windows}", windows.encode("utf-16")):
        added = answer(desk, "ssh", "add-key", "editor", "-", input=text)
        assert (added["fingerprint"], added["comment"]) == (key.fingerprint, COMMENT)
        (line,) = answer(desk, "ssh", "authorized-keys")["lines"]
        assert line.split()[-3:] == [*puttygen(key.path, "-L").split()[:2], "editor"]
        answer(desk, "ssh", "remove-key", "editor")
    answer(desk, "adders", "add", "ada", "--role", "editor", "--institution", "MAIN", "--key", "-", input=windows)
    assert [held.fingerprint for held in ssh_keys.keys_of(desk.admin, "ada")] == [key.fingerprint]


@pytest.mark.parametrize(
    ("headers", "comment"),
    [
        ("", ""),
        ("comment: no quotes\r\nx-host: desk\r\n", "no quotes"),
        ('Subject: ada\r\nComment: "on two li\\\r\nnes, \\\r\nor three"\r\n', "on two lines, or three"),
        ("x-note: goes on \\\r\nwithoutAColon\r\n", ""),
    ],
)
def test_headers_may_be_absent_unknown_or_continued(desk, headers, comment):
    body = public_key(1).split()[1]
    text = f"{BEGIN}\r\n{headers}{body[:10]}\r\n{body[10:]}\r\n{END}\r\n"
    answer(desk, "ssh", "add-key", "editor", "-", input=text)
    assert [(key.body, key.comment) for key in ssh_keys.keys_of(desk.admin, "editor")] == [(body, comment)]


def test_a_key_that_is_cut_short_doubled_or_of_another_type_is_refused(desk, tmp_path):
    saved = putty_key(tmp_path, "ecdsa").saved
    lines = saved.splitlines(keepends=True)
    for text in ("".join(lines[:-1]), "".join(lines[:-2] + lines[-1:]), f"{BEGIN}\n{END}"):
        assert "damaged or cut short" in refusal(desk, text)
    assert "Give one" in refusal(desk, saved + saved)
    assert "ssh-ed448 are not taken" in refusal(desk, putty_key(tmp_path, "ed448").saved)


def test_a_private_key_is_refused_and_not_repeated(desk, tmp_path):
    private = putty_key(tmp_path).path.read_text()
    said = refusal(desk, private)
    assert "That is a private key (.ppk)" in said
    assert not any(line.split()[-1] in said for line in private.splitlines() if len(line) > 40)


def test_certificates_are_refused_as_that(desk, tmp_path):
    keygen = installed("ssh-keygen", "openssh-client", "EDITDESK_TEST_SSH")
    for name in ("authority", "ada"):
        subprocess.run([keygen, "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name], check=True)
    subprocess.run([keygen, "-q", "-s", tmp_path / "authority", "-I", "ada", tmp_path / "ada.pub"], check=True)
    for text in (
        (tmp_path / "ada-cert.pub").read_text(),
        puttygen(tmp_path / "ada-cert.pub", "-O", "public"),
        f"cert-authority {(tmp_path / 'authority.pub').read_text()}",
        "-----BEGIN CERTIFICATE-----\nMIIB\n-----END CERTIFICATE-----\n",
    ):
        assert "Certificates and their authorities are not taken" in refusal(desk, text)


def test_the_screens_take_a_saved_key_pasted_or_typed(desk, tmp_path):
    pasted, typed = putty_key(tmp_path, "rsa"), putty_key(tmp_path)
    with closing(Driver(DeskApp(desk.editor, watching=False))) as editor:
        editor.menu("People").press("a").paste(pasted.path.read_text()).press("enter").sees("a private key (.ppk)")
        editor.press("escape", "a").paste(pasted.saved.replace("\n", "\r\n")).press("enter").sees("Added the key")
        editor.press("a")
        for line in typed.saved.splitlines():  # as from a terminal that does not mark a paste
            editor.type(line).press("enter")
    held = {(key.fingerprint, key.comment) for key in ssh_keys.keys_of(desk.admin, "editor")}
    assert held == {(pasted.fingerprint, COMMENT), (typed.fingerprint, COMMENT)}
