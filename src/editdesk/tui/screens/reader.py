"""The pager on the text of a record's files, a page at a time."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from textual.app import ComposeResult
from textual.content import Content, Span

from editdesk.desk.reading.files import file_text
from editdesk.model.errors import Refused
from editdesk.model.files.finding import spans_of
from editdesk.model.results.views import RecordView
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.styled import BLANK, MUTED, styled
from editdesk.tui.widgets.layout import boxed, set_subtitle, set_title
from editdesk.tui.widgets.pane import Page, wrapped

_PIECE = re.compile(r".{1,60000}(?:\n|$)|.{60000}", re.S)
"""Plain text has no pages, and too much of it at once is slow to wrap."""
_FOUND = "reverse"


def _at_end(screen: "ReaderScreen") -> str | None:
    return None if screen.number + 1 < len(screen.pages) else "This is the last page."


def _at_start(screen: "ReaderScreen") -> str | None:
    return None if screen.number else "This is the first page."


def _only_file(screen: "ReaderScreen") -> str | None:
    return None if len(screen.record.files_to_read) > 1 else "No other file has text."


class ReaderScreen(DeskScreen):
    def __init__(self, record: RecordView, name: str) -> None:
        super().__init__()
        self.record, self._file_name = record, name
        self.pages: Sequence[str] = ()
        self.number = 0
        self._page, self._sought, self._is_whole = Page(), "", True
        self._found_at = (0, -1)
        """The page and the line of the last match."""

    def body(self) -> ComposeResult:
        yield boxed(self._page)

    async def load(self) -> None:
        await self._open(self._file_name)

    async def reload(self) -> None:
        """A file's text never changes."""

    async def _open(self, name: str) -> None:
        record, session = self.record, self.app.session
        which = (True, None) if record.pending else (False, record.number)
        read = await self.app.long_call(f"Reading {name}", lambda report: file_text(session, record.id, name, *which))
        self.pages = [piece for page in read.pages for piece in _PIECE.findall(page) or [""]]
        self._file_name, self._is_whole = name, read.is_whole
        self._turn_to(0)

    def _turn_to(self, number: int) -> None:
        self.number, self._found_at = number, (number, -1)
        cut_short = number + 1 == len(self.pages) and not self._is_whole
        ending = (
            [BLANK, styled(("The rest of this long text is missing; download the file.", MUTED))] if cut_short else []
        )
        self._page.show([*self._lines(), *ending])
        set_title(self._page, self._file_name, f"page {number + 1:,} of {len(self.pages):,}")
        set_subtitle(self._page, self.record.title)

    def _lines(self) -> list[Content]:
        if not self.pages[self.number]:
            return [styled(("This page has no text.", MUTED))]
        text = styled(self.pages[self.number])
        found = [Span(start, end, _FOUND) for start, end in spans_of(self._sought, text.plain)]
        return text.add_spans(found).split("\n", allow_blank=True)

    @command("reader.read_on", "Read on", "space", footer=True, menu=False)
    def read_on(self) -> None:
        if self._page.has_more_below:
            self._page.page_down()
        elif not _at_end(self):
            self.next_page()

    @command("reader.next_page", "Next page", "l right", why_not=_at_end, footer=True)
    def next_page(self) -> None:
        self._turn_to(self.number + 1)

    @command("reader.previous_page", "Previous page", "h left", why_not=_at_start, footer="Previous")
    def previous_page(self) -> None:
        self._turn_to(self.number - 1)

    @command("reader.find", "Find in the text", "/", footer="Find")
    async def find(self) -> None:
        if sought := await prompt(self.app, "Find", hint="A word or a phrase"):
            self._sought, self._found_at = sought, (self.number, -1)
            self.find_next()

    @command(
        "reader.find_next",
        "Find again",
        "n",
        why_not=lambda s: None if s._sought else "Nothing is sought yet.",
        footer=True,
    )
    def find_next(self) -> None:
        onward = (one for one in self._matches(from_page=self._found_at[0]) if one > self._found_at)
        if not (found_at := next(chain(onward, self._matches(from_page=0)), None)):
            raise Refused(f'"{self._sought}" is not in this text.')
        number, place = found_at
        self._turn_to(number)
        self._found_at = found_at
        above = self._lines()[: max(0, place - 2)]
        self._page.scroll_lines(sum(len(wrapped(row, self._page.size.width)) for row in above))

    def _matches(self, from_page: int) -> Iterator[tuple[int, int]]:
        for number, page in enumerate(self.pages[from_page:], from_page):
            yield from ((number, page.count("\n", 0, start)) for start, _ in spans_of(self._sought, page))

    @command("reader.next_file", "Next file", "]", why_not=_only_file, footer=True)
    async def next_file(self) -> None:
        names = [file.name for file in self.record.files_to_read]
        await self._open(names[(names.index(self._file_name) + 1) % len(names)])
