"""Finding a record by a typed ID, and copying its ID or a citation."""

from editdesk.desk.core.session import Session
from editdesk.desk.reading import records
from editdesk.model.errors import NotFound
from editdesk.model.metadata.citations import citation
from editdesk.model.results.views import RecordView
from editdesk.tui.actions.targets import Targets
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.widgets.pane import labelled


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

    first = [("ID", targets.ids[0]), ("Citation", await app.call(cite, targets.ids[0]))]
    choice = await choose(app, f"Copy {targets.name}", labelled(first), {"i": "ID", "c": "Citation"})
    if choice is None:
        return
    lines = list(targets.ids)
    if choice == "c":
        lines.clear()
        await targets.apply(lambda session, record_id: lines.append(cite(session, record_id)), "Cited {}")
    app.copy("\n".join(lines), f"the {'ID' if choice == 'i' else 'citation'} of {targets.name}")
