"""Exporting the marked records, or all in a list: to a file or, over SSH, through the terminal."""

import io
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeVar

from editdesk.desk.core import server_paths
from editdesk.desk.reading import export
from editdesk.model.errors import Cancelled, Refused
from editdesk.model.progress import OnProgress
from editdesk.model.results.exchange import CAUTIONS, Written
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.text import counted
from editdesk.tui.actions.targets import Scope, Search
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose, confirm
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.styled import BLANK, KEY, styled
from editdesk.tui.widgets.pane import Block
from editdesk.tui.widgets.path_picker import typed_path

Result = TypeVar("Result")
_MOST_COPIED = 70_000
"""Bytes. Many terminals drop a longer clipboard in silence."""


@dataclass(frozen=True)
class _Export:
    subject: str
    write: Callable[[str, BinaryIO, OnProgress], Written]
    arguments: list[str] | None
    """Those of the `export` command that does the same, if there is one."""


def report_written(app: DeskShell, done: str, written: Written) -> None:
    lacks = [*written.withheld_remarks, *written.damaged[:2], *filter(None, [written.failure])]
    app.say(" ".join([done, *lacks]), "warning" if lacks else "information")


class _Clipboard(io.BytesIO):
    def write(self, data: object, /) -> int:
        if self.tell() > _MOST_COPIED:
            raise Refused("That is too much for a terminal's clipboard; filter the catalogue, and use the command.")
        return super().write(data)  # type: ignore[arg-type]


async def export_search(app: DeskShell, search: Search) -> None:
    query, pending, embargoed = search

    def write(name: str, out: BinaryIO, report: OnProgress) -> Written:
        return export.export(app.session, name, out, query, pending, report, embargoed)

    await _export(app, _Export("all in this list", write, search_arguments(*search)))


async def export_scope(app: DeskShell, scope: Scope, pending: bool) -> None:

    def write(name: str, out: BinaryIO, report: OnProgress) -> Written:
        return export.export_records(app.session, name, out, scope.ids, pending, report)

    arguments = search_arguments(f"id:{scope.ids[0]}", pending, with_embargoed=True) if len(scope.ids) == 1 else None
    await _export(app, _Export(str(scope), write, arguments))


async def _export(app: DeskShell, what: _Export) -> None:
    options = [Option(name, EXPORT_FORMATS[name].label, EXPORT_FORMATS[name].note) for name in export.export_formats()]
    if name := await pick(app, f"Export {what.subject} as", options):
        await (_through_terminal if app.session.restricted else _to_file)(app, what, name)


def search_arguments(query: str, pending: bool, with_embargoed: bool) -> list[str]:
    flags = {"--pending": pending, "--with-embargoed": with_embargoed and query}
    return [*filter(None, [query]), *(flag for flag, wanted in flags.items() if wanted)]


async def _to_file(app: DeskShell, what: _Export, name: str) -> None:
    title, usual = f"Export {what.subject} as {EXPORT_FORMATS[name].label}", f"records.{EXPORT_FORMATS[name].ending}"
    if answer := await ask_and_write(app, title, usual, "Exporting", partial(what.write, name)):
        written, path = answer
        done = f"Exported {counted(written.records, 'record')} to {path}. {CAUTIONS.get(name, '')}"
        report_written(app, done.strip(), written)


async def ask_and_write(
    app: DeskShell, title: str, usual: str, doing: str, write: Callable[[BinaryIO, OnProgress], Result]
) -> tuple[Result, Path] | None:
    """Ask for a file on the server, and write it. Returns what `write` did, and where."""
    written = []

    def write_to(path: Path, overwrite: bool, report: OnProgress) -> Result:
        with server_paths.local_output(app.session, path, overwrite) as out:
            return write(out, report)

    async def save(typed: str) -> None:
        path = await app.call(server_paths.download_target, typed_path(typed), usual)
        exists = await app.off_loop(path.is_file)
        if exists and not await confirm(app, "Overwrite the file?", f"{path} exists already.", "Overwrite"):
            raise Cancelled("That file exists already; choose another name.")
        written.append((await app.long_call(doing, partial(write_to, path, exists)), path.absolute()))

    await prompt(app, title, "To which file?", value=usual, submit=save)
    return written[0] if written else None


async def _through_terminal(app: DeskShell, what: _Export, name: str) -> None:
    chosen, shell = EXPORT_FORMATS[name], ""
    choices = {"t": "Copy the export"} if chosen.is_text else {}
    body: list[Block] = [styled("Over SSH no file can be written on the server.")]
    if what.arguments is not None:
        # The words pass through two shells: the person's own, and the desk's reading of the command.
        words = shlex.join(["export", *what.arguments, "--format", name])
        shell = f"{app.ssh_command(shlex.quote(words))} > records.{chosen.ending}"
        body += [styled("For a file, run this on your own machine:"), BLANK, styled((shell, KEY))]
        choices["c"] = "Copy the command"
    else:
        body.append(styled("For a file, filter the catalogue or the queue's tab All, and export without marks."))
    choice = await choose(app, f"Export {what.subject} as {chosen.label}", body, choices)
    if choice == "c":
        app.copy(shell, "the command")
    elif choice == "t":
        out = _Clipboard()
        written = await app.long_call("Exporting", partial(what.write, name, out))
        out.write(b"")  # the last piece may have gone over the limit
        app.copy_to_clipboard(out.getvalue().decode("utf-8-sig"))
        report_written(app, f"Copied {counted(written.records, 'record')}, if your terminal allows that.", written)
