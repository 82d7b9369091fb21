"""A person's own keys. They are kept in the desk, since people who come in over SSH have no files."""

from textual.app import ComposeResult

from editdesk.tui.dialogs.form import prompt
from editdesk.tui.framework.commands import command
from editdesk.tui.key_reference import Listing, all_commands, checked_keys
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.styled import KEY, MUTED
from editdesk.tui.widgets.boxes import FilterBox
from editdesk.tui.widgets.layout import boxed, toolbar
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_HOW = "Type the keys with spaces between them, such as: x X f5 ctrl+k. Leave it empty for none."


def _unchanged(screen: "KeysScreen") -> str | None:
    listing = screen.rows.current
    return None if listing and listing.command.id in screen.app.own_keys else "It has its usual keys."


class KeysScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        columns: list[Column[Listing]] = [
            Column("Where", lambda listing: (listing.group, MUTED), 21),
            Column("Action", lambda listing: listing.command.label),
            Column("Keys", lambda listing: (" ".join(listing.keys(self.app.own_keys)), KEY), 18),
            Column("Usually", self._usual_keys, 16, needs=100),
        ]
        self.rows = RowList(columns, lambda listing: listing.command.id, empty="Nothing matches.", on_open=self.change)
        self._filter = FilterBox(self._narrow, takes_queries=False)

    def body(self) -> ComposeResult:
        yield toolbar("Your keys", self._filter)
        yield boxed(self.rows)

    async def reload(self) -> None:
        await self._narrow(self._filter.value)

    async def _narrow(self, typed: str) -> None:
        listings = await self.app.off_loop(all_commands)
        self.rows.show([one for one in listings if typed.lower() in f"{one.group} {one.command.label}".lower()])

    def _usual_keys(self, listing: Listing) -> tuple[str, str]:
        return (listing.command.keys or "none") if listing.command.id in self.app.own_keys else "", MUTED

    @command("keys.change", "Change", "enter", why_not=lambda screen: needs_row(screen.rows), footer=True)
    async def change(self) -> None:
        if listing := self.rows.current:
            keys = " ".join(listing.keys(self.app.own_keys))
            await prompt(self.app, listing.command.label, _HOW, value=keys, required=False, submit=self._set)

    @command("keys.reset", "Back to the usual keys", "d", why_not=_unchanged, footer="Usual keys")
    async def reset(self) -> None:
        if listing := self.rows.current:
            await self._set(listing.command.keys)

    async def _set(self, typed: str) -> None:
        if listing := self.rows.current:
            own = self.app.own_keys | {listing.command.id: checked_keys(listing, typed, self.app.own_keys)}
            if own[listing.command.id] == listing.command.keys:
                del own[listing.command.id]
            await self.app.save_preferences(keys=own)
            await self.reload()
