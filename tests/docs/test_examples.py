"""The examples in the README and the manual.

A block whose fence reads `sh run` or `python run` is run. A page's blocks run in order, in one folder that holds
the samples (each file also gzipped), on a new desk unless the page itself runs `init`. A comment may ask for another
desk. Shell variables do not pass from one block to the next.

Of the other blocks, the commands and options must at least exist.
"""

import gzip
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from textwrap import dedent

import click
import pytest

from editdesk.cli.main import editdesk
from editdesk.desk.admin.open_desk import create_desk
from editdesk.desk.reading import listing
from editdesk.model.settings import Settings
from tests.papers import TITLE, pdf
from tests.support import StaffedDesk

ROOT = Path(__file__).parents[2]
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md")))
}
NEW_DESK = "<!-- What follows is run on a new desk. -->"
INTERPRETERS = {"sh run": ["bash", "-euo", "pipefail", "-c"], "python run": [sys.executable, "-c"]}


def blocks(text):
    return [(fence, dedent(code)) for fence, code in re.findall(r"(?ms)^ *```([^\n]*)\n(.*?)^ *```$", text)]


def runnable(text):
    return [(INTERPRETERS[fence], code) for fence, code in blocks(text) if fence.endswith(" run")]


def unknown_in(words):
    """The first command or option that does not exist."""
    command = editdesk
    while True:
        context = click.Context(command, help_option_names=["-h", "--help"])
        try:
            _, words, _ = command.make_parser(context).parse_args(words)
        except click.UsageError as error:
            return error.format_message()
        if not (words and isinstance(command, click.Group)):
            return None
        name, *words = words
        if (command := command.get_command(context, name)) is None:
            return name


def run_examples(text, tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("samples"), tmp_path / "home")
    for sample in list(folder.glob("*.*")):
        Path(f"{sample}.gz").write_bytes(gzip.compress(sample.read_bytes()))
    (folder / "paper.pdf").write_bytes(pdf([TITLE]))
    code = "".join(code for _, code in runnable(text))
    assert not re.search(r"editdesk\b.* (build|harvest) ", code), "an example that is run must not reach the network"
    if not re.search(r"editdesk\b.* init\b", code):
        create_desk(tmp_path / "desk", Settings()).close()
    environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")} | {
        "HOME": str(folder),
        "EDITDESK_DESK": str(tmp_path / "desk"),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    for interpreter, code in runnable(text):
        done = subprocess.run(
            [*interpreter, code], cwd=folder, env=environment, input="", capture_output=True, text=True
        )
        assert done.returncode == 0, f"{code}\n{done.stderr}"


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if runnable(text) and page != "moving.md"])
def test_the_examples_run_as_written(page, tmp_path):
    run_examples(PAGES[page], tmp_path)


@pytest.mark.parametrize(
    ("part", "address", "wanted", "live"),
    [
        (
            0,
            "https://eprints.example/1/",
            {
                "title": "Moss on Welsh slate roofs",
                "subject": ["Botany"],
                "collections": ["School of Biology"],
                "field_station": "Blaenau",
            },
            2,
        ),
        (
            1,
            "hdl:2345/7",
            {"title": "Chalk streams of Hampshire", "collections": ["River studies"], "catchment": "Itchen"},
            1,
        ),
    ],
)
def test_the_checklists_move_a_repository_in(part, address, wanted, live, tmp_path):
    run_examples(PAGES["moving.md"].split(NEW_DESK)[part], tmp_path)
    with closing(StaffedDesk(tmp_path / "desk")) as desk:
        (record,) = listing.search(desk.guest, address)
        assert wanted.items() <= record.values.items() and "extra" not in record.values
        assert (len(record.files), len(listing.search(desk.guest))) == (1, live)


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_name_real_commands_and_options(page):
    for line in re.findall(r"(?m)^ *(?:\$ )?editdesk ([a-z-].*)", "".join(code for _, code in blocks(PAGES[page]))):
        words = shlex.split(re.split(r" [|<>&]|\\$", line)[0], comments=True)
        # A query's exclusions look like options.
        assert unknown_in([word for word in words if not re.match(r"-\w\w", word)]) is None, line


def test_a_mistyped_example_would_be_noticed():
    assert unknown_in(["--guest", "batch", "undo", "x", "--yes"]) is None
    assert unknown_in(["batch", "redo"]) == "redo"
    assert "--dry" in unknown_in(["import", "x", "--dry"])
