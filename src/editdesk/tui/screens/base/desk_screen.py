"""What every screen has: a header, a footer, a line for messages, and the commands that work everywhere."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from editdesk.model.workflow.eligibility import why_not_adder
from editdesk.tui.desk_shell import BaseScreen, DeskShell
from editdesk.tui.dialogs.help import HelpDialog
from editdesk.tui.dialogs.menu import run_from_menu
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import Command, Offer, command, focus_takes
from editdesk.tui.screen_index import IN_MENU, MAIN, ScreenEntry
from editdesk.tui.screens.base.header import Header
from editdesk.tui.styled import styled
from editdesk.tui.themes import THEMES
from editdesk.tui.widgets.bars import Footer

_SIGNS = {"information": "✓", "warning": "!", "error": "✗"}


def _open(entry: ScreenEntry, screen: "DeskScreen") -> object:
    return screen.app.open(entry.name)


def _why_not_open(entry: ScreenEntry, screen: "DeskScreen") -> str | None:
    return entry.why_not(screen.app.person)


def _at_bottom(screen: "DeskScreen") -> str | None:
    return None if screen.app.can_go_back else "There is nothing to go back to."


def _not_demo(screen: "DeskScreen") -> str | None:
    return None if screen.app.demo_people else "That is only for the demo."


class DeskScreen(BaseScreen):
    """A screen implements `body()` and `reload()`, and declares its commands with `@command`."""

    ALLOW_SELECT = False
    AUTO_FOCUS = "RowList, Page"
    SHARED_COMMANDS: ClassVar[tuple[Command, ...]] = tuple(
        Command(f"go.{entry.name}", entry.label, entry.key, partial(_open, entry), partial(_why_not_open, entry))
        for entry in (*MAIN, *IN_MENU)
    )
    _shown_message: object = None

    if TYPE_CHECKING:

        @property
        def app(self) -> DeskShell: ...  # type: ignore[override]

    def body(self) -> ComposeResult:
        """The widgets between the header and the footer."""
        raise NotImplementedError

    def footer_rank(self, offer: Offer) -> int | None:
        """Lower ones come first in the footer, and None leaves one out."""
        return int(offer.owner is not self)

    def compose(self) -> ComposeResult:
        yield Header(self.app, self.entry)
        with Vertical(id="body"):
            yield from self.body()
        yield Static(id="message", markup=False)
        yield Footer()

    def update_frame(self) -> None:
        if not self.is_mounted or not self.children:
            return
        self.query_one(Header).redraw()
        self.query_one(Footer).redraw()
        said = self.app.said
        if said is not self._shown_message:
            self._shown_message = said
            message = self.get_child_by_id("message", Static)
            message.set_classes(f"-{said.severity} -shown" if said else "")
            message.update(styled((f"{_SIGNS[said.severity]} ", "bold"), said.text) if said else "")

    def on_descendant_focus(self) -> None:
        self.update_frame()

    @command("app.back", "Back", "escape", why_not=_at_bottom, footer=True, menu=False)
    async def go_back(self) -> None:
        await self.app.back()

    @command("app.menu", "Actions", ": ctrl+p", footer=True, menu=False)
    async def open_menu(self) -> None:
        await run_from_menu(self.app)

    @command("app.help", "Help", "? f1", footer=True)
    async def open_help(self) -> None:
        await self.app.ask(
            HelpDialog(self.entry.label if self.entry else "", self.app.offers_to_list(), focus_takes(self, "a"))
        )

    @command("app.go_to", "Go to an ID", "#")
    async def go_to_id(self) -> None:
        from editdesk.tui.actions.find_and_cite import ask_for_record  # 30 ms, which the first rows do not need

        if record := await ask_for_record(self.app, "Go to an ID", "", "An ID or its start, such as 3F2A"):
            await self.app.open("editor", record.id)

    @command("app.theme", "Change the theme")
    async def change_theme(self) -> None:
        notes = {"terminal": "your terminal's own colours"}
        options = [Option(theme.name, theme.name.capitalize(), notes.get(theme.name, "")) for theme in THEMES]
        if name := await pick(self.app, "Theme", options):
            await self.app.save_preferences(theme=name)

    @command("app.own_mail", "My mail", why_not=lambda screen: why_not_adder(screen.app.person))
    async def change_mail(self) -> None:
        from editdesk.tui.actions.own_mail import change_own_mail  # as above

        await change_own_mail(self.app)

    @command("demo.switch", "Be someone else in the demo", "@ f2", why_not=_not_demo)
    async def switch_person(self) -> None:
        session, names = self.app.session, self.app.demo_people
        sessions = await self.app.off_loop(lambda: [*map(session.as_adder, names), session.as_guest()])
        people = await self.app.off_loop(lambda: [other.person() for other in sessions])
        options = [
            Option(other, person.name or "guest", f"{person.title} · {person.institution or 'the public'}")
            for other, person in zip(sessions, people, strict=True)
        ]
        if chosen := await pick(self.app, "See the desk as", options):
            await self.app.change_session(chosen)

    @command("app.quit", "Quit", "q ctrl+q ctrl+c")
    async def leave(self) -> None:
        await self.app.leave()
