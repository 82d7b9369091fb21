"""Taking a file down and putting it back, and offering that when a commit has removed one."""

from collections.abc import Sequence

from editdesk.desk.reading import records
from editdesk.desk.workflow import takedown
from editdesk.model.errors import Refused
from editdesk.model.record_ids import short_id
from editdesk.model.results.registry import RemovedFile, offered_in_words
from editdesk.model.results.views import RecordView
from editdesk.model.text import one_line
from editdesk.model.workflow.permissions import Action
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose, inform
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.styled import BLANK, styled


async def pick_and_mark(app: DeskShell, record_id: str, action: Action) -> None:
    """Among the files of every version."""
    down = action is Action.TAKE_DOWN
    if not (names := await app.call(takedown.names_to_mark, record_id, action)):
        raise Refused(f"No version of it has a file open to you that is {'not ' if down else ''}taken down.")
    title = f"{'Take down' if down else 'Put back'} which file?"
    if name := await pick(app, title, [Option(one, one_line(one)) for one in names]):
        await (take_down if down else put_back)(app, record_id, name)


async def take_down(app: DeskShell, record_id: str, name: str, number: int | None = None) -> None:
    several = len(await app.call(takedown.checksums_to_take_down, record_id, name, number))
    what = "It closes" if several == 1 else f"The {several} files that have had this name close"
    others: list[str] = []

    async def submit(note: str) -> None:
        others.extend((await app.call(takedown.take_down, record_id, name, note, number)).other_records)

    intro = f"{what} at once, in every version, and the depositor is told. What is the reason?"
    if await prompt(app, f"Take down {name}", intro, submit=submit):
        if others:
            listed = ", ".join(map(short_id, others))
            await inform(app, "Other records hold the same file", f"It has not been taken down in {listed}.")
        app.say(f"Took down {name}.")


async def put_back(app: DeskShell, record_id: str, name: str, number: int | None = None) -> None:
    async def submit(note: str) -> None:
        await app.call(takedown.put_back, record_id, name, note, number)

    if await prompt(app, f"Put back {name}", "Its own access then holds again. What is the reason?", submit=submit):
        app.say(f"Put back {name}.")


async def offer_takedown(app: DeskShell, record_id: str, files: Sequence[RemovedFile]) -> None:
    record, title = await app.call(records.show, record_id), f"{short_id(record_id)} is live"
    said = [styled(offered_in_words(files)), BLANK]
    if not isinstance(record, RecordView) or record.why_not(Action.TAKE_DOWN):
        await inform(app, title, [*said, styled("If readers must not get that, ask a coordinator to take it down.")])
        return
    advice = styled("A takedown closes a file in every version.")
    if await choose(app, title, [*said, advice], {"t": "Take down", "enter": "Leave it"}) == "t":
        for file in files:
            await take_down(app, record_id, file.name, file.version)
