"""Which list is counted, and asking by which field."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass

from editdesk.model.query_attributes import attributes
from editdesk.model.workflow.review import QueueTab
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.text.fields import label_to_pick

_USUAL = ("work_type", "published_date", "collections")


@dataclass(frozen=True)
class CountedList:
    query: str
    tab: QueueTab | None
    """None for the catalogue."""
    with_embargoed: bool
    set_filter: Callable[[str], Awaitable[None]]


async def ask_field(app: DeskShell, title: str, first: Sequence[Option[str]] = ()) -> str | None:
    """The desk's own fields come early, since those are what a repository reports by."""
    fields = app.session.fields
    labels = {name: label_to_pick(fields[name]) if name in fields else own for name, own in attributes(fields).items()}
    names = dict.fromkeys((*_USUAL, *(field.name for field in fields.local if field.name in labels), *labels))
    return await pick(app, title, [*first, *(Option(name, labels[name], name) for name in names)])
