"""Picking a term from a vocabulary's tree, which a filter narrows as one types."""

from textual.app import ComposeResult

from editdesk.desk.core.session import Session
from editdesk.model.errors import DeskError
from editdesk.model.results.vocabularies import TermView
from editdesk.tui.dialogs.pick import ListDialog
from editdesk.tui.framework.commands import command
from editdesk.tui.framework.shell import Shell
from editdesk.tui.widgets.bars import Footer
from editdesk.tui.widgets.boxes import FollowedBox
from editdesk.tui.widgets.term_tree import TermTree


def _filtered(dialog: "TermDialog") -> str | None:
    return "The arrows move within the filter." if dialog.filter.value else None


def _not_after_filter(dialog: "TermDialog") -> str | None:
    return None if dialog.filter.value and dialog.filter.cursor_at_end else "The cursor is not after a filter."


class TermDialog(ListDialog[TermView]):
    rows: TermTree

    def __init__(self, session: Session, vocabulary: str, title: str, start: str) -> None:
        super().__init__(title, TermTree(session, vocabulary, on_open=self.take))
        self.filter = FollowedBox(self._narrow, "Type a word or a code, or browse")
        self._start = start

    def body(self) -> ComposeResult:
        self.on_resize()
        yield self.filter
        yield self.rows

    def on_mount(self) -> None:
        self.app.start(self._begin)

    async def _begin(self) -> None:
        try:
            if not await self.rows.show_tree(self._start) and self._start:
                await self.filter.set_text(self._start)
                if not self.rows.term:
                    await self.filter.set_text("")
        except DeskError:
            await self.answer(None)
            raise

    async def _narrow(self, typed: str) -> None:
        await self.rows.show_matches(typed)
        self.query_one(Footer).redraw()

    async def catch_up(self) -> None:
        await self.filter.follow_now()

    @command("pick.take", "Choose", "enter", footer=True, priority=True)
    async def take(self) -> None:
        await self.catch_up()
        if term := self.rows.term:
            await self.answer(term)

    @command("pick.open", "Open", "right", why_not=_filtered, footer=True, menu=False, priority=True)
    async def open_branch(self) -> None:
        await self.catch_up()
        await self.rows.open_branch()

    @command("pick.close", "Close", "left", why_not=_filtered, footer=True, menu=False, priority=True)
    async def close_branch(self) -> None:
        await self.catch_up()
        await self.rows.close_branch()

    @command(
        "pick.place", "Show in the tree", "right", why_not=_not_after_filter, footer=True, menu=False, priority=True
    )
    async def show_in_tree(self) -> None:
        await self.catch_up()
        if self.rows.term:
            await self.filter.set_text("")


async def pick_term(app: Shell, session: Session, vocabulary: str, title: str, start: str = "") -> TermView | None:
    """It opens at the term that `start` names, or else with that as its filter if anything matches."""
    return await app.ask(TermDialog(session, vocabulary, title, start))
