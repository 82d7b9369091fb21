"""The distinct values of a field, with near-identical spellings grouped so that they can be made one."""

from collections import Counter
from dataclasses import dataclass
from functools import partial

from textual.app import ComposeResult

from editdesk.desk.reading import field_values, listing
from editdesk.model.metadata import edits
from editdesk.model.metadata.field_set import Fields
from editdesk.model.query import is_key, quoted
from editdesk.model.results.paging import Count
from editdesk.model.results.reports import SpellingGroup
from editdesk.model.text import counted, fold
from editdesk.model.workflow.eligibility import why_not_add
from editdesk.tui.actions.batch_edit import run_edit, undo_last
from editdesk.tui.actions.embargoed import NONE_EMBARGOED, TOGGLE_EMBARGOED, embargo_note
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.base.record_screen import undo_last_command
from editdesk.tui.screens.issues.type_bars import slim_bar
from editdesk.tui.screens.queue import show_records
from editdesk.tui.styled import MUTED, WARNING, Piece, joined, line, styled
from editdesk.tui.text.fields import label_to_pick
from editdesk.tui.widgets.bars import Tabs
from editdesk.tui.widgets.boxes import FilterBox
from editdesk.tui.widgets.layout import boxed, toolbar
from editdesk.tui.widgets.marked_rows import MarkedList
from editdesk.tui.widgets.rows import Column, needs_row

_USUAL = ("publisher", "container", "creators", "subject")
_NONE = "No record has a value here. Press {tabs.next} for the next field, or {values.field} for any other."
_NO_MATCH = "No value matches. Press {filter.clear} to clear the filter."
_BAR_WIDTH = 10
_PARAGRAPH_LINES = 5


@dataclass(frozen=True, slots=True)
class Spelling:
    text: str
    count: int
    group: SpellingGroup

    @property
    def mates(self) -> list[str]:
        return [text for text, _ in self.group.spellings]


def _tab_labels(fields: Fields) -> dict[str, str]:
    """For each field whose values can be listed. Fields that share a label are told apart by their names."""
    listed = [field for field in fields.values() if field_values.is_listed(field)]
    uses = Counter(field.label for field in listed)
    return {
        field.name: label_to_pick(field) if uses[field.label] == 1 else f"{field.label} ({field.name})"
        for field in listed
    }


def _value_cell(row: Spelling) -> Piece:
    mates = row.mates
    bracket = " " if len(mates) == 1 else "╭" if row.text == mates[0] else "╰" if row.text == mates[-1] else "│"
    return styled((f"{bracket} ", WARNING), line(row.text[:400]))


def _why_not_unify(screen: "ValuesScreen") -> str | None:
    return needs_row(screen.rows) or why_not_add(screen.app.person)


def _why_not_list(screen: "ValuesScreen") -> str | None:
    return needs_row(screen.rows) or (
        None if is_key(screen.field_name, screen.app.session.fields) else "That field cannot be searched."
    )


def _none_embargoed(screen: "ValuesScreen") -> str | None:
    return None if screen.embargoed.number else NONE_EMBARGOED


class ValuesScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        self.field_name, self._query, self._most = _USUAL[0], "", 1
        self.embargoed, self._with_embargoed = Count(0), False
        self._groups: list[SpellingGroup] = []
        columns: list[Column[Spelling]] = [
            Column("Records", lambda row: f"{row.count:,}", 9, right=True, snug=True),
            Column("", lambda row: (slim_bar(row.count, self._most, _BAR_WIDTH), "$primary"), _BAR_WIDTH),
            Column("  Value", _value_cell),
        ]
        self.rows = MarkedList(columns, lambda row: row.text, on_open=self.unify)
        self._labels = _tab_labels(self.app.session.fields)
        self._tabs = Tabs([self._labels[name] for name in _USUAL], self._show_field)
        self._filter = FilterBox(self._narrow, takes_queries=False)

    def body(self) -> ComposeResult:
        yield toolbar(self._tabs, self._filter)
        yield boxed(self.rows)

    async def load(self) -> None:
        await self._read(self.field_name, self._query)

    async def reload(self) -> None:
        await self._read(self.field_name, self._query, from_start=False)

    async def _show_field(self, label: str) -> None:
        try:
            await self._read(next(name for name, own in self._labels.items() if own == label), self._query)
        finally:
            self._tabs.show(active=self._labels[self.field_name])

    async def _read(self, field_name: str, query: str, from_start: bool = True) -> None:
        read = partial(
            field_values.distinct_values, self.app.session, field_name, query, with_embargoed=self._with_embargoed
        )
        self._groups = await self.app.long_call("Counting the values", read)
        self.embargoed = Count(0)
        if not listing.takes_embargoed(query, asked=False):
            self.embargoed = await self.app.call(listing.embargoed_count, query, listing.Reach.DRAFT_OR_LIVE)
        self.field_name, self._query = field_name, query
        self._most = max((group.spellings[0][1] for group in self._groups), default=1)
        self.rows.clear_marks()
        await self._narrow(self._filter.value, from_start)
        alike = sum(len(group.spellings) > 1 for group in self._groups)
        self.rows.border_title = joined(
            [
                counted(sum(len(group.spellings) for group in self._groups), "value"),
                (f"{counted(alike, 'group')} of like spellings", WARNING if alike else MUTED),
                embargo_note(self.embargoed, self._with_embargoed),
                line(query and f"among {query}"),
            ]
        )

    async def _narrow(self, typed: str, from_start: bool = True) -> None:
        """Filter the rows. A group stays whole if any of its spellings fits."""
        wanted, groups = fold(typed).split(), self._groups

        def fits(group: SpellingGroup) -> bool:
            return any(all(word in fold(text) for word in wanted) for text, _ in group.spellings)

        rows = await self.app.off_loop(
            lambda: [Spelling(*one, group) for group in groups if fits(group) for one in group.spellings]
        )
        self.rows.empty = _NO_MATCH if groups else _NONE
        self.rows.show(rows, from_start=from_start)

    @undo_last_command
    async def undo_last_batch(self) -> None:
        await undo_last(self.app)

    @command("values.unify", "Unify or change the spelling", "enter", why_not=_why_not_unify, footer="Unify")
    async def unify(self) -> None:
        """Unify the marked spellings, or else the current group. The current row is the one offered."""
        if (row := self.rows.current) is None:
            return
        app, name, spellings = self.app, self.field_name, list(self.rows.marks) or row.mates
        shown = "\n".join(f"  {' '.join(text.split())[:66]}" for text in spellings[:5])
        intro = f"{shown}\n  and {len(spellings) - 5:,} more" if len(spellings) > 5 else shown

        async def edit_for(chosen: str) -> edits.Edit:
            return await app.call(lambda session: edits.unifying(session.terms(), name, set(spellings), chosen))

        title = f"Unify {len(spellings):,} spellings" if len(spellings) > 1 else "Change a spelling"
        offered = row.text if row.text in spellings else spellings[0]
        question, lines = f"{intro}\n\nWhich is to stay?", _PARAGRAPH_LINES if "\n" in offered else 1
        if chosen := await prompt(app, title, question, value=offered, lines=lines, submit=edit_for):
            find = partial(
                field_values.records_with,
                app.session,
                name,
                set(spellings),
                self._query,
                with_embargoed=self._with_embargoed,
            )
            record_ids = await app.long_call("Finding the records", find)
            await run_edit(app, record_ids, await edit_for(chosen))

    @command("values.records", "List the records with this value", "l", why_not=_why_not_list, footer="Records")
    async def list_records(self) -> None:
        if row := self.rows.current:
            await show_records(self.app, f"{self.field_name}={quoted(row.text)} {self._query}".strip())

    @command("values.field", "Choose another field", "f", footer="Field")
    async def choose_field(self) -> None:
        if name := await pick(self.app, "List the values of", [Option(*one) for one in self._labels.items()]):
            label = self._labels[name]
            await self._read(name, self._query)
            self._tabs.names = list(dict.fromkeys([*self._tabs.names[: len(_USUAL)], label]))
            self._tabs.show(active=label)

    @command("values.embargoed", TOGGLE_EMBARGOED, "E", why_not=_none_embargoed, footer="Embargoed")
    async def toggle_embargoed(self) -> None:
        self._with_embargoed = not self._with_embargoed
        await self.reload()

    @command("values.among", "Count only some records", "a", footer="Among")
    async def choose_records(self) -> None:
        await prompt(
            self.app,
            "Count only some records",
            "Those that a query finds; all, if it is empty.",
            value=self._query,
            hint="type:article year:2019..",
            required=False,
            submit=partial(self._read, self.field_name),
        )
