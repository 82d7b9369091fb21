"""What every screen has: a header, a footer, a line for messages, and the commands that work everywhere."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar, cast

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from editdesk.tui import screen_index
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import Command, Offer, command, focus_takes
from editdesk.tui.terminal.textual_private import PatchedScreen
from editdesk.tui.text.styled import styled
from editdesk.tui.themes import THEMES
from editdesk.tui.widgets.bars import Footer, Header

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp

_SIGNS = {"information": "✓", "warning": "!", "error": "✗"}


def _open(place: screen_index.Place, screen: "DeskScreen") -> object:
    return screen.app.open(place.name)


def _why_not_open(place: screen_index.Place, screen: "DeskScreen") -> str | None:
    return place.why_not(screen.app.person)


def _at_bottom(screen: "DeskScreen") -> str | None:
    return None if screen.app.can_go_back else "There is nothing to go back to."


def _not_demo(screen: "DeskScreen") -> str | None:
    return None if screen.app.demo_people else "That is only for the demo."


class DeskScreen(PatchedScreen):
    """A screen gives `body()` and `reload()`, and declares its commands with `@command`."""

    ALLOW_SELECT = False
    AUTO_FOCUS = "RowList, Page"
    SHARED_COMMANDS: ClassVar[tuple[Command, ...]] = tuple(
        Command(f"go.{place.name}", place.label, place.key, partial(_open, place), partial(_why_not_open, place))
        for place in (*screen_index.MAIN, *screen_index.IN_MENU)
    )
    place: screen_index.Place | None = None
    _shown_message: object = None

    if TYPE_CHECKING:

        @property
        def app(self) -> "DeskApp": ...  # type: ignore[override]

    def body(self) -> ComposeResult:
        """The widgets between the header and the footer."""
        raise NotImplementedError

    async def load(self) -> None:
        """The first read, once the widgets are there."""
        await self.reload()

    async def reload(self) -> None:
        """Read again: on coming back to this screen, and after an action."""

    async def desk_changed(self) -> None:
        """Someone has changed something. Keys wait for this, so keep it short."""

    async def may_leave(self) -> bool:
        """Asked before the screen is closed, by any route. It may save, or ask."""
        return True

    def footer_rank(self, offer: Offer) -> int | None:
        """Lower ones come first in the footer, and None leaves one out."""
        return int(offer.owner is not self)

    def compose(self) -> ComposeResult:
        yield Header()
        with Vertical(id="body"):
            yield from self.body()
        yield Static(id="message", markup=False)
        yield Footer()

    def update_frame(self) -> None:
        """Bring header, footer and message up to date. The app does so after each piece of work."""
        if not self.is_mounted or not self.children:
            return
        self.query_one(Header).redraw()
        self.query_one(Footer).redraw()
        said = self.app.said
        if said is not self._shown_message:
            self._shown_message = said
            message = cast(Static, self.get_child_by_id("message"))
            message.set_classes(f"-{said.severity} -shown" if said else "")
            message.update(styled((f"{_SIGNS[said.severity]} ", "bold"), said.text) if said else "")

    def on_descendant_focus(self) -> None:
        self.update_frame()

    @command("app.back", "Back", "escape", why_not=_at_bottom, footer=True, menu=False)
    async def go_back(self) -> None:
        await self.app.back()

    @command("app.menu", "Actions", ": ctrl+p", footer=True, menu=False)
    async def open_menu(self) -> None:
        from editdesk.tui.dialogs.menu import run_from_menu

        await run_from_menu(self.app)

    @command("app.help", "Help", "? f1", footer=True)
    async def open_help(self) -> None:
        from editdesk.tui.dialogs.help import HelpDialog

        await self.app.ask(
            HelpDialog(self.place.label if self.place else "", self.app.offers(), focus_takes(self, "a"))
        )

    @command("app.go_to", "Go to an ID", "#")
    async def go_to_id(self) -> None:
        from editdesk.tui.actions.finding import go_to_id

        await go_to_id(self.app)

    @command("app.theme", "Change the theme")
    async def change_theme(self) -> None:
        notes = {"terminal": "your terminal's own colours"}
        options = [Option(theme.name, theme.name.capitalize(), notes.get(theme.name, "")) for theme in THEMES]
        if name := await pick(self.app, "Theme", options):
            await self.app.save_preferences(theme=name)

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
