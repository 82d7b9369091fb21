"""docs/commands.md, with its list of commands made from the code."""

import re
from pathlib import Path

import click

from editdesk.cli.command_classes import commands_in
from editdesk.cli.help_sections import sections

PAGE = Path(__file__).parents[2] / "docs" / "commands.md"
MARK = "<!-- What follows is generated from the code by: make docs -->\n"


def page():
    """The prose above the mark is kept."""
    lines = []
    for section in sections():
        lines += ["", f"## {section.name}"]
        for words, command in commands_in(section):
            lines += ["", *_entry(" ".join(words), command)]
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "".join(f"{line}\n" for line in lines)


def _entry(name, command):
    context = click.Context(command)
    arguments = [piece for one in command.params for piece in one.get_usage_pieces(context)]
    yield f"### `{' '.join((name, *arguments))}`{' †' if command.asks else ''}"
    yield ""
    about = " ".join(command.help.split()) + ("" if command.over_ssh else " Not over SSH.")
    yield about
    yield ""
    for option in command.params:
        if isinstance(option, click.Option) and option.name not in ("json", "yes") and not option.hidden:
            value = "" if option.is_flag else " " + re.sub(r"^\[(.*)\]$", r"\1", option.make_metavar(context))
            notes = " Required." * option.required + " May be repeated." * option.multiple
            yield f"- `{', '.join(option.opts)}{value}`: {option.help}{notes}"
    yield f"- JSON: `{command.gives}`"
