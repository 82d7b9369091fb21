"""The types of options and arguments, and those that several commands share."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

import click

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN, Fields

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

STANDARD_STREAM = "-"
Pairs = Sequence[tuple[str, str]]


class Text(click.types.StringParamType):
    """Any text. `offered` is only for shell completion: the desk checks the value."""

    def __init__(self, offered: Iterable[str] = ()) -> None:
        self.offered = tuple(map(str, offered))

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> "list[CompletionItem]":
        from click.shell_completion import CompletionItem

        return [CompletionItem(word) for word in self.offered if word.startswith(incomplete)]


class Pair(Text):
    """NAME=VALUE."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        name, equals, text = value.partition("=")
        if not (name and equals):
            self.fail(f'"{value}" needs a name, an equals sign and a value, in quotes if it has spaces', param, ctx)
        return name.strip(), text


class Day(Text):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from editdesk.model.metadata.dates import read_date

        read = read_date(value)
        if not (read.iso and read.exact and read.iso.count("-") == 2):
            raise BadInput(f'"{value}" is not one day that exists; write it as 2030-05-03.')
        return date.fromisoformat(read.iso)


class PathOrDash(Text):
    """A path, or "-". It stays text, for `file_io` to open."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not value or "\0" in value:
            self.fail("that is not a path", param, ctx)
        if ctx and ctx.obj.over_ssh and value != STANDARD_STREAM:
            from editdesk.desk.core.server_paths import check_paths_allowed

            check_paths_allowed(ctx.obj.session)
        return value

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> "list[CompletionItem]":
        return click.Path().shell_complete(ctx, param, incomplete)


class Privileged(Text):
    """Text that only someone with a shell on the server may give."""


SAFE_OVER_SSH = frozenset(
    {type(click.STRING), type(click.BOOL), type(click.INT), click.IntRange, click.Choice, Text, Pair, Day, PathOrDash}
)
"""Exactly these, and not their subclasses. None of them opens a file, runs a program or changes who is acting."""

QUERY = Text()
# The shell completes the built-in fields only, since opening the desk would slow every Tab.
FIELD = Text(BUILT_IN)
_WITH_CHOICES = ("work_type", "visibility", "publication_status")
ENTRY = Pair(
    [f"{name}=" for name in BUILT_IN] + [f"{n}={choice}" for n in _WITH_CHOICES for choice in BUILT_IN[n].choices]
)

Decorator = Callable[[Callable[..., Any]], Any]

record_argument = click.argument("record_id", metavar="ID")
query_words = click.argument("query", type=QUERY, nargs=-1, metavar="[QUERY]")
entries_argument = click.argument("entries", type=ENTRY, nargs=-1, required=True, metavar="FIELD=VALUE...")
pending_option = click.option("--pending", is_flag=True, help="Take the pending copy.")
kind_option = click.option("--kind", metavar="KIND", help="The possible pairs of one kind, from duplicate-kinds.")
dry_run_option = click.option("--dry-run", is_flag=True, help="Show what would happen, and change nothing.")
with_embargoed_option = click.option(
    "--with-embargoed", is_flag=True, help="Take in the embargoed matches that you are entitled to find."
)
not_duplicate_option = click.option("--not-duplicate", is_flag=True, help="Say that it differs from its duplicates.")


def note_option(about: str, required: bool = True) -> Decorator:
    return click.option("--note", required=required, metavar="TEXT", help=about)


def version_option(about: str = "Take this version, not the current one.", required: bool = False) -> Decorator:
    return click.option("--version", "number", type=int, required=required, metavar="N", help=about)


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def at_most_one(**given: object) -> None:
    """Refuse options that exclude each other. The keywords are their names."""
    if len(chosen := [name for name, value in given.items() if value is not None and value is not False]) > 1:
        raise click.UsageError(f"Give --{chosen[0]} or --{chosen[1]}, not both.")


def check_one_standard_input(paths: Sequence[str | None]) -> None:
    if paths.count(STANDARD_STREAM) > 1:
        raise click.UsageError("Standard input can be read only once.")


def entries_of(fields: Fields, pairs: Pairs) -> dict[str, str]:
    return keyed(pairs, lambda name: fields.named(name).repeats)


def keyed(pairs: Pairs, repeats: Callable[[str], bool] = lambda name: False) -> dict[str, str]:
    """Name to text. The values given for a name that repeats are joined."""
    entries: dict[str, str] = {}
    for name, text in pairs:
        if name in entries and not repeats(name):
            raise click.UsageError(f"{name} is given twice, and holds one value.")
        entries[name] = f"{entries[name]}; {text}" if name in entries else text
    return entries
