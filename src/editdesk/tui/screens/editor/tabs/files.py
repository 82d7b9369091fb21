"""The Files tab: a version's files, beside the details and the first page of one."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import date
from functools import partial

from textual.app import ComposeResult

from editdesk.desk.reading.files import first_page, shows_every_file
from editdesk.desk.workflow import edit, files
from editdesk.model.errors import NotFound
from editdesk.model.results.views import FileView
from editdesk.model.text import file_size
from editdesk.model.workflow.permissions import Action
from editdesk.tui.actions import file_transfer, takedown
from editdesk.tui.actions.review_and_lifecycle import DESTRUCT
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor import file_form
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.tabs.base import Tab
from editdesk.tui.text import files as file_text
from editdesk.tui.text import records
from editdesk.tui.widgets.layout import boxed, set_subtitle
from editdesk.tui.widgets.pane import Block, Pane
from editdesk.tui.widgets.rows import Column, RowList, needs_row


def _columns(today: Callable[[], date]) -> tuple[Column[FileView], ...]:
    return (
        Column("Name", lambda file: file.name),
        Column("Access", lambda file: file_text.access(file, today()), 36, snug=True),
        Column("Version", lambda file: file.details.version or "", 9, snug=True),
        Column("Pages", lambda file: f"{file.pages:,}" if file.pages else "", 5, right=True, needs=90),
        Column("Size", lambda file: file_size(file.size), 9, right=True),
    )


def _no_file(tab: "FilesTab") -> str | None:
    return needs_row(tab.rows)


def _why_not_change(tab: "FilesTab") -> str | None:
    return _no_file(tab) or tab.editor.why_not_change()


def _why_not_attach_as(tab: "FilesTab") -> str | None:
    over_ssh = "Over SSH, the command that Attach shows takes the name." if tab.editor.app.session.restricted else None
    return tab.editor.why_not_change() or over_ssh


def _why_not_mark(action: Action, tab: "FilesTab") -> str | None:
    if (file := tab.rows.current) and file.taken_down != (action is Action.PUT_BACK):
        return "It is taken down already." if file.taken_down else "It is not taken down."
    return _no_file(tab) or tab.editor.why_not(action)


def _why_not_destruct(tab: "FilesTab") -> str | None:
    last = None if len(tab.rows.window.rows) == 1 else "That is for the last file of a live record."
    return tab.editor.why_not(Action.APPROVE_DESTRUCTION) or last


class FilesTab(Tab):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        self.rows = RowList(_columns(self._today), lambda file: file.name, on_move=self._moved, on_open=self.download)
        self._pane = Pane()

    def compose(self) -> ComposeResult:
        yield boxed(self.rows)
        yield boxed(self._pane)

    def _today(self) -> date:
        return self.editor.app.session.now().date()

    def _moved(self, file: FileView | None) -> None:
        self.editor.app.background(self._pane, partial(self._describe, file))

    async def _describe(self, file: FileView | None) -> None:
        blocks: list[Block] = []
        if file and (record := self.opened.record):
            with suppress(NotFound):  # it has just gone, and the list is about to follow
                top = await self.editor.app.call(first_page, record.id, file.name, record.pending is not None)
                blocks = file_text.about(file, top, self._today())
        self._pane.show(blocks, subject=file and file.name)

    async def read(self) -> None:
        record = self.opened.record
        withheld = record.withheld_in_words if record else []
        # The Access column is each file's own, and says "open" even where the record's settings close it.
        set_subtitle(self.rows, *(withheld or (records.cautions(record) if record and record.files else ())))
        if withheld:
            self.rows.empty = "No file is open to you."
        elif record is None or await self.editor.app.call(shows_every_file, record.id, record.number):
            self.rows.empty = "It has no files."
        elif cautions := ", ".join(records.cautions(record)):
            self.rows.empty = f"No file is open to you ({cautions})."
        else:
            self.rows.empty = "No file is open to you."
        if self.editor.why_not_change() is None:
            self.rows.empty += " Press {editor.attach} to attach one."
        listed = {file.name for file in self.rows.window.rows}
        self.rows.show(record.files if record else ())
        attached = [file.name for file in self.rows.window.rows if file.name not in listed]
        if attached and not self.opened.why_read_only:  # the next key is usually to set its access
            await self.rows.move_to(attached[0])
        self._moved(self.rows.current)

    @command("files.set_details", "Set its access, embargo or version", "m", why_not=_why_not_change, footer="Access")
    async def set_details(self) -> None:
        if file := self.rows.current:
            await file_form.ask_for_details(self.editor, file)

    @command("files.fill_record", "Take the title and DOI from it", why_not=_why_not_change)
    async def propose(self) -> None:
        if file := self.rows.current:
            await file_form.fill_from_file(self.editor, file.name)

    @command("files.attach_as", "Attach a file under another name", why_not=_why_not_attach_as)
    async def attach_as(self) -> None:
        await file_form.attach_under_a_name(self.editor)

    @command("files.download", "Download this file", "d enter", why_not=_no_file, footer="Download")
    async def download(self) -> None:
        if (file := self.rows.current) and (record := self.opened.record):
            await file_transfer.download(self.editor.app, record, file.name)

    @command(
        "files.detach",
        "Detach this file",
        "x",
        why_not=_why_not_change,
        footer="Detach",
    )
    async def detach(self) -> None:
        app, file = self.editor.app, self.rows.current
        if file and (record_id := self.opened.id):  # a record that is not yet one's own is claimed or revised first
            await (
                app.rehearse(edit.edit, record_id)
                if self.opened.why_read_only
                else app.rehearse(files.detach, record_id, file.name)
            )
        consequence = "It leaves this draft. Published versions keep their own files; if none holds it, it is gone."
        if file and await confirm(app, f"Detach {file.name}?", consequence, "Detach"):
            await app.call(files.detach, await self.editor.owned_id(), file.name)
            await app.reload(f"Detached {file.name}.")

    @command(
        "files.take_down",
        "Take this file down",
        "t",
        why_not=partial(_why_not_mark, Action.TAKE_DOWN),
        footer="Take down",
    )
    async def take_down(self) -> None:
        await self._mark(takedown.take_down)

    @command(
        "files.put_back", "Put this file back", "t", why_not=partial(_why_not_mark, Action.PUT_BACK), footer="Put back"
    )
    async def put_back(self) -> None:
        await self._mark(takedown.put_back)

    async def _mark(self, mark: Callable[[DeskShell, str, str, int], Awaitable[None]]) -> None:
        if (file := self.rows.current) and (record := self.opened.record):
            await mark(self.editor.app, record.id, file.name, record.number)
            await self.editor.app.reload()

    @command("files.destruct", "Remove the last file, and so destruct the record", why_not=_why_not_destruct)
    async def destruct(self) -> None:
        app, file = self.editor.app, self.rows.current
        if file:
            await app.rehearse(files.detach, self.opened.id or "", file.name, destruct=True)
        if file and await confirm(app, f"Remove {file.name} and destruct the record?", DESTRUCT, "Destruct"):
            await app.call(files.detach, await self.editor.saved_id(), file.name, destruct=True)
            await app.reload("The record is destructed.")
