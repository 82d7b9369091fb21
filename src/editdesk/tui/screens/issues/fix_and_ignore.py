"""Fixing and ignoring issues, one or all that are marked."""

from collections.abc import Sequence

from editdesk.desk.batches import actions
from editdesk.desk.core.session import Session
from editdesk.desk.reading import issues
from editdesk.model.errors import Refused
from editdesk.model.metadata import edits
from editdesk.model.metadata.fixes import FIXES
from editdesk.model.record_ids import short_id
from editdesk.model.text import counted
from editdesk.tui.actions.batch_edit import next_step, run_edit
from editdesk.tui.actions.batch_preview import change_gist
from editdesk.tui.actions.targets import Targets
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.screens.issues.issue_list import Mark

NO_FIX = "There is no one-key fix for this; open the record and correct it."


async def fix_one(app: DeskShell, mark: Mark) -> None:
    """Fix without a preview. It is still a batch, so that it can be undone."""
    edit = edits.fixing(app.session.terms(), mark.fix, [mark.name])
    result = await app.call(actions.edit_many, [mark.record_id], edit)
    if not result.changed:
        raise Refused(result.skipped[0].reason if result.skipped else NO_FIX)
    await app.reload()
    gist = change_gist(result.changed[0].changes[0]).plain
    app.say(f"Fixed {short_id(mark.record_id)}: {gist}\n  {app.with_keys(next_step(app), app.screen)}")


async def fix_marked(app: DeskShell, marks: Sequence[Mark]) -> None:
    by_fix = {name: list(dict.fromkeys(mark.record_id for mark in marks if mark.fix == name)) for name in FIXES}
    options = [Option(name, FIXES[name].label, counted(len(ids), "record")) for name, ids in by_fix.items() if ids]
    if not options:
        raise Refused("No marked issue has a one-key fix; a batch set or replace may do it.")
    if name := options[0].value if len(options) == 1 else await pick(app, "Which fix?", options):
        await run_edit(app, by_fix[name], edits.fixing(app.session.terms(), name, [mark.name for mark in marks]))


async def ignore(app: DeskShell, marks: Sequence[Mark]) -> list[str]:
    """This and `reopen` return the IDs of the records for which they succeeded."""
    types = _types_by_record(marks)

    def step(session: Session, record_id: str, note: str) -> None:
        for issue_type in types[record_id]:
            issues.ignore(session, record_id, issue_type, note)

    targets, what = Targets(app, list(types)), _named(marks)
    question = "Why is it no fault? It stays ignored through later audits."
    await targets.apply_with_text(step, f"Ignored {what} on {{}}", f"Ignore {what} on {{}}", question)
    return targets.done


async def reopen(app: DeskShell, marks: Sequence[Mark]) -> list[str]:
    types = _types_by_record(marks)

    def step(session: Session, record_id: str) -> None:
        for issue_type in types[record_id]:
            issues.stop_ignoring(session, record_id, issue_type)

    targets = Targets(app, list(types))
    await targets.apply(step, f"Reopened {_named(marks)} on {{}}")
    return targets.done


def _types_by_record(marks: Sequence[Mark]) -> dict[str, set[str]]:
    types: dict[str, set[str]] = {}
    for mark in marks:
        types.setdefault(mark.record_id, set()).add(mark.type)
    return types


def _named(marks: Sequence[Mark]) -> str:
    return "the issue" if len(marks) == 1 else "the marked issues"
