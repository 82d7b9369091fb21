"""The base classes of the tabs."""

from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.containers import Container

from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor.form import Form
from editdesk.tui.screens.editor.open_record import OpenRecord
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.shown_fields import ShownFields
from editdesk.tui.widgets.outline import Outline

NOT_SAVED = "It has not been saved yet; {editor.save} saves it."


class Tab(Container):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(classes="split")
        self.editor = editor

    @property
    def opened(self) -> OpenRecord:
        return self.editor.opened

    async def read(self) -> None:
        """Called when it is shown, and when the record has changed while it is."""
        raise NotImplementedError

    async def checked(self) -> None:
        """Called when the typed text has been checked."""


class FormTab(Tab):
    """A form, and a pane that follows what is typed in it."""

    SHOWN: ClassVar[type[ShownFields]] = ShownFields
    side: Outline[Any]

    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        self.form = Form(editor, self.SHOWN(editor.opened))

    def compose(self) -> ComposeResult:
        yield self.form
        yield self.side

    async def read(self) -> None:
        self.form.follow()
        await self.checked()

    @command("editor.side", "Go to the side pane, or back", "ctrl+g", footer="Side pane")
    def cross(self) -> None:
        self.side.first()
        self.screen.set_focus(self.form.box if self.side.has_focus else self.side)

    @command(
        "editor.form",
        "Back to the form",
        "escape",
        why_not=lambda tab: None if tab.side.has_focus else "This is the form.",
        footer="Form",
        menu=False,
    )
    def return_to_form(self) -> None:
        self.cross()
