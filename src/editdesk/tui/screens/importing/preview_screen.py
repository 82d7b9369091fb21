"""Previewing an import, running it, and reporting its result."""

from collections.abc import Sequence
from dataclasses import replace

from editdesk.desk.imports import from_files
from editdesk.desk.imports.suggest_fields import suggest_fields
from editdesk.model.errors import BadInput, Cancelled
from editdesk.model.progress import OnProgress
from editdesk.model.results.exchange import CarriedFile, ImportOptions, ImportResult
from editdesk.model.text import agreeing, counted
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.eligibility import why_lacking
from editdesk.tui.actions.suggested_fields import show_suggested
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose, inform
from editdesk.tui.framework.commands import Offer, command
from editdesk.tui.screens.importing.account_text import account_blocks, outcome_blocks
from editdesk.tui.screens.importing.options import without_flags
from editdesk.tui.screens.importing.reading_screen import ReadingScreen, not_on_column, nothing_read
from editdesk.tui.screens.queue import show_records
from editdesk.tui.styled import BLANK, MUTED, WARNING, line, styled
from editdesk.tui.widgets.pane import Block, Entry, Page

SUMMARY = "Summary"
_MOST_WARNINGS = 300
_FULL_FOOTER = 88


def _why_not_import(screen: "PreviewScreen") -> str | None:
    return nothing_read(screen) if not_on_column(screen) else "Go back to Records to import."


def _why_not_publish(screen: "PreviewScreen") -> str | None:
    return why_lacking(screen.app.person, Right.COMMIT) or nothing_read(screen)


class PreviewScreen(ReadingScreen):
    TITLE_START = "Preview of"

    def __init__(self, sources: Sequence[CarriedFile]) -> None:
        self._summary = Page()
        super().__init__(sources, {SUMMARY: self._summary})
        self._foreseen: ImportResult | None = None

    def footer_rank(self, offer: Offer) -> int | None:
        """At 80 columns, Back makes room for Update, without which a second import brings every record again."""
        return (
            None
            if offer.command.id == "app.back" and self.app.size.width < _FULL_FOOTER
            else super().footer_rank(offer)
        )

    async def read(self) -> None:
        self._foreseen = None
        await super().read()
        self._summary.show([line(nothing_read(self) or "The whole file has not been read.", MUTED)])
        if self.tabs.active == SUMMARY:
            await self._draw_up()

    def show_tab(self, name: str) -> None:
        super().show_tab(name)
        if name == SUMMARY:
            self.app.start(self._draw_up)

    async def _draw_up(self) -> list[Block]:
        """Read all of the files, once for each choice of options. Returns what would become of their records."""
        if self._foreseen is None and not nothing_read(self):
            options = replace(self.options, publish=self.app.person.has(Right.COMMIT))
            self._foreseen = await self._run("Reading all of it", options, dry_run=True)
        if not (self._foreseen and (account := self._foreseen.account)):
            return []
        advice = self.app.with_keys("{import.suggest} suggests fields.", self)
        self._summary.show(account_blocks(self._foreseen, account, advice), self._foreseen)
        return outcome_blocks(self._foreseen, account)

    async def _run(self, title: str, options: ImportOptions, dry_run: bool) -> ImportResult:
        def run(report: OnProgress) -> ImportResult:
            session = self.app.session
            return from_files.import_files(session, self.sources, self.reading, options, dry_run, _as_share(report))

        try:
            return await self.app.long_call(title, run)
        except BadInput as error:
            raise BadInput(without_flags(str(error))) from None

    async def _import(self, options: ImportOptions) -> None:
        try:
            result = await self._run("Import", options, dry_run=False)
        except Cancelled:
            await self.app.open("batches")
            raise
        await show_result(self.app, result, _summary(result, options))

    @command("import.drafts", "Import as drafts", "enter", why_not=_why_not_import, footer="Import")
    async def import_drafts(self) -> None:
        await self._import(self.options)

    @command("import.submit", "Import and submit", "s", why_not=nothing_read, footer="+submit")
    async def import_submitted(self) -> None:
        await self._import(replace(self.options, submit=True))

    @command("import.publish", "Import and publish", "p", why_not=_why_not_publish, footer="+publish")
    async def import_published(self) -> None:
        warning = "They go live without review. Any that is held back is submitted instead, or stays your draft."
        body = [styled(warning), BLANK, *await self._draw_up()]
        choices = {"y": "Publish, submit the rest", "d": "Publish, keep the rest"}
        if choice := await choose(self.app, "Import and publish?", body, choices):
            await self._import(replace(self.options, publish=True, submit=choice == "y"))

    @command("import.update", "Update earlier records", "u", footer="Update")
    async def toggle_update(self) -> None:
        self.options = replace(self.options, update=not self.options.update)
        await self.read()
        known = "revise the records that they became" if self.options.update else "come in as new records"
        self.app.say(f"Items that were imported before will {known}.")

    @command("import.suggest", "Suggest fields for what goes to extra", "f", why_not=nothing_read)
    async def suggest(self) -> None:
        app = self.app
        suggested = await app.long_call(
            "Reading all of it",
            lambda report: suggest_fields(app.session, self.sources, self.reading, _as_share(report)),
        )
        await show_suggested(app, suggested, "import")


def _as_share(report: OnProgress) -> OnProgress:
    """Reading counts bytes, which would pass for records."""
    return lambda stage, done, total: report(stage, *((100 * done // total, 100) if total else (done, None)))


async def show_result(app: DeskShell, result: ImportResult, summary: str) -> None:
    if result.batch:
        await show_records(app, f"batch:{result.batch}")
    if result.warnings:
        notes: list[Block] = [Entry(("!", WARNING), without_flags(text)) for text in result.warnings[:_MOST_WARNINGS]]
        if len(result.warnings) > _MOST_WARNINGS:
            notes.append(line(f"and {len(result.warnings) - _MOST_WARNINGS:,} more", MUTED))
        await inform(app, counted(len(result.warnings), "warning"), [styled(summary), BLANK, *notes])
    app.say(summary, "information" if result.batch else "warning")


def _summary(result: ImportResult, options: ImportOptions) -> str:
    if not result.batch:
        return "There was nothing new, so nothing was stored."
    if result.updated:
        read = counted(result.read, "record" if options.update else "row")
        said = f"Read {read}, and updated {counted(result.updated, 'record')}"
        said += f" and added {result.added:,}" if result.added else ""
    else:
        said = f"Imported {counted(len(result.records), 'record')}"
    if options.publish:
        return f"{said}, and published {result.published:,}."
    if options.submit:
        return f"{said}, and submitted {agreeing(len(result.records), 'it', 'them')}."
    return f"{said} as {agreeing(len(result.records), 'a draft', 'drafts')}."
