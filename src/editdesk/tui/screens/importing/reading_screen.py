"""The base of the import preview and the registry's match: files' records, columns and warnings as read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult

from editdesk.desk.imports import from_files
from editdesk.model.errors import BadInput, Cancelled
from editdesk.model.metadata.citations import year
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import display_entry
from editdesk.model.metadata.fields import Values, title_of
from editdesk.model.progress import OnProgress
from editdesk.model.record_ids import short_id
from editdesk.model.results.exchange import CarriedFile, ImportOptions, ImportPreview, PreviewRow, ReadOptions
from editdesk.model.results.matches import Verdict
from editdesk.model.text import counted, one_line
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import Offer, command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.importing.options import ask_confidential, ask_reading, without_flags
from editdesk.tui.styled import BLANK, ERROR, GOOD, HEADING, MUTED, WARNING, Piece, joined, line
from editdesk.tui.text import records
from editdesk.tui.text.fields import label_to_pick
from editdesk.tui.widgets.bars import Caption, Tabs
from editdesk.tui.widgets.layout import boxed, split, toolbar
from editdesk.tui.widgets.pane import Block, Entry, Page, Pane, change_blocks, labelled, section
from editdesk.tui.widgets.rows import Column, RowList

RECORDS, COLUMNS, WARNINGS = "Records", "Columns", "Warnings"
_FIRST_RECORDS, _MOST_RECORDS = 100, 20_000


def standing(row: PreviewRow) -> Piece:
    if row.errors:
        return "✗ skipped" if row.updates else "✗ invalid", ERROR
    if row.updates:
        return ("± changes", "$secondary") if row.changes else ("unchanged", MUTED)
    if row.duplicates:
        return "≈ duplicate" if row.duplicates[0].match.verdict is Verdict.DUPLICATE else "≈ possible", WARNING
    return "+ new", GOOD


def described(row: PreviewRow, fields: Fields) -> list[Block]:
    blocks: list[Block] = [Entry("", line(title_of(row.values), "bold"), 0, most_lines=3)]
    if row.updates:
        outcome: list[Block] = [Entry(("✗", ERROR), error.message) for error in row.errors]
        outcome += change_blocks(row.changes, most_lines=4)
        return blocks + section(f"Updates {short_id(row.updates)}", outcome or [line("Nothing changes.", MUTED)])
    findings: list[Block] = [Entry(("✗", ERROR), records.error_text(one, fields), most_lines=3) for one in row.errors]
    findings += map(records.candidate_line, row.duplicates[:3])
    return [*blocks, *findings, BLANK, *every_field(row.values, fields)]


def every_field(values: Values, fields: Fields) -> list[Block]:
    pairs = records.field_pairs(values, fields, fields.in_order(values.keys() - {"title"}))
    return labelled([*pairs, records.affiliations(values, fields)], most_lines=3)


def samples(rows: list[PreviewRow], heading: str, field_name: str) -> list[str]:
    """What a column of a sheet has become in the first records."""
    if field_name == "extra":
        found = ["; ".join(row.values.get("extra", {}).get(heading, ())) for row in rows]
    else:
        found = [display_entry(field_name, row.values[field_name]) for row in rows if field_name in row.values]
    return list(dict.fromkeys(one_line(text) for text in found if text))


_ROW_COLUMNS: tuple[Column[PreviewRow], ...] = (
    Column("Title", lambda row: title_of(row.values)),
    Column("Creators", lambda row: (records.creators(row.values), MUTED), 16),
    Column("Year", lambda row: (year(row.values), MUTED), 4),
    Column("", standing, 11),
)


def nothing_read(screen: "ReadingScreen") -> str | None:
    return None if screen.rows.current else "No record could be read; see Warnings."


def not_on_column(screen: "ReadingScreen") -> str | None:
    return None if screen.tabs.active == COLUMNS and screen.columns.current else "Choose a column under Columns."


def _all_read(screen: "ReadingScreen") -> str | None:
    return "Every record is shown." if all(preview.complete for preview in screen.previews) else None


class ReadingScreen(DeskScreen):
    """A subclass adds the commands that store the records."""

    TITLE_START: ClassVar[str]

    def __init__(self, sources: Sequence[CarriedFile], own_tabs: Mapping[str, Page] | None = None) -> None:
        super().__init__()
        self.sources = sources
        self.reading, self.options = ReadOptions(), ImportOptions()
        self._limit = _FIRST_RECORDS
        self.previews: list[ImportPreview] = []
        self._own_tabs = own_tabs or {}
        self.tabs = Tabs([RECORDS, COLUMNS, WARNINGS, *self._own_tabs], self.show_tab)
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
            **{name: boxed(page) for name, page in self._own_tabs.items()},
        }

    def body(self) -> ComposeResult:
        yield toolbar(self.tabs, self._caption)
        yield from self._views.values()

    def footer_rank(self, offer: Offer) -> int | None:
        return -1 if "enter" in offer.keys else super().footer_rank(offer)

    async def load(self) -> None:
        self.show_tab(RECORDS)
        await self.read()
        if notes := [warning for preview in self.previews for warning in preview.warnings]:
            more = f" See Warnings for {len(notes) - 1:,} more." if len(notes) > 1 else ""
            self.app.say(without_flags(notes[0]) + more, "warning")

    def preview_of(self, source: CarriedFile, report: OnProgress) -> ImportPreview:
        return from_files.preview_import(self.app.session, source, self.reading, self.options, self._limit, report)

    async def read(self) -> None:
        faults: list[str] = []

        def read(report: OnProgress) -> list[ImportPreview]:
            previews = []
            for done, source in enumerate(self.sources):
                report("Reading", done, len(self.sources))
                try:
                    previews.append(self.preview_of(source, report))
                except BadInput as error:
                    faults.append(str(error))
            return previews

        previews = await self.app.long_call("Preview", read)
        self.previews = [] if faults else previews
        rows = [row for preview in self.previews for row in preview.rows]
        columns = {heading: field for preview in self.previews for heading, field in preview.columns.items()}
        self.rows.show(rows)
        self.columns.show(list(columns.items()))
        self._show_findings(faults, [warning for preview in self.previews for warning in preview.warnings])
        if not rows:
            self.tabs.switch(COLUMNS if columns else WARNINGS)
        elif self.tabs.active == WARNINGS:
            self.tabs.switch(RECORDS)

    def _show_findings(self, faults: list[str], warnings: list[str]) -> None:
        rows, complete = self.rows.window.rows, all(preview.complete for preview in self.previews)
        notes = [Entry(("✗", ERROR), without_flags(fault)) for fault in faults]
        notes += [Entry(("!", WARNING), without_flags(warning)) for warning in warnings]
        self._warnings.show(notes or [line("Nothing was amiss in what has been read.", MUTED)])
        badges = {RECORDS: f"{len(rows):,}{'' if complete else '+'}", COLUMNS: len(self.columns.window.rows) or ""}
        self.tabs.show(badges=badges | {WARNINGS: len(notes) or ""})
        names = self.sources[0].name if len(self.sources) == 1 else counted(len(self.sources), "file")
        formats = ", ".join(dict.fromkeys(preview.format for preview in self.previews))
        boxed(self.rows, f"{self.TITLE_START} {names}{formats and f' ({formats})'}")
        self.rows.border_subtitle = None if complete else f"only the first {len(rows):,} are shown"
        tallies = (
            (sum(bool(row.errors) for row in rows), "with errors", ERROR),
            (sum(bool(row.duplicates) for row in rows), "alike", WARNING),
            (sum(bool(row.changes) for row in rows), "to update", "$secondary"),
        )
        secret = (f"◆ confidential ({self.options.authority})", WARNING) if self.options.confidential else None
        updating = ("updating", "$secondary") if self.options.update and not tallies[-1][0] else None
        self._caption.show(joined([secret, updating, *((f"{n} {words}", style) for n, words, style in tallies if n)]))

    def show_tab(self, name: str) -> None:
        for other, view in self._views.items():
            view.display = other == name
        page = self._own_tabs.get(name, self._warnings)
        self.set_focus(self.rows if name == RECORDS else self.columns if name == COLUMNS else page)

    def _describe_row(self, row: PreviewRow | None) -> None:
        self._row_pane.show(described(row, self.app.session.fields) if row else [])

    def _samples(self, column: tuple[str, str]) -> list[str]:
        return samples(self.rows.window.rows[:20], *column)

    def _field_cell(self, column: tuple[str, str]) -> Piece:
        heading, name = column
        fields = self.app.session.fields
        label = fields[name].label if name in fields else name
        if heading in self.reading.columns:
            return f"→ {label}", "bold $accent"
        return f"→ {label}", MUTED if name == "extra" else ""

    def _describe_column(self, column: tuple[str, str] | None) -> None:
        samples = [Entry(("·", MUTED), text, most_lines=2) for text in self._samples(column)] if column else []
        self._column_pane.show([line(column[0], HEADING), *samples] if column else [])

    @command("import.map", "Choose what this column fills", "enter", why_not=not_on_column, footer="Change")
    async def map_column(self) -> None:
        heading, present = self.columns.current or ("", "")
        notes = {"extra": "kept under the column's own heading", present: "as it is now"}
        fields = self.app.session.fields
        options = [Option(name, label_to_pick(field), notes.get(name, "")) for name, field in fields.items()]
        if name := await pick(self.app, f"What does {heading} fill?", options):
            self.reading = replace(self.reading, columns={**self.reading.columns, heading: name})
            await self.read()

    @command("import.reading", "Set the date order, encoding, format or files' access", "o", footer="Options")
    async def change_reading(self) -> None:
        if reading := await ask_reading(self.app, self.reading, self.previews):
            self.reading = reading
            await self.read()

    @command("import.confidential", "Make them confidential", "c", footer="Confidential")
    async def change_confidential(self) -> None:
        if options := await ask_confidential(self.app, self.options):
            self.options = options
            await self.read()

    @command("import.read_all", "Read the rest", "a", why_not=_all_read, footer="All")
    async def read_all(self) -> None:
        self._limit = _MOST_RECORDS
        try:
            await self.read()
        except Cancelled:
            self._limit = _FIRST_RECORDS
            raise
