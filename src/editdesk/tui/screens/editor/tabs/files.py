"""The Files tab: attaching, downloading and detaching. Over SSH, transfers take a command on one's own machine."""

import asyncio
import shlex
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.widgets import Static

from editdesk.desk.core import server_paths
from editdesk.desk.core.session import Session
from editdesk.desk.reading.files import shows_every_file
from editdesk.desk.workflow import files
from editdesk.model.errors import DeskError
from editdesk.model.progress import OnProgress
from editdesk.model.results.views import FileView, RecordView
from editdesk.model.text import counted, one_line
from editdesk.model.workflow.permissions import Action
from editdesk.tui.actions.review_and_lifecycle import DESTRUCT
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.base import Dialog
from editdesk.tui.dialogs.choice import choose, confirm
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.tabs.base import Tab
from editdesk.tui.styled import BLANK, ERROR, MUTED, file_size, styled
from editdesk.tui.text import records
from editdesk.tui.widgets.boxes import LineBox
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.path_picker import PathPicker, typed_path
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_COLUMNS: tuple[Column[FileView], ...] = (
    Column("Name", lambda file: file.name),
    Column("Size", lambda file: file_size(file.size), 9, right=True),
    Column("Format", lambda file: (file.media_type, MUTED), 28, snug=True),
    Column("SHA-256", lambda file: (file.sha256[:16], MUTED), 16, needs=100),
)


def _no_file(tab: "FilesTab") -> str | None:
    return needs_row(tab.rows)


def _why_not_destruct(tab: "FilesTab") -> str | None:
    last = None if len(tab.rows.window.rows) == 1 else "That is for the last file of a live record."
    return tab.editor.why_not(Action.APPROVE_DESTRUCTION) or last


class FilesTab(Tab):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        self.rows = RowList(_COLUMNS, lambda file: file.name, on_open=self.download)

    def compose(self) -> ComposeResult:
        yield boxed(self.rows)

    async def read(self) -> None:
        record = self.opened.record
        if record is None or await self.editor.app.call(shows_every_file, record.id, record.number):
            self.rows.empty = "It has no files."
        elif cautions := ", ".join(records.cautions(record)):
            self.rows.empty = f"No file is open to you ({cautions})."
        else:
            self.rows.empty = "No file is open to you."
        if self.editor.why_not_change() is None:
            self.rows.empty += " Press {editor.attach} to attach one."
        self.rows.show(record.files if record else ())

    @command("files.download", "Download this file", "enter d", why_not=_no_file, footer="Download")
    async def download(self) -> None:
        if (file := self.rows.current) and (record := self.opened.record):
            await download(self.editor.app, record, file.name)

    @command(
        "files.detach",
        "Detach this file",
        "x",
        why_not=lambda t: _no_file(t) or t.editor.why_not_change(),
        footer="Detach",
    )
    async def detach(self) -> None:
        app, file = self.editor.app, self.rows.current
        consequence = "It leaves this draft. Published versions keep their own files; if none holds it, it is gone."
        if file and await confirm(app, f"Detach {file.name}?", consequence, "Detach"):
            await app.call(files.detach, await self.editor.owned_id(), file.name)
            await app.reload(f"Detached {file.name}.")

    @command("files.destruct", "Remove the last file, and so destruct the record", why_not=_why_not_destruct)
    async def destruct(self) -> None:
        app, file = self.editor.app, self.rows.current
        if file and await confirm(app, f"Remove {file.name} and destruct the record?", DESTRUCT, "Destruct"):
            await app.call(files.detach, await self.editor.saved_id(), file.name, destruct=True)
            await app.reload("The record is destructed.")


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


async def attach(app: DeskShell, saved_id: Callable[[], Awaitable[str]]) -> None:
    session = app.session
    if session.restricted:
        await _show_command(app, "Attach a file", f"attach {await saved_id()} - --name paper.pdf < paper.pdf")
        return
    paths = await app.ask(AttachDialog(session))
    if not paths:
        return
    record_id = await saved_id()
    try:
        for path in paths:
            file = await app.call(server_paths.local_file, path)
            await app.long_call(f"Attaching {path.name}", partial(files.attach, session, record_id, file))
    finally:
        await app.reload()
    app.say(f"Attached {paths[0].name if len(paths) == 1 else counted(len(paths), 'file')}.")


async def download(app: DeskShell, version: RecordView, name: str) -> None:
    session, title = app.session, f"Download {name}"
    pending, number = (True, None) if version.pending else (False, version.number)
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
