"""The `editdesk` program: its own options, and the one place where every failure becomes a sentence."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from editdesk.cli.call import Call
from editdesk.cli.help_sections import Root
from editdesk.cli.parameters import Privileged
from editdesk.model.errors import DeskError

PROGRAM = "editdesk"
COMPLETION_VARIABLE = "_EDITDESK_COMPLETE"
DONE, REFUSED, WRONG_USAGE, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 130, 141


@click.group(
    PROGRAM,
    cls=Root,
    invoke_without_command=True,
    subcommand_metavar="[COMMAND]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.option("--desk", "folder", type=click.Path(readable=False), metavar="DIR", help="The desk's folder.")
@click.option("--as", "acting_as", type=Privileged(), metavar="NAME", help="Act as this adder (the desk's owner only).")
@click.option("--guest", is_flag=True, help="Act as a member of the public.")
@click.version_option(package_name=PROGRAM, message="%(prog)s %(version)s", help="Show the release and exit.")
@click.pass_context
def editdesk(context: click.Context, folder: str | None, acting_as: str | None, guest: bool) -> None:
    """An editorial desk for a library or repository catalogue.

    With no command, the screens open. Try them on a sample desk with: editdesk demo

    Below, an adder is anyone with an account. A pending copy is a record, or a change to one, that is not yet live.
    """
    if guest and acting_as is not None:
        raise click.UsageError("Give --as or --guest, not both.")
    if folder == "":  # an unset shell variable must not lead to some other desk
        raise click.UsageError("The folder after --desk is empty.")
    call: Call = context.obj
    call.acting_as, call.guest = acting_as, guest
    if folder:
        call.given_folder = Path(folder)
    if context.invoked_subcommand is None:
        from editdesk.cli.screens import open_screens

        context.exit(open_screens(call))


def main() -> int:
    # Starting up makes many lasting objects and little garbage, and so does exiting.
    gc.set_threshold(400_000)
    _prepare_streams()
    sys.unraisablehook = _interrupt_again
    words = sys.argv[1:]
    # Completion needs an empty command line, so a forced SSH command can never be turned into a completion.
    if not words and (instruction := os.environ.get(COMPLETION_VARIABLE)):
        return _complete(instruction)
    call = Call()
    try:
        status = execute(words, call)
    except Exception as fault:
        status = _fail(call, f"editdesk stopped on a fault of its own ({_whereabouts(fault)}); please report it.")
    _drop_unwritten_output()
    gc.freeze()
    return status


def execute(words: Sequence[str], call: Call) -> int:
    """Run one command line, and return the exit status."""
    call.output.as_json = "--json" in words  # until the words are parsed, which may fail
    call.execute = execute
    try:
        try:
            with editdesk.make_context(PROGRAM, list(words), obj=call) as context:
                editdesk.invoke(context)
        finally:
            call.close()
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.UsageError as error:
        return _fail(call, _usage_sentence(error), WRONG_USAGE)
    except DeskError as refusal:
        return _fail(call, str(refusal))
    except (KeyboardInterrupt, click.Abort) as stop:
        sentence = _with_notes("Interrupted; each record is whole, and history shows what was done.", stop)
        return _fail(call, sentence, INTERRUPTED)
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError as error:
        sentence = f"Could not use {error.filename or 'the input or output'}: {error.strerror or error}."
        return _fail(call, _with_notes(sentence, error))
    except MemoryError as error:
        return _fail(call, _with_notes("The machine ran out of memory; try again with less at a time.", error))
    return DONE


def _with_notes(sentence: str, stop: BaseException) -> str:
    """Add the exception's notes, in which long work says how far it got."""
    return " ".join([sentence, *getattr(stop, "__notes__", ())])


def _fail(call: Call, sentence: str, status: int = REFUSED) -> int:
    with suppress(OSError, KeyboardInterrupt):
        call.output.refuse(sentence)
    return status


def _usage_sentence(error: click.UsageError) -> str:
    path = error.ctx.command_path if error.ctx else PROGRAM
    if isinstance(error, click.NoSuchOption) and error.option_name in ("--desk", "--as", "--guest"):
        return f"{error.option_name} goes before the command, straight after {PROGRAM}."
    if isinstance(error, click.NoSuchOption) and error.option_name in ("--json", "--yes"):
        return f"{error.option_name} goes after the command, at the end."
    message = error.format_message()
    return message if message.endswith(("?", "?)")) else f"{message.rstrip('.')}; see {path} --help."


def _whereabouts(fault: Exception) -> str:
    """The exception's type, module and line. Its message is left out, since it may quote a record."""
    from traceback import walk_tb

    places = [(frame.f_globals.get("__name__", ""), line) for frame, line in walk_tb(fault.__traceback__)]
    module, line = [place for place in places if place[0].startswith(f"{PROGRAM}.")][-1]
    return f"{type(fault).__name__} in {module}, line {line}"


def _complete(instruction: str) -> int:
    from click.shell_completion import shell_complete

    try:
        return shell_complete(editdesk, {"obj": Call()}, PROGRAM, COMPLETION_VARIABLE, instruction)
    except (KeyError, ValueError):  # the shell's other variables are missing
        return WRONG_USAGE


def _interrupt_again(unraisable: "sys.UnraisableHookArgs") -> None:
    """Repeat a Ctrl-C that landed in a finalizer, where Python drops it. Long work runs many finalizers."""
    if unraisable.exc_type is KeyboardInterrupt:
        from _thread import interrupt_main
        from threading import Timer

        Timer(0.01, interrupt_main).start()
    else:
        sys.__unraisablehook__(unraisable)


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # it was closed before the start
            setattr(sys, name, Path(os.devnull).open(mode))  # noqa: SIM115
        getattr(sys, name).reconfigure(errors="replace")


def _drop_unwritten_output() -> None:
    """Otherwise Python tries the write again at exit, and prints its own error."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
