"""The restricted session. What OpenSSH does before it is tested with the server."""

import click
import pytest

from editdesk.cli.command_classes import Group
from editdesk.cli.main import editdesk
from editdesk.cli.output import Answer
from editdesk.cli.parameters import PathOrDash
from tests.cli.running import answer, run
from tests.cli.tour import COMMANDS, tour

CLOSED = {"demo", "serve", "init", "backup", "restore", "ssh authorized-keys", "ssh serve"}


@pytest.fixture
def later(monkeypatch):
    """A group for the commands of some later release."""
    group = Group("later")
    monkeypatch.setitem(editdesk.commands, "later", group)
    return group


def refusal(desk, *words):
    result = run(desk, *words, over_ssh=True)
    assert (result.code, result.out) == (1, ""), (words, result.err)
    return result.err


def test_only_the_servers_own_commands_are_closed(desk):
    assert {name for name, command in COMMANDS.items() if not command.over_ssh} == CLOSED
    for name in CLOSED:
        assert f"{name} cannot be run over SSH" in refusal(desk, *name.split())


def test_a_command_runs_as_the_holder_of_the_key_and_reads_standard_input(desk):
    answer(desk, "import", "-", input="title\nPeat\n", who="student", over_ssh=True)
    assert answer(desk, "queue")[0]["pending"]["owner"] == "student"
    assert answer(desk, "--guest", "queue", over_ssh=True) == []


@pytest.mark.parametrize("words", [("--as", "editor"), ("--as=editor",), ("--desk", "."), ("--guest", "--desk=.")])
def test_nobody_changes_who_they_are_or_which_desk_it_is(desk, words):
    assert "cannot be used over SSH" in refusal(desk, *words, "queue")


def test_every_command_that_takes_a_path_refuses_any_but_a_dash(desk):
    with_paths = {name for name, one in COMMANDS.items() if any(isinstance(p.type, PathOrDash) for p in one.params)}
    tried = set()
    for step in tour():
        names_a_file = any(word.endswith((".pdf", ".pub", ".gz", ".csv", ".xlsx", ".tar")) for word in step.words)
        if step.command in with_paths - CLOSED and names_a_file and "-" not in step.words:
            assert "SSH" in refusal(desk, *step.words), step.words
            tried.add(step.command)
    assert tried == with_paths - CLOSED


def test_a_command_added_later_is_closed_unless_it_opts_in(desk, later):
    later.add("ours", gives="{}")(lambda call: Answer({}))
    later.add("opened", gives="{}", over_ssh=True)(lambda call: Answer({}))
    later.add_command(click.Command("plain"))
    later.add_command(click.Group("nested"))
    for name in ("ours", "plain", "nested"):
        assert f"later {name} cannot be run over SSH" in refusal(desk, "later", name)
    assert answer(desk, "later", "ours") == answer(desk, "later", "opened", over_ssh=True) == {}


@pytest.mark.parametrize("kind", [click.Path(), click.File("w", lazy=False), type("Newer", (PathOrDash,), {})()])
def test_an_option_of_a_type_not_known_to_be_safe_is_closed_before_it_opens_anything(desk, later, tmp_path, kind):
    later.add("opened", gives="{}", over_ssh=True)(click.option("--log", type=kind)(lambda call, log: Answer({})))
    assert "--log cannot be used over SSH" in refusal(desk, "later", "opened", "--log", tmp_path / "log")
    assert not (tmp_path / "log").exists()
    assert answer(desk, "later", "opened", over_ssh=True) == {}
