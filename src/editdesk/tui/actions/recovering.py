"""Offering again the text that was typed and never saved."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from editdesk.desk.workflow import unsaved_text
from editdesk.model.errors import NotFound
from editdesk.model.metadata.fields import FIELDS
from editdesk.model.record_ids import short_id
from editdesk.model.results.views import UnsavedText
from editdesk.tui.dialogs.choice import choose, confirm
from editdesk.tui.text.styled import BLANK, MUTED, moment, styled
from editdesk.tui.widgets.pane import labelled

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp


def is_new(kept: UnsavedText) -> bool:
    return kept.record_id == unsaved_text.NEW


async def _ask_about(app: "DeskApp", kept: UnsavedText, place: str, obstacle: str | None) -> bool:
    """Whether to restore it; it may be dropped instead. With an `obstacle` to restoring it, it can still be copied."""
    texts = [(FIELDS[name].label, text or "(emptied)") for name, text in kept.typed.items() if name in FIELDS]
    where = "a new record" if is_new(kept) else short_id(kept.record_id)
    origin = f"You typed this in {where} at {moment(kept.at, app.session.now())}."
    choices = {**({"C": "Copy it"} if obstacle else {"enter": "Restore it"}), "D": "Drop it", "escape": "Later"}
    if kept.is_open:
        origin += " It is still open in another editor, which keeps its own copy."
        del choices["D"]
    after = [BLANK, styled(f"It cannot be restored now. {obstacle}")] if obstacle else []
    body = [styled((origin, MUTED)), BLANK, *labelled(texts, most_lines=6), *after]
    choice = await choose(app, f"Unsaved text{place}", body, choices)
    if choice == "C":
        app.copy_to_clipboard("\n".join(f"{label}: {text}" for label, text in texts))
        app.say("Copied your text, if your terminal allows that. It is still kept.")
    if choice == "D" and await confirm(app, "Drop your unsaved text?", "It cannot be had back.", "Drop it"):
        await app.call(unsaved_text.forget, kept)
    return choice == "enter"


async def choose_kept(app: "DeskApp", texts: Sequence[UnsavedText], obstacle: str | None = None) -> UnsavedText | None:
    """Offer each in turn, until one is to be restored."""
    for number, kept in enumerate(texts, 1):
        if await _ask_about(app, kept, f", {number} of {len(texts)}" if len(texts) > 1 else "", obstacle):
            return kept
    return None


async def offer_kept(app: "DeskApp", all_kept: Sequence[UnsavedText]) -> None:
    """On sitting down, since nothing else would lead back to a new record."""
    if kept := await choose_kept(app, all_kept):
        try:
            await app.open("editor", None if is_new(kept) else kept.record_id, None, restoring=kept)
        except NotFound:
            await app.open("editor", None, None, restoring=kept)
            app.say(f"{short_id(kept.record_id)} is no longer there, so your text is in a new record.", "warning")
