"""What every dialog has: a titled box, and a line of the keys that answer it."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Generic, TypeVar

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import ModalScreen

from editdesk.tui.framework.commands import command
from editdesk.tui.terminal.textual_private import SteadyScreen
from editdesk.tui.text.styled import line
from editdesk.tui.widgets.bars import Footer

if TYPE_CHECKING:
    from editdesk.tui.framework.shell import Shell

Answer = TypeVar("Answer")


class Dialog(ModalScreen[None], SteadyScreen, Generic[Answer]):
    """Shown by `await app.ask(dialog)`. It ends with `await self.answer(value)`, or with None on escape."""

    ALLOW_SELECT = False

    if TYPE_CHECKING:

        @property
        def app(self) -> "Shell": ...  # type: ignore[override]

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title
        self.on_answer: Callable[[Answer | None, Awaitable[None]], None] | None = None

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def hints(self) -> ComposeResult:
        yield Footer()

    def compose(self) -> ComposeResult:
        with Vertical(id="dialog") as box:
            box.border_title = line(self._heading)
            yield from self.body()
            yield from self.hints()

    def on_descendant_focus(self) -> None:
        for footer in self.query(Footer):
            footer.redraw()

    async def answer(self, value: Answer | None) -> None:
        if self.on_answer and self.app.screen is self:
            on_answer, self.on_answer = self.on_answer, None
            on_answer(value, self.app.pop_screen())

    @command("dialog.cancel", "Cancel", "escape ctrl+c", footer=True, priority=True)
    async def cancel(self) -> None:
        await self.answer(None)
