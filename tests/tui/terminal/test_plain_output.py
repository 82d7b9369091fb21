"""EDITDESK_PLAIN_OUTPUT, in a real terminal."""

import sys
from typing import NamedTuple

import pytest

from editdesk.tui.terminal.screen_diff import DiffingDriver, chosen_driver
from tests.terminal import Terminal

# The product, with a copy kept of all that Textual gives its driver. A control character is slipped into each
# "Peat" after the text has been cleaned, so that only the filter can stop it.
PROGRAM = r"""
import sys
from textual.app import App
from editdesk.cli.main import main
from editdesk.tui import styled

copy, build = open(sys.argv.pop(1), "wb", buffering=0), App._build_driver

def build_driver(app, **options):
    driver = build(app, **options)
    write = driver.write
    driver.write = lambda data: (copy.write(data.encode()), write(data))
    return driver

App._build_driver = build_driver
styled.printable = lambda text: text.replace("Peat", "\x1b]0;Peat")
sys.exit(main())
"""


class Output(NamedTuple):
    screens: list
    """Every cell with its style, after each step."""
    from_textual: bytes
    received: bytes


def browse(desk, copy, setting):
    command = [sys.executable, "-c", PROGRAM, copy, "--desk", desk.folder, "--as", "editor"]
    screens = []
    with Terminal(command, env={"EDITDESK_PLAIN_OUTPUT": setting}) as terminal:
        for keys, awaited in (("", "]0;Peat"), ("j", "Fenland"), ("?", "Help: Queue"), ("\r", "]0;Peat soils of")):
            terminal.type(keys).wait_for("All 2").wait_for(awaited)
            terminal.wait_until(lambda keys=keys: ("Help:" in terminal.text) == (keys == "?")).rest(1)
            screen = terminal.screen
            screens.append([[screen.buffer[y][x] for x in range(screen.columns)] for y in range(screen.lines)])
        return Output(screens, copy.read_bytes(), terminal.received.replace(b"\r\n", b"\n"))


def test_plain_output_is_textuals_own_and_shows_the_same_screens(desk, tmp_path):
    desk.submitted("Soil carbon under hedgerows")
    desk.submitted("Peat soils of the fens", publisher="Fenland Press")
    plain, diffed = browse(desk, tmp_path / "plain", "1"), browse(desk, tmp_path / "diffed", "")
    assert plain.screens == diffed.screens
    assert plain.received == plain.from_textual
    assert len(diffed.received) < len(diffed.from_textual)
    assert b"\x1b]0;" not in plain.received + diffed.received


@pytest.mark.parametrize(
    ("setting", "driver"), [(None, DiffingDriver), ("", DiffingDriver), ("0", DiffingDriver), ("1", None), ("no", None)]
)
def test_anything_but_empty_or_0_turns_the_rewriting_off(monkeypatch, setting, driver):
    monkeypatch.delenv("EDITDESK_PLAIN_OUTPUT", raising=False)
    if setting is not None:
        monkeypatch.setenv("EDITDESK_PLAIN_OUTPUT", setting)
    assert chosen_driver() is driver
