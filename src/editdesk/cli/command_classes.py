"""Our click commands: each takes --json, returns an Answer, and is closed to SSH unless it says otherwise."""

from collections.abc import Callable, Iterator
from typing import Any

import click

from editdesk.cli.call import Call
from editdesk.cli.output import Answer
from editdesk.cli.parameters import QUERY, SAFE_OVER_SSH, PathOrDash
from editdesk.model.errors import BadInput, Refused

Declare = Callable[[Callable[..., Answer]], "Command"]


class Command(click.Command):
    """A command whose function takes the Call first. `gives` describes its JSON, for docs/commands.md."""

    def __init__(self, *args: Any, gives: str, over_ssh: bool = False, asks: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.gives, self.over_ssh, self.asks = gives, over_ssh, asks
        # Taken by all, so that a script need not know which of them ask.
        self.params.append(
            click.Option(["-y", "--yes"], is_flag=True, hidden=not asks, help="Go ahead without asking.")
        )
        self.params.append(click.Option(["--json"], is_flag=True, help="Print one JSON value."))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if ctx.resilient_parsing:
            return super().parse_args(ctx, args)
        if any(parameter.type is QUERY for parameter in self.params):
            args = self._with_exclusions_as_words(ctx, args)
        _refuse_unsafe_over_ssh(self, ctx, args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        call: Call = ctx.obj
        given = dict(ctx.params)
        call.output.as_json, call.agreed = given.pop("json"), given.pop("yes")
        for parameter in self.params:
            if not isinstance(parameter.type, PathOrDash):
                _check_decodable(given.get(parameter.name or ""))
        answer = ctx.invoke(self.callback or Answer, call, **given)
        call.output.give(answer)
        if answer.failure:
            ctx.exit(1)

    def _with_exclusions_as_words(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Put the arguments after --, so that click does not take a query's -is:withdrawn for an option."""
        known = {name: one for one in self.get_params(ctx) if isinstance(one, click.Option) for name in one.opts}
        options: list[str] = []
        words: list[str] = []
        rest = iter(args)
        for word in rest:
            if word == "--":
                words += rest
            elif word in known and not known[word].is_flag:
                value = next(rest, None)
                if value is None:
                    return [word]  # click says that it lacks its value
                options += (word, value)
            else:
                (options if word in known or word.startswith("--") else words).append(word)
        return [*options, "--", *words]


class Group(click.Group):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "no_args_is_help": False})

    def add(self, name: str | None = None, *, gives: str, over_ssh: bool = False, asks: bool = False) -> Declare:
        def declare(function: Callable[..., Answer]) -> Command:
            named = name or function.__name__.replace("_", "-")
            command = click.command(named, Command, gives=gives, over_ssh=over_ssh, asks=asks)(function)
            self.add_command(command)
            return command

        return declare

    def subgroup(self, name: str, summary: str) -> "Group":
        group = Group(name, help=summary, subcommand_metavar="COMMAND")
        self.add_command(group)
        return group

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            _refuse_unsafe_over_ssh(self, ctx, args)
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if ctx.obj.over_ssh and not _open_over_ssh(command):
            words = " ".join((*ctx.command_path.split()[1:], args[0]))
            raise Refused(f"{words} cannot be run over SSH; ask whoever runs the server.")
        return name, command, rest


def commands_in(group: click.Group, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Command]]:
    """Every command at any depth, with the words that name it."""
    context = click.Context(group)
    for name in group.list_commands(context):
        found: Any = group.get_command(context, name)
        if isinstance(found, click.Group):
            yield from commands_in(found, (*path, name))
        else:
            yield (*path, name), found


def _open_over_ssh(command: click.Command | None) -> bool:
    """A plain click group is closed, since it would not check its commands."""
    return isinstance(command, Group) or (isinstance(command, Command) and command.over_ssh)


def _check_decodable(value: object) -> None:
    if isinstance(value, tuple | list):
        for part in value:
            _check_decodable(part)
    elif isinstance(value, str) and any("\ud800" <= character <= "\udfff" for character in value):
        raise BadInput(f'"{value[:60]}" is not valid text; set your terminal and locale to UTF-8.')


def _refuse_unsafe_over_ssh(command: click.Command, context: click.Context, args: list[str]) -> None:
    """Runs before click converts any value, since a type may open a file to do that."""
    if not context.obj.over_ssh:
        return
    for parameter in command.make_parser(context).parse_args(list(args))[2]:
        if type(parameter.type) not in SAFE_OVER_SSH:
            raise Refused(f"{max(parameter.opts, key=len)} cannot be used over SSH; leave it out.")
