"""Logins over SSH."""

import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.file_io import short_text
from editdesk.cli.output import Answer
from editdesk.cli.parameters import PathOrDash
from editdesk.cli.screens import has_terminal, show_screens
from editdesk.cli.shared_answers import listed
from editdesk.model.errors import BadInput
from editdesk.model.progress import OnProgress
from editdesk.model.results.json_shapes import authorized_keys_json, key_json

if TYPE_CHECKING:
    from editdesk.desk.core.session import Session

section = Group("Shared servers")
ssh = section.subgroup("ssh", "Let adders in through OpenSSH.")


@ssh.add(gives="key", over_ssh=True)
@click.argument("name")
@click.argument("path", type=PathOrDash(), metavar="FILE")
def add_key(call: Call, name: str, path: str) -> Answer:
    """Add a public key to your account or, as an admin, to any."""
    from editdesk.desk.accounts import ssh_keys

    key = ssh_keys.add_key(call.session, name, short_text(call, path))
    return Answer(key_json(key), [f"Added the key {key.fingerprint} for {name}."])


@ssh.add(gives="key", over_ssh=True)
@click.argument("name")
@click.argument("fingerprint", required=False)
def remove_key(call: Call, name: str, fingerprint: str | None) -> Answer:
    """Remove a key.

    The fingerprint is needed only if the adder has several.
    """
    from editdesk.desk.accounts import ssh_keys

    key = ssh_keys.remove_key(call.session, name, fingerprint)
    return Answer(key_json(key), [f"Removed the key {key.fingerprint} of {name}."])


@ssh.add("keys", gives="[key]", over_ssh=True)
@click.argument("name")
def list_keys(call: Call, name: str) -> Answer:
    """List an adder's keys."""
    from editdesk.desk.accounts import ssh_keys

    headings, empty = ("Fingerprint", "Type", "Comment"), f"{name} has no key."
    return listed(
        ssh_keys.keys_of(call.session, name), key_json, headings, lambda key: [*key_json(key).values()], empty
    )


@ssh.add(gives="{lines: [text], path}")
@click.option("--write", is_flag=True, help="Write them into this account's authorized_keys file instead.")
def authorized_keys(call: Call, write: bool) -> Answer:
    """Print a line for each key, for sshd's AuthorizedKeysCommand."""
    from editdesk.desk.admin import ssh_logins

    lines = ssh_logins.authorized_keys(call.session, _program()).splitlines()
    path = ssh_logins.write_authorized_keys(call.session, _program(), None) if write else None
    return Answer(authorized_keys_json(lines, path), [f"Wrote {path}."] if path else lines)


@ssh.add(gives="that of the command that it runs")
@click.argument("name")
@click.argument("words", nargs=-1, type=click.UNPROCESSED, metavar="[-- WORDS]")
def serve(call: Call, name: str, words: Sequence[str]) -> Answer:
    """Be the forced command of an adder's key.

    This runs WORDS or the command in SSH_ORIGINAL_COMMAND as that adder, or with neither opens the screens. There is
    no shell, no --as, no --desk, and no path but -. The NAME guest lets in a member of the public.
    """

    def open_session(on_progress: OnProgress) -> "Session":
        from editdesk.desk.admin import ssh_logins

        return ssh_logins.ssh_session(call.folder, name, on_progress)

    try:
        asked = list(words) or shlex.split(os.environ.get("SSH_ORIGINAL_COMMAND", ""))
    except ValueError as error:
        raise BadInput(f"The command cannot be split into words ({str(error).lower()}); check its quotes.") from None
    if asked[:1] == ["editdesk"]:
        del asked[0]
    call.output.as_json |= "--json" in asked
    if not asked and has_terminal():
        raise click.exceptions.Exit(show_screens(call, open_session))
    call.session = open_session(call.on_opening)
    raise click.exceptions.Exit(call.execute(asked, Call(served=call.session, output=call.output)))


def _program() -> list[str]:
    """The absolute command that starts this installation."""
    script = Path(sys.argv[0])
    # -P keeps the working directory off the import path.
    return [str(script.absolute())] if script.name == "editdesk" else [sys.executable, "-P", "-m", "editdesk"]
