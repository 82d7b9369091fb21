"""What only a real process shows."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.shell_completion import ShellComplete

from editdesk.cli.call import Call
from editdesk.cli.main import editdesk
from editdesk.desk.accounts import people
from tests.cli.running import answer

ROOT = Path(__file__).parents[2]
HEAVY = {"sqlalchemy", "sqlmodel", "sqlite3", "textual", "rich", "alembic", "httpx", "lxml"}


def python(*words, stdout=subprocess.PIPE, **variables):
    environment = os.environ | variables
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, env=environment, cwd=ROOT, stdout=stdout, stderr=subprocess.PIPE, encoding="utf-8")


def traced(*words, **variables):
    """Its standard output, and the packages that it imported."""
    done = python("-X", "importtime", "-m", "editdesk", *words, **variables)
    assert done.returncode == 0, done.stderr[-500:]
    return done.stdout, set(re.findall(r"(?m)^import time:.*\| +(\w+)", done.stderr))


def test_of_twenty_processes_that_claim_one_record_one_wins_and_the_others_are_told_who(desk):
    adders = [people.add_adder(desk.admin, f"racer{number:02}", "editor", "MAIN").name for number in range(20)]
    record_id = desk.submitted()
    race = python("-m", "tests.cli.racing", desk.folder, record_id, *adders)
    assert race.returncode == 0, race.stderr
    results = json.loads(race.stdout)
    winner = answer(desk, "show", record_id)["pending"]["owner"]
    assert results.pop(winner) == [0, ""]
    assert [(code, f"claimed by {winner}" in error) for code, error in results.values()] == [(1, True)] * 19
    assert [event["actor"] for event in answer(desk, "history", "--action", "claim")] == [winner]


def test_the_help_loads_no_database_and_no_screens():
    output, imported = traced("--help")
    assert ("send-back" in output, "click" in imported, imported & HEAVY) == (True, True, set())


def test_the_version_loads_no_database_and_no_screens():
    output, imported = traced("--version")
    assert (output.split()[0], imported & HEAVY) == ("editdesk", set())


def test_a_completion_loads_no_database_and_no_screens():
    output, imported = traced(_EDITDESK_COMPLETE="bash_complete", COMP_WORDS="editdesk rev", COMP_CWORD="1")
    assert (output.split(), imported & HEAVY) == (["plain,revise", "plain,revert", "plain,review"], set())


def test_show_loads_only_the_store_and_gives_json_in_any_locale(desk):
    record_id = desk.live("Café 泥炭")
    plain = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "EDITDESK_DESK": str(desk.folder)}
    output, imported = traced("--as", "editor", "show", record_id, "--json", **plain)
    assert json.loads(output)["metadata"]["title"] == "Café 泥炭"
    assert imported & HEAVY <= {"sqlalchemy", "sqlmodel", "sqlite3"}


def test_a_reader_that_stops_early_is_no_error_to_report(desk):
    reading, writing = os.pipe()
    os.close(reading)
    done = python("-m", "editdesk", "--desk", desk.folder, "--as", "admin", "adders", "list", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


def test_an_interrupt_that_lands_in_a_finalizer_still_stops_the_command():
    script = """if True:
        import sys, time
        from editdesk.cli import main
        from editdesk.cli.commands.reading import queue

        class Unlucky:
            def __del__(self):
                raise KeyboardInterrupt

        def work(*_, **__):
            Unlucky()
            for _ in range(1000):
                time.sleep(0.01)

        queue.callback = work
        sys.exit(main.main())
    """
    done = python("-c", script, "queue")
    assert (done.returncode, done.stderr.count("\n"), done.stderr[:11]) == (130, 1, "Interrupted")


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
def test_bash_completes_with_the_script_that_it_is_given():
    script = """
        eval "$(_EDITDESK_COMPLETE=bash_source editdesk)"
        COMP_WORDS=(editdesk export --format marc) COMP_CWORD=3
        _editdesk_completion editdesk && echo "${COMPREPLY[@]}"
    """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.stdout == "marc marcxml\n", done.stderr


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("batch un", ["unify", "undo"]),
        ("queue --l", ["--limit"]),
        ("set 3F2A publis", ["publisher=", "published_date="]),
        ("new visibility=i", ["visibility=institution"]),
        ("adders add bea --role co", ["contributor", "coordinator"]),
        ("access 3F2A --add m", ["modify:"]),
    ],
)
def test_commands_options_fields_and_values_are_completed(line, offered):
    *before, typed = line.split()
    found = ShellComplete(editdesk, {"obj": Call()}, "editdesk", "").get_completions(before, typed)
    assert [item.value for item in found] == offered
