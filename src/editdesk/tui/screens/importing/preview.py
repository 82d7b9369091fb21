"""What an import would bring in, and the choices about it, before anything is stored."""

from collections.abc import Sequence
from dataclasses import replace

from textual.app import ComposeResult

from editdesk.desk import importing
from editdesk.model.errors import BadInput, Cancelled
from editdesk.model.exchange import CarriedFile, ReadOptions
from editdesk.model.fields import FIELDS
from editdesk.model.outcomes import ImportOptions, ImportPreview, PreviewRow
from editdesk.model.people import Right
from editdesk.model.permissions import why_lacking
from editdesk.model.progress_reports import OnProgress
from editdesk.model.text import counted
from editdesk.model.views import title_of
from editdesk.tui import record_text
from editdesk.tui.commands import command
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.screens.base import DeskScreen
from editdesk.tui.screens.importing import preview_text
from editdesk.tui.screens.importing.options import ask_confidential, ask_reading, without_flags
from editdesk.tui.screens.importing.result import show_result
from editdesk.tui.text import ERROR, HEADING, MUTED, WARNING, Piece, joined, line, styled
from editdesk.tui.widgets.bars import Caption, Tabs
from editdesk.tui.widgets.layout import boxed, split, toolbar
from editdesk.tui.widgets.pane import Entry, Page, Pane
from editdesk.tui.widgets.rows import Column, RowList

RECORDS, COLUMNS, WARNINGS = "Records", "Columns", "Warnings"
_ROW_COLUMNS: tuple[Column[PreviewRow], ...] = (
    Column("Title", lambda row: title_of(row.values)),
    Column("Creators", lambda row: (record_text.creators(row.values), MUTED), 16),
    Column("Year", lambda row: (record_text.year(row.values), MUTED), 4),
    Column("", preview_text.standing, 11),
)


def _nothing_read(screen: "PreviewScreen") -> str | None:
    return None if screen.rows.current else "No record could be read; see Warnings."


def _not_on_column(screen: "PreviewScreen") -> str | None:
    return None if screen.tabs.active == COLUMNS and screen.columns.current else "Choose a column under Columns."


def _why_not_import(screen: "PreviewScreen") -> str | None:
    return _nothing_read(screen) if _not_on_column(screen) else "Go back to Records to import."


def _why_not_publish(screen: "PreviewScreen") -> str | None:
    return why_lacking(screen.app.person, Right.COMMIT) or _nothing_read(screen)


class PreviewScreen(DeskScreen):
    def __init__(self, sources: Sequence[CarriedFile]) -> None:
        super().__init__()
        self._sources = sources
        self._reading, self._options = ReadOptions(), ImportOptions()
        self._previews: list[ImportPreview] = []
        self.tabs = Tabs([RECORDS, COLUMNS, WARNINGS], self._show_tab)
        self.rows = RowList(_ROW_COLUMNS, lambda row: str(id(row)), empty="No records.", on_move=self._describe_row)
        columns: list[Column[tuple[str, str]]] = [
            Column("Column", lambda column: column[0], 24),
            Column("Fills", self._field_cell, 20),
            Column("With", lambda column: (next(iter(self._samples(column)), ""), MUTED)),
        ]
        empty = "Only sheets have columns. This format names its own fields."
        self.columns = RowList(
            columns, lambda column: column[0], empty=empty, on_move=self._describe_column, on_open=self.map_column
        )
        self._row_pane, self._column_pane, self._warnings, self._caption = Pane(), Pane(), Page(), Caption()
        self._views = {
            RECORDS: split(self.rows, self._row_pane),
            COLUMNS: split(self.columns, self._column_pane),
            WARNINGS: boxed(self._warnings),
        }

    def body(self) -> ComposeResult:
        yield toolbar(self.tabs, self._caption)
        yield from self._views.values()

    async def load(self) -> None:
        self._show_tab(RECORDS)
        await self._read()
        if notes := [warning for preview in self._previews for warning in preview.warnings]:
            more = f" See Warnings for {len(notes) - 1:,} more." if len(notes) > 1 else ""
            self.app.say(without_flags(notes[0]) + more, "warning")

    async def _read(self) -> None:
        seat, faults = self.app.seat, list[str]()

        def read(report: OnProgress) -> list[ImportPreview]:
            previews = []
            for done, source in enumerate(self._sources):
                report("Reading", done, len(self._sources))
                try:
                    previews.append(importing.preview_import(seat, source, self._reading, self._options))
                except BadInput as error:
                    faults.append(str(error))
            return previews

        previews = await self.app.long_call("Preview", read)
        self._previews = [] if faults else previews
        rows = [row for preview in self._previews for row in preview.rows]
        columns = {heading: field for preview in self._previews for heading, field in preview.columns.items()}
        self.rows.show(rows)
        self.columns.show(list(columns.items()))
        self._show_findings(faults, [warning for preview in self._previews for warning in preview.warnings])
        if not rows:
            self.tabs.switch(COLUMNS if columns else WARNINGS)
        elif self.tabs.active == WARNINGS:
            self.tabs.switch(RECORDS)

    def _show_findings(self, faults: list[str], warnings: list[str]) -> None:
        rows, complete = self.rows.window.rows, all(preview.complete for preview in self._previews)
        notes = [Entry(("✗", ERROR), without_flags(fault)) for fault in faults]
        notes += [Entry(("!", WARNING), without_flags(warning)) for warning in warnings]
        self._warnings.show(notes or [line("Nothing was amiss in what has been read.", MUTED)])
        badges = {RECORDS: f"{len(rows)}{'' if complete else '+'}", COLUMNS: len(self.columns.window.rows) or ""}
        self.tabs.show(badges=badges | {WARNINGS: len(notes) or ""})
        names = self._sources[0].name if len(self._sources) == 1 else counted(len(self._sources), "file")
        formats = ", ".join(dict.fromkeys(preview.format for preview in self._previews))
        boxed(self.rows, f"Preview of {names}{formats and f' ({formats})'}")
        self.rows.border_subtitle = None if complete else f"the first {len(rows)}; all will be imported"
        tallies = (
            (sum(bool(row.errors) for row in rows), "with errors", ERROR),
            (sum(bool(row.duplicates) for row in rows), "alike", WARNING),
            (sum(bool(row.changes) for row in rows), "to update", "$secondary"),
        )
        secret = (f"◆ confidential ({self._options.authority})", WARNING) if self._options.confidential else None
        self._caption.show(joined([*((f"{n} {words}", style) for n, words, style in tallies if n), secret]))

    def _show_tab(self, name: str) -> None:
        for other, view in self._views.items():
            view.display = other == name
        self.set_focus({RECORDS: self.rows, COLUMNS: self.columns}.get(name, self._warnings))

    def _describe_row(self, row: PreviewRow | None) -> None:
        self._row_pane.show(preview_text.described(row) if row else [])

    def _samples(self, column: tuple[str, str]) -> list[str]:
        return preview_text.samples(self.rows.window.rows[:20], *column)

    def _field_cell(self, column: tuple[str, str]) -> Piece:
        heading, name = column
        label = FIELDS[name].label if name in FIELDS else name
        if heading in self._reading.columns:
            return f"→ {label}", "bold $accent"
        return f"→ {label}", MUTED if name == "extra" else ""

    def _describe_column(self, column: tuple[str, str] | None) -> None:
        samples = [Entry(("·", MUTED), text, most_lines=2) for text in self._samples(column)] if column else []
        self._column_pane.show([line(column[0], HEADING), *samples] if column else [])

    async def _import(self, options: ImportOptions) -> None:
        app, sources, reading = self.app, self._sources, self._reading
        try:
            result = await app.long_call(
                "Importing", lambda report: importing.import_files(app.seat, sources, reading, options, False, report)
            )
        except Cancelled:
            await app.open("batches")
            raise Cancelled("Stopped. Any records stored by then are whole, in an unfinished batch.") from None
        except BadInput as error:
            raise BadInput(without_flags(str(error))) from None
        await show_result(app, result, options, "Imported")

    @command("import.map", "Choose what this column fills", "enter", why_not=_not_on_column, footer="Change")
    async def map_column(self) -> None:
        heading, present = self.columns.current or ("", "")
        notes = {"extra": "kept under the column's own heading", present: "as it is now"}
        options = [Option(field.name, field.label, notes.get(field.name, "")) for field in FIELDS.values()]
        if name := await pick(self.app, f"What does {heading} fill?", options):
            self._reading = replace(self._reading, columns={**self._reading.columns, heading: name})
            await self._read()

    @command("import.drafts", "Import as drafts", "enter", why_not=_why_not_import, footer="Import")
    async def import_drafts(self) -> None:
        await self._import(self._options)

    @command("import.submit", "Import and submit", "s", why_not=_nothing_read, footer="and submit")
    async def import_submitted(self) -> None:
        await self._import(replace(self._options, submit=True))

    @command("import.publish", "Import and publish", "p", why_not=_why_not_publish, footer="and publish")
    async def import_published(self) -> None:
        warning = "They go live without review. Any that is invalid or a duplicate stays in the queue, with the reason."
        if await confirm(self.app, "Import and publish?", [styled(warning)], "Publish"):
            await self._import(replace(self._options, publish=True))

    @command("import.reading", "Set the date order, encoding or format", "o", footer="Options")
    async def change_reading(self) -> None:
        if reading := await ask_reading(self.app, self._reading):
            self._reading = reading
            await self._read()

    @command("import.confidential", "Make them confidential", "c", footer="Confidential")
    async def change_confidential(self) -> None:
        if options := await ask_confidential(self.app, self._options):
            self._options = options
            await self._read()
