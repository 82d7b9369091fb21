"""What every dialog has: a titled box, and a line of the keys that answer it."""

from textual import getters
from textual.app import ComposeResult
from textual.containers import Vertical

from editdesk.tui.framework.commands import command
from editdesk.tui.framework.shell import Answer, AnswerScreen, Shell
from editdesk.tui.styled import line
from editdesk.tui.widgets.bars import Footer


class Dialog(AnswerScreen[Answer]):
    """Shown by `await app.ask(dialog)`. It ends with `await self.answer(value)`, or with None on escape."""

    ALLOW_SELECT = False
    app = getters.app(Shell)

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title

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

    @command("dialog.cancel", "Cancel", "escape ctrl+c", footer=True, priority=True)
    async def cancel(self) -> None:
        await self.answer(None)
