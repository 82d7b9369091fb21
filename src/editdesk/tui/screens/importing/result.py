"""What came of an import or a harvest, and the way to its records."""

from typing import TYPE_CHECKING

from editdesk.model.results.exchange import ImportOptions, ImportResult
from editdesk.model.text import agreeing, counted
from editdesk.tui.actions.bulk.listing import show_batch_records
from editdesk.tui.dialogs.choice import inform
from editdesk.tui.screens.importing.options import without_flags
from editdesk.tui.text.styled import BLANK, MUTED, WARNING, line, styled
from editdesk.tui.widgets.pane import Block, Entry

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp

_MOST_WARNINGS = 300


async def show_result(app: "DeskApp", result: ImportResult, options: ImportOptions, past: str) -> None:
    summary = _summary(result, options, past)
    if result.batch:
        await show_batch_records(app, result.batch)
    if result.warnings:
        notes: list[Block] = [Entry(("!", WARNING), without_flags(text)) for text in result.warnings[:_MOST_WARNINGS]]
        if len(result.warnings) > _MOST_WARNINGS:
            notes.append(line(f"and {len(result.warnings) - _MOST_WARNINGS:,} more", MUTED))
        await inform(app, counted(len(result.warnings), "warning"), [styled(summary), BLANK, *notes])
    app.say(summary, "information" if result.batch else "warning")


def _summary(result: ImportResult, options: ImportOptions, past: str) -> str:
    if not result.batch:
        return "There was nothing new, so nothing was stored."
    if result.updated:
        said = f"Read {counted(result.read, 'row')}, and updated {counted(result.updated, 'record')}"
        said += f" and added {result.added:,}" if result.added else ""
    else:
        said = f"{past} {counted(len(result.records), 'record')}"
    if options.publish:
        return f"{said}, and published {result.published:,}."
    if options.submit:
        return f"{said}, and submitted {agreeing(len(result.records), 'it', 'them')}."
    return f"{said} as {agreeing(len(result.records), 'a draft', 'drafts')}."
