"""Attaching, downloading and fetching files. Over SSH, each takes a command on one's own machine."""

import asyncio
import shlex
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import BinaryIO

from textual.app import ComposeResult
from textual.widgets import Static

from editdesk.desk.core import server_paths
from editdesk.desk.core.session import Session
from editdesk.desk.reading import fetch
from editdesk.desk.reading.files import find_file
from editdesk.desk.workflow import files
from editdesk.model.errors import BadInput, DeskError, Refused
from editdesk.model.progress import OnProgress
from editdesk.model.results.exchange import Written
from editdesk.model.results.views import RecordView
from editdesk.model.text import counted, one_line
from editdesk.tui.actions.export import ask_and_write, report_written, search_arguments
from editdesk.tui.actions.targets import Scope, Search
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.base import Dialog
from editdesk.tui.dialogs.choice import choose, confirm, inform
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.styled import BLANK, ERROR, styled
from editdesk.tui.widgets.boxes import LineBox
from editdesk.tui.widgets.pane import Entry
from editdesk.tui.widgets.path_picker import PathPicker, typed_path

_MOST_IDS_IN_A_COMMAND = 100


class AttachDialog(Dialog[list[Path]]):
    AUTO_FOCUS = "LineBox"

    def __init__(self, session: Session) -> None:
        super().__init__("Attach a file")
        self._session = session
        box = LineBox(placeholder="A path, or a pattern such as ~/scans/*.pdf")
        self._picker = PathPicker(self.app, session, box, self._chosen)
        self._problem = Static(id="problem", markup=False)

    def body(self) -> ComposeResult:
        yield self._picker
        yield self._problem

    def on_mount(self) -> None:
        self.app.background(self._picker, self._picker.follow)

    async def _chosen(self, paths: list[Path]) -> None:
        try:
            await asyncio.to_thread(lambda: [server_paths.local_file(self._session, path) for path in paths])
        except DeskError as refusal:
            self._problem.update(styled((f"✗ {refusal}", ERROR)))
            self._problem.display = True
        else:
            await self.answer(paths)


async def attach(app: DeskShell, saved_id: Callable[[], Awaitable[str]]) -> list[str]:
    """Returns the names of the files that were attached."""
    session = app.session
    if session.restricted:
        await _show_command(app, "Attach a file", f"attach {await saved_id()} - --name paper.pdf < paper.pdf")
        return []
    paths = await app.ask(AttachDialog(session))
    if not paths:
        return []
    record_id = await saved_id()
    attached, refusals = [], []
    try:
        for path in paths:
            try:
                file = await app.call(server_paths.local_file, path)
                await app.long_call(f"Attaching {path.name}", partial(files.attach, session, record_id, file))
                attached.append(path.name)
            except (BadInput, Refused) as refusal:
                if len(paths) == 1:
                    raise
                refusals.append(Entry(("✗", ERROR), f"{path.name}: {refusal}"))
    finally:
        await app.reload()
    if refusals:
        await inform(app, f"Attached {len(attached):,} of {counted(len(paths), 'file')}", refusals)
    else:
        app.say(f"Attached {paths[0].name if len(paths) == 1 else counted(len(paths), 'file')}.")
    return attached


async def download(app: DeskShell, version: RecordView, name: str) -> None:
    session, title = app.session, f"Download {name}"
    pending, number = (True, None) if version.pending else (False, version.number)
    await app.call(find_file, version.id, name, pending, number)  # a refusal comes before any question
    if session.restricted:
        label = shlex.quote(shlex.quote(one_line(name)))  # it passes through two shells
        which, saved_as = "--pending" if pending else f"--version {number}", shlex.quote(server_paths.safe_name(name))
        await _show_command(app, title, f"download {version.id} {which} -o - -- {label} > {saved_as}")
        return
    if not (typed := await prompt(app, title, "To which folder or file?", value="./")):
        return
    target = await app.call(server_paths.download_target, typed_path(typed), name)
    exists = await app.off_loop(target.exists)
    if exists and not await confirm(app, "Overwrite it?", f"{target} exists already.", "Overwrite"):
        return

    def copy_out(on_progress: OnProgress) -> None:
        with server_paths.local_output(session, target, overwrite=exists) as out:
            files.download(session, version.id, name, out, pending, number, on_progress)

    await app.long_call(f"Downloading {name}", copy_out)
    app.say(f"Saved {target.absolute()}; its checksum is right.")


async def _show_command(app: DeskShell, title: str, command: str) -> None:
    whole = app.ssh_command(command)
    body = [styled("Run this on your own machine:"), BLANK, styled((whole, "bold"))]
    if await choose(app, title, body, {"c": "Copy it", "enter": "Close"}) == "c":
        app.copy(whole, "the command")


async def fetch_files(app: DeskShell, which: Search | Scope, pending: bool) -> None:
    """Those of all that a search finds, or of some records, as one tar."""
    session, title = app.session, f"Fetch the files of {'all in this list' if isinstance(which, Search) else which}"
    if session.restricted:
        if isinstance(which, Scope) and len(which.ids) > _MOST_IDS_IN_A_COMMAND:
            raise Refused(
                "That is too many for one command; filter the catalogue or the queue's tab All, without marks."
            )
        search = (
            which if isinstance(which, Search) else Search(" OR ".join(f"id:{one}" for one in which.ids), pending, True)
        )
        words = shlex.join(["file", "fetch", *search_arguments(*search), "-o", "-"])
        await _show_command(app, title, f"{shlex.quote(words)} > files.tar")
        return

    def write(out: BinaryIO, report: OnProgress) -> Written:
        if isinstance(which, Search):
            return fetch.fetch(session, out, which.query, which.pending, which.with_embargoed, report)
        return fetch.fetch_records(session, out, which.ids, pending, report)

    if written := await ask_and_write(app, title, "files.tar", "Fetching", write):
        fetched, path = written
        report_written(app, f"Wrote {fetched.in_words} to {path}.", fetched)
