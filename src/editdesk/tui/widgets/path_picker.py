"""Choosing a file on this machine: a path box with completion, over a list of the matching files."""

import os
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Input

from editdesk.desk.core.server_paths import check_paths_allowed
from editdesk.desk.core.session import Session
from editdesk.model.text import file_size
from editdesk.tui.framework.commands import command
from editdesk.tui.framework.shell import Shell
from editdesk.tui.styled import MUTED
from editdesk.tui.widgets.boxes import LineBox
from editdesk.tui.widgets.rows import Column, RowList


@dataclass(frozen=True)
class FolderEntry:
    name: str
    """A folder's name ends in a slash."""
    size: int | None


WHOLE_FOLDER = FolderEntry("./ (this whole folder)", None)


def typed_path(typed: str) -> Path:
    """The path without the quotes that terminals put around a dropped file."""
    return Path(os.path.expanduser(typed.strip().strip("'\"").replace("\0", "")))  # noqa: PTH111


def _split(typed: str) -> tuple[str, str]:
    folder, slash, start = typed.rpartition("/")
    return folder + slash, start


def entries_fitting(session: Session, typed: str) -> list[FolderEntry]:
    """An exact match comes first. A name with * is a pattern."""
    check_paths_allowed(session)
    folder, start = _split(typed)

    def fits(name: str) -> bool:
        if name.startswith(".") and not start.startswith("."):
            return False
        return fnmatchcase(name, start) if "*" in start else name.lower().startswith(start.lower())

    try:
        with os.scandir(typed_path(folder)) as listing:
            found = [_described(entry) for entry in listing if fits(entry.name)]
    except (OSError, ValueError):
        return []
    return sorted(found, key=lambda entry: (entry.name.rstrip("/") != start, entry.name.lower()))


def _described(entry: os.DirEntry[str]) -> FolderEntry:
    try:
        return FolderEntry(f"{entry.name}/", None) if entry.is_dir() else FolderEntry(entry.name, entry.stat().st_size)
    except OSError:
        return FolderEntry(entry.name, None)


_COLUMNS: tuple[Column[FolderEntry], ...] = (
    Column("", lambda entry: (entry.name, "$primary" if "/" in entry.name else "")),
    Column("", lambda entry: ("" if entry.size is None else file_size(entry.size), MUTED), 9, right=True),
)


class PathPicker(Vertical):
    """`on_choose` is given the file under the cursor, all that fit a pattern, or else the path as typed.

    With `takes_folders`, the first row inside a folder chooses that folder.
    """

    def __init__(
        self,
        shell: Shell,
        session: Session,
        box: LineBox,
        on_choose: Callable[[list[Path]], Awaitable[object]],
        takes_folders: bool = False,
    ) -> None:
        super().__init__()
        self._shell, self._session, self.box = shell, session, box
        self._on_choose, self._takes_folders = on_choose, takes_folders
        self._rows = RowList(_COLUMNS, lambda entry: entry.name, empty="No file here fits.", on_open=self.choose)
        self._rows.can_focus = False
        self._listed: str | None = None

    def compose(self) -> ComposeResult:
        yield self.box
        yield self._rows

    async def follow(self) -> None:
        typed = self.box.value
        if typed != self._listed:
            entries = await self._shell.off_loop(partial(entries_fitting, self._session, typed))
            if self._takes_folders and entries and typed.endswith("/"):
                entries.insert(0, WHOLE_FOLDER)
            self._rows.show(entries, from_start=True)
            self._listed = typed

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        self._shell.background(self, self.follow)

    async def _caught_up(self) -> None:
        self._shell.cancel_background(self)
        await self.follow()

    async def _put(self, name: str) -> None:
        text = _split(self.box.value)[0] + name
        with self.box.prevent(Input.Changed):
            self.box.value, self.box.cursor_position = text, len(text)
        await self._caught_up()

    @command("path.choose", "Choose", "enter", footer=True, menu=False, priority=True)
    async def choose(self) -> None:
        await self._caught_up()
        (folder, start), entry = _split(self.box.value), self._rows.current
        files = [one for one in self._rows.window.rows if not one.name.endswith("/")]
        inside = partial(Path.joinpath, typed_path(folder))
        if "*" in start and files:
            await self._on_choose([inside(one.name) for one in files])
        elif entry is None or entry == WHOLE_FOLDER:
            await self._on_choose([typed_path(self.box.value)])
        elif entry in files:
            await self._on_choose([inside(entry.name)])
        else:
            await self._put(entry.name)

    @command("path.complete", "Complete", "tab", footer=True, menu=False, priority=True)
    async def complete(self) -> None:
        """Complete as far as the matching names agree, or else to the one under the cursor."""
        await self._caught_up()
        if entry := self._rows.current:
            entries = [one for one in self._rows.window.rows if one != WHOLE_FOLDER]
            entry = entries[0] if entry == WHOLE_FOLDER else entry
            shared = os.path.commonprefix([one.name for one in entries])  # noqa: RUF071 (letter by letter)
            goes_on = self._rows.at_start and len(shared) > len(_split(self.box.value)[1])
            await self._put(shared if goes_on else entry.name)

    @command("path.down", "Next file", "down", menu=False, priority=True)
    async def down(self) -> None:
        await self._caught_up()
        await self._rows.down()

    @command("path.up", "Previous file", "up", menu=False, priority=True)
    async def up(self) -> None:
        await self._caught_up()
        await self._rows.up()
