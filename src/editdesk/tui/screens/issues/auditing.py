"""Running the audit, and saying when it last ran."""

from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from editdesk.model.text import counted
from editdesk.tui.dialogs.choice import inform
from editdesk.tui.screens.issues.issue_text import fault_blocks
from editdesk.tui.text.styled import BLANK, age, moment, styled

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp


def last_audit(when: datetime | None, now: datetime) -> str:
    if when is None:
        return "never audited"
    return "audited just now" if age(when, now) == "now" else f"audited {age(when, now)} ago, {moment(when, now)}"


async def run_audit(app: "DeskApp", query: str) -> None:
    from editdesk.desk.audit.run import audit

    result = await app.long_call("Audit", partial(audit, app.session, query))
    summary = f"Audited {counted(result.records, 'record')}: {counted(sum(result.open_issues.values()), 'open issue')}."
    if faults := result.faults:
        intro = styled(f"{summary} The other rules and plugins ran; what these found in earlier audits stands.")
        title = f"{counted(len(faults), 'fault')} in the rules or plugins"
        await inform(app, title, [intro, BLANK, *fault_blocks(faults)])
    app.say(summary, "warning" if result.faults else "information")
