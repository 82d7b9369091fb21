"""Offering again the text that was typed and never saved."""

from typing import TYPE_CHECKING, Literal

from editdesk.desk import unsaved
from editdesk.model.errors import NotFound
from editdesk.model.fields import FIELDS
from editdesk.model.ids import short_id
from editdesk.model.views import UnsavedText
from editdesk.tui.dialogs.choice import choose, confirm
from editdesk.tui.text import BLANK, MUTED, moment, styled
from editdesk.tui.widgets.pane import labelled

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp


def is_new(kept: UnsavedText) -> bool:
    return kept.record_id.startswith(unsaved.NEW)


async def ask_about(
    app: "DeskApp", kept: UnsavedText, obstacle: str | None = None
) -> Literal["restore", "drop"] | None:
    """None leaves it for later. With an `obstacle` to restoring it, it can still be copied."""
    texts = [(FIELDS[name].label, text or "(emptied)") for name, text in kept.typed.items() if name in FIELDS]
    where = "a new record" if is_new(kept) else short_id(kept.record_id)
    body = [styled((f"You typed this in {where} at {moment(kept.at, app.seat.now())}.", MUTED)), BLANK]
    after = [BLANK, styled(f"It cannot be restored now. {obstacle}")] if obstacle else []
    first = {"C": "Copy it"} if obstacle else {"enter": "Restore it"}
    choices = {**first, "D": "Drop it", "escape": "Later"}
    choice = await choose(app, "Unsaved text", [*body, *labelled(texts, most_lines=6), *after], choices)
    if choice == "C":
        app.copy_to_clipboard("\n".join(f"{label}: {text}" for label, text in texts))
        app.say("Copied your text, if your terminal allows that. It is still kept.")
    if choice == "D" and await confirm(app, "Drop your unsaved text?", "It cannot be had back.", "Drop it"):
        return "drop"
    return "restore" if choice == "enter" else None


async def offer_kept(app: "DeskApp", all_kept: list[UnsavedText]) -> None:
    """On sitting down, since nothing else would lead back to a new record."""
    for kept in all_kept:
        choice = await ask_about(app, kept)
        if choice == "drop":
            await app.call(unsaved.forget, kept.record_id)
            continue
        if choice == "restore":
            try:
                await app.open("editor", None if is_new(kept) else kept.record_id, None, restoring=kept)
            except NotFound:
                await app.open("editor", None, None, restoring=kept)
                app.say(f"{short_id(kept.record_id)} is no longer there, so your text is in a new record.", "warning")
        return
