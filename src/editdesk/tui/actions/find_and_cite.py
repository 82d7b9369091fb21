"""Finding a record by a typed ID, and copying its ID, a citation or its public address."""

from editdesk.desk.core.session import Session
from editdesk.desk.reading import records
from editdesk.model.errors import NotFound, Refused
from editdesk.model.metadata.citations import citation
from editdesk.model.results.views import RecordView
from editdesk.model.text import counted
from editdesk.tui.actions.targets import Targets
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.widgets.pane import labelled

_COPIED = {"i": "ID", "c": "citation", "a": "address"}


def existing(session: Session, typed: str) -> RecordView:
    found = records.show(session, typed)
    if not isinstance(found, RecordView):
        raise NotFound("That record has been deleted.")
    return found


async def ask_for_record(app: DeskShell, title: str, intro: str, hint: str) -> RecordView | None:
    found: list[RecordView] = []

    async def find(typed: str) -> None:
        found.append(await app.call(existing, typed))

    return found[0] if await prompt(app, title, intro, hint=hint, submit=find) else None


async def copy(targets: Targets) -> None:
    app, shown = targets.app, targets.record

    def cite(session: Session, record_id: str) -> str:
        return citation((shown or existing(session, record_id)).values)

    def address(session: Session, record_id: str) -> str:
        if found := records.public_address(session, record_id):
            return found
        raise Refused("The public cannot see it.")

    first = [("ID", targets.ids[0]), ("Citation", await app.call(cite, targets.ids[0]))]
    choices = {"i": "ID", "c": "Citation"}
    public = await app.call(records.public_address, targets.ids[0])
    if public or not targets.single:
        choices["a"] = "Address"
    choice = await choose(app, f"Copy {targets.name}", labelled([*first, ("Address", public or "")]), choices)
    if choice is None:
        return
    lines, name = list(targets.ids), targets.name
    if choice != "i":
        text_of, past = (cite, "Cited {}") if choice == "c" else (address, "Found the address of {}")
        lines.clear()
        await targets.apply(lambda session, record_id: lines.append(text_of(session, record_id)), past)
        name = name if targets.single else counted(len(lines), "record")
    if lines:
        app.copy("\n".join(lines), f"the {_COPIED[choice]} of {name}")
