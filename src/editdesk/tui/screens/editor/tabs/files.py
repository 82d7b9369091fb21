"""The files of the version in the editor."""

from typing import TYPE_CHECKING

from textual.app import ComposeResult

from editdesk.desk.workflow import files
from editdesk.model.results.views import FileView
from editdesk.model.workflow.permissions import Action
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor import transfers
from editdesk.tui.screens.editor.tabs.base import Tab
from editdesk.tui.text import records
from editdesk.tui.text.styled import MUTED, file_size
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.rows import Column, RowList, needs_row

if TYPE_CHECKING:
    from editdesk.tui.screens.editor.screen import EditorScreen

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
    def __init__(self, editor: "EditorScreen") -> None:
        super().__init__(editor)
        self.rows = RowList(_COLUMNS, lambda file: file.name, on_open=self.download)

    def compose(self) -> ComposeResult:
        yield boxed(self.rows)

    async def read(self) -> None:
        record = self.opened.record
        if record is None or await self.editor.app.call(files.shows_every_file, record.id, record.number):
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
            await transfers.download(self.editor.app, record, file.name)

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
            await app.reload()
            app.say(f"Detached {file.name}.")

    @command("files.destruct", "Remove the last file, and so destruct the record", why_not=_why_not_destruct)
    async def destruct(self) -> None:
        app, file = self.editor.app, self.rows.current
        consequence = "The files of every version are destroyed for good. The metadata stays."
        if file and await confirm(app, f"Remove {file.name} and destruct the record?", consequence, "Destruct"):
            await app.call(files.detach, await self.editor.saved_id(), file.name, destruct=True)
            await app.reload()
            app.say("The record is destructed.")
