"""Previewing an import, running it, and reporting its result."""

from dataclasses import replace

from editdesk.desk.imports import from_files
from editdesk.model.errors import BadInput, Cancelled
from editdesk.model.progress import OnProgress
from editdesk.model.results.exchange import ImportOptions, ImportResult
from editdesk.model.text import agreeing, counted
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.permissions import why_lacking
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import confirm, inform
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.importing.options import without_flags
from editdesk.tui.screens.importing.reading_screen import ReadingScreen, not_on_column, nothing_read
from editdesk.tui.screens.queue import show_records
from editdesk.tui.styled import BLANK, MUTED, WARNING, line, styled
from editdesk.tui.widgets.pane import Block, Entry

_MOST_WARNINGS = 300


def _why_not_import(screen: "PreviewScreen") -> str | None:
    return nothing_read(screen) if not_on_column(screen) else "Go back to Records to import."


def _why_not_publish(screen: "PreviewScreen") -> str | None:
    return why_lacking(screen.app.person, Right.COMMIT) or nothing_read(screen)


class PreviewScreen(ReadingScreen):
    TITLE_START = "Preview of"

    async def _import(self, options: ImportOptions) -> None:
        app = self.app

        def store(report: OnProgress) -> ImportResult:
            def as_share(stage: str, done: int, total: int | None) -> None:
                report(stage, *((100 * done // total, 100) if total else (done, None)))  # it counts bytes, not records

            return from_files.import_files(app.session, self.sources, self.reading, options, False, as_share)

        try:
            result = await app.long_call("Import", store)
        except Cancelled:
            await app.open("batches")
            raise
        except BadInput as error:
            raise BadInput(without_flags(str(error))) from None
        await show_result(app, result, options, "Imported")

    @command("import.drafts", "Import as drafts", "enter", why_not=_why_not_import, footer="Import")
    async def import_drafts(self) -> None:
        await self._import(self.options)

    @command("import.submit", "Import and submit", "s", why_not=nothing_read, footer="+submit")
    async def import_submitted(self) -> None:
        await self._import(replace(self.options, submit=True))

    @command("import.publish", "Import and publish", "p", why_not=_why_not_publish, footer="+publish")
    async def import_published(self) -> None:
        warning = "They go live without review. Any that is invalid, or duplicates a live record, stays in the queue."
        if await confirm(self.app, "Import and publish?", [styled(warning)], "Publish"):
            await self._import(replace(self.options, publish=True))


async def show_result(app: DeskShell, result: ImportResult, options: ImportOptions, past: str) -> None:
    summary = _summary(result, options, past)
    if result.batch:
        await show_records(app, f"batch:{result.batch}")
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
