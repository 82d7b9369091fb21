"""Offering to restore text that was typed and never saved."""

from collections.abc import Sequence

from editdesk.desk.workflow import unsaved_text
from editdesk.model.errors import NotFound
from editdesk.model.record_ids import short_id
from editdesk.model.results.views import UnsavedText
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose, confirm
from editdesk.tui.styled import BLANK, MUTED, moment, styled
from editdesk.tui.widgets.pane import labelled


def is_new(kept: UnsavedText) -> bool:
    return kept.record_id == unsaved_text.NEW


async def _ask_about(app: DeskShell, kept: UnsavedText, place: str, obstacle: str | None) -> bool:
    """Ask whether to restore it or drop it. If an `obstacle` prevents restoring, offer to copy it."""
    fields = app.session.fields
    texts = [(fields.label(name), text or "(emptied)") for name, text in kept.typed.items()]
    gone = ", ".join(fields.label(name) for name in kept.typed if name not in fields)
    if kept.typed.keys().isdisjoint(fields):
        obstacle, gone = f"The desk no longer declares {gone}.", ""
    where = "a new record" if is_new(kept) else short_id(kept.record_id)
    origin = f"You typed this in {where} at {moment(kept.at, app.session.now())}."
    choices = {**({"C": "Copy it"} if obstacle else {"enter": "Restore it"}), "D": "Drop it", "escape": "Later"}
    if kept.is_open:
        origin += " It is still open in another editor, which keeps its own copy."
        del choices["D"]
    after = [BLANK, styled(f"It cannot be restored now. {obstacle}")] if obstacle else []
    if gone:
        after += [BLANK, styled(f"The desk no longer declares {gone}, so that part stays aside.")]
    body = [styled((origin, MUTED)), BLANK, *labelled(texts, most_lines=6), *after]
    choice = await choose(app, f"Unsaved text{place}", body, choices)
    if choice == "C":
        app.copy("\n".join(f"{label}: {text}" for label, text in texts), "your text", " It is still kept.")
    if choice == "D" and await confirm(app, "Drop your unsaved text?", "It cannot be had back.", "Drop it"):
        await app.call(unsaved_text.forget, kept)
    return choice == "enter"


async def choose_kept(app: DeskShell, texts: Sequence[UnsavedText], obstacle: str | None = None) -> UnsavedText | None:
    """Offer each in turn, until one is to be restored."""
    for number, kept in enumerate(texts, 1):
        if await _ask_about(app, kept, f", {number} of {len(texts)}" if len(texts) > 1 else "", obstacle):
            return kept
    return None


async def offer_kept(app: DeskShell, all_kept: Sequence[UnsavedText]) -> None:
    """Called when a session starts, since nothing else would lead back to a new record."""
    if kept := await choose_kept(app, all_kept):
        try:
            await app.open("editor", None if is_new(kept) else kept.record_id, restoring=kept)
        except NotFound:
            await app.open("editor", None, restoring=kept)
            app.say(f"{short_id(kept.record_id)} is no longer there, so your text is in a new record.", "warning")
