"""Taking back that two records differ, however long ago that was said."""

from editdesk.desk.duplicates import pairs
from editdesk.model.record_ids import short_id
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.form import prompt

_INTRO = "If the two were said to be different works, that is taken back, and they may be listed as duplicates again."


async def compare_again(app: DeskShell, record_id: str) -> None:
    async def take_back(other_id: str) -> None:
        await app.call(pairs.doubt_again, record_id, other_id)

    title = f"Compare {short_id(record_id)} again with"
    if await prompt(app, title, _INTRO, hint="The other record's ID, or its start", submit=take_back):
        await app.reload("They will be compared again.")
