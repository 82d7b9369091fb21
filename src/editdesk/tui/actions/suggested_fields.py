"""Showing the tables that are suggested for desk.toml."""

from editdesk.model.results.exchange import SuggestedFields
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose
from editdesk.tui.styled import MUTED, styled


async def show_suggested(app: DeskShell, suggested: SuggestedFields, next_step: str) -> None:
    """`next_step` completes "before you …"."""
    if not suggested.toml:
        app.say("Every value has a field already.")
        return
    intro = styled((f"Append these to desk.toml, and open the desk again before you {next_step}.", MUTED))
    if await choose(app, "Suggested fields", [intro, *map(styled, suggested.toml.splitlines())], {"y": "Copy"}):
        app.copy(suggested.toml, "the tables")
