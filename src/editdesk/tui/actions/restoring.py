"""Bringing a state from the history back as a draft."""

from typing import TYPE_CHECKING

from editdesk.model.record_ids import short_id
from editdesk.model.results.views import EventView
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.text.styled import moment

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp


def why_not_restorable(event: EventView | None) -> str | None:
    if event and not event.restorable:
        return "That step changed no field, so there is nothing to bring back; choose another."
    return None


async def bring_back(app: "DeskApp", event: EventView) -> None:
    from editdesk.desk.workflow import bring_back as restoring

    when = moment(event.at, app.session.now())
    effect = f"Your draft of it gets the fields as they were at {when}. What is live stays until that is committed."
    if await confirm(app, f"Bring back {short_id(event.record_id or '')}?", effect, "Bring back"):
        record = await app.call(restoring.bring_back, event)
        await app.reload()
        app.say(f"{short_id(record.id)} is your draft, as it was at {when}.")
