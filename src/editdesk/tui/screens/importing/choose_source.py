"""Choosing what to read: a file on this machine, or pasted text, which is the only way over SSH."""

import io
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar, cast

from textual import events
from textual.app import ComposeResult
from textual.containers import Container

from editdesk.desk.core import server_paths
from editdesk.desk.core.session import Session
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.results.exchange import CarriedFile
from editdesk.tui.framework.commands import Offer, command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.styled import BLANK, KEY, MUTED, styled
from editdesk.tui.widgets.boxes import LineBox
from editdesk.tui.widgets.layout import boxed, toolbar
from editdesk.tui.widgets.pane import Block, Pane
from editdesk.tui.widgets.path_picker import PathPicker
from editdesk.tui.widgets.text_box import TextBox


def _hand_over(box: LineBox | TextBox, event: events.Paste) -> None:
    """Read a pasted export at once, since a box would take long to draw it."""
    event.prevent_default()
    event.stop()
    screen = cast(SourceScreen, box.screen)
    screen.app.start(partial(screen.take_text, event.text))


class _PathBox(LineBox):
    def on_paste(self, event: events.Paste) -> None:
        text = event.text.strip()
        if len(text.splitlines()) > 1 or text.startswith(("@", "{", "[", "<")):
            _hand_over(self, event)


class _PasteBox(TextBox):
    async def on_paste(self, event: events.Paste) -> None:
        if not self.text:
            _hand_over(self, event)


def _no_text_box(screen: "SourceScreen") -> str | None:
    return None if isinstance(screen.box, TextBox) else "Text that is pasted here is read at once."


class SourceScreen(DeskScreen):
    """A subclass implements `take()`."""

    AUTO_FOCUS = "LineBox, TextBox"
    HEADING: ClassVar[str]
    COMMAND: ClassVar[str]
    """The command that does the same from a shell."""
    WHAT: ClassVar[str] = "an export"
    TAKES_FOLDERS: ClassVar[bool] = False
    PATH_ADVICE: ClassVar[str] = "Type a path (*.ris names several files), or paste the text of an export."
    PASTE_ADVICE: ClassVar[str] = "Paste the text of an export. Or, with no preview, run this on your own machine:"
    FORMATS: ClassVar[str] = (
        "RIS, BibTeX, EndNote, PubMed, Web of Science, CSL-JSON, CSV, TSV, xlsx, MARC, MARCXML, Dublin Core, "
        "EPrints XML and JSON Lines, gzipped or not, and DSpace's folder or zip. The content decides, not the name."
    )

    box: LineBox | TextBox

    async def take(self, sources: Sequence[CarriedFile]) -> None:
        raise NotImplementedError

    def more_advice(self) -> list[Block]:
        return []

    def footer_rank(self, offer: Offer) -> int | None:
        return 0 if offer.command.id in ("path.choose", "source.read") else 1 if offer.owner is self else 2

    def body(self) -> ComposeResult:
        yield toolbar(self.HEADING)
        with Container(classes="split"):
            if self.app.session.restricted:
                self.box = _PasteBox(placeholder=styled(f"Paste {self.WHAT} here."))
                yield boxed(self.box, "Text")
            else:
                self.box = _PathBox(placeholder=f"Type a path, or paste {self.WHAT}")
                picker = PathPicker(self.app, self.app.session, self.box, self.take_paths, self.TAKES_FOLDERS)
                yield boxed(picker, "File")
            yield boxed(Pane())

    async def load(self) -> None:
        if self.app.session.restricted:
            shell = styled((self.app.ssh_command(f"{self.COMMAND} - < FILE"), KEY))
            first = [styled(self.PASTE_ADVICE), shell]
        else:
            first = [styled(self.PATH_ADVICE)]
            await self.query_one(PathPicker).follow()
        more = [BLANK, *advice] if (advice := self.more_advice()) else []
        self.query_one(Pane).show([*first, *more, BLANK, styled((self.FORMATS, MUTED))])

    async def take_paths(self, paths: list[Path]) -> None:
        def carried(session: Session) -> list[CarriedFile]:
            local = server_paths.local_records if self.TAKES_FOLDERS else server_paths.local_file
            try:
                return [local(session, path) for path in paths]
            except Unavailable as mistyped:  # to offer a retry would not help
                raise BadInput(str(mistyped)) from None

        await self.take(await self.app.call(carried))

    async def take_text(self, text: str) -> None:
        if not text.strip():
            raise BadInput(f"There is no text yet; paste {self.WHAT}.")
        await self.take([CarriedFile("pasted text", partial(io.BytesIO, text.encode(errors="replace")))])

    @command("source.read", "Read the text", "ctrl+s", why_not=_no_text_box, footer=True, menu=False, priority=True)
    async def read_box(self) -> None:
        await self.take_text(cast(TextBox, self.box).text)
