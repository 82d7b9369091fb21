"""Trying the rules out: their faults, and what each would catch. Nothing is recorded."""

from collections import Counter
from collections.abc import Iterable
from functools import partial

from textual.app import ComposeResult

from editdesk.desk.audit import try_rules
from editdesk.model.plugin_api import Fault
from editdesk.model.record_ids import short_id
from editdesk.model.results.reports import RuleCatch
from editdesk.model.text import counted, one_line
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.issues.type_bars import type_label
from editdesk.tui.styled import BLANK, ERROR, GOOD, MUTED, WARNING, line, styled
from editdesk.tui.widgets.layout import boxed, split, toolbar
from editdesk.tui.widgets.pane import Block, Entry, Pane, section
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_COLUMNS: tuple[Column[RuleCatch], ...] = (
    Column("Rule", lambda catch: (type_label(catch.type), WARNING), 22, snug=True),
    Column("ID", lambda catch: (short_id(catch.record_id), MUTED), 9),
    Column("Title", lambda catch: catch.title),
)
_UNTRIED = "Press {rules.try} to see which records each rule would catch. Nothing is recorded."


class RulesScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        self._query: str | None = None
        self._summary: list[Block] = []
        self.rows = RowList(_COLUMNS, str, empty=_UNTRIED, on_move=self._describe, on_open=self.open_record)
        self._pane = Pane()

    def body(self) -> ComposeResult:
        yield toolbar("The rules of issues.xml")
        yield split(self.rows, self._pane)

    async def load(self) -> None:
        await self._check(None)

    async def _check(self, query: str | None) -> None:
        report = await self.app.long_call("Trying the rules", partial(try_rules.check_rules, self.app.session, query))
        self._query, caught = query, Counter(catch.type for catch in report.catches)
        types = [
            Entry(("·" if query is None else f"{caught[name]:>5,}", MUTED), line(type_label(name)))
            for name in report.types
        ]
        faults = fault_blocks(report.faults) or [styled(("✓ The rules have no fault.", GOOD))]
        self._summary = [*faults, *section(counted(len(types), "type") + " of issue", types)]
        if query is not None:
            self.rows.empty = "The rules catch none of those records. Press {rules.try} to try others."
            boxed(self.rows, f"{counted(len(report.catches), 'catch', 'catches')} among {query or 'all records'}")
        self.rows.show(report.catches, from_start=True)

    def _describe(self, catch: RuleCatch | None) -> None:
        caught: list[Block] = [Entry(("!", WARNING), catch.description, most_lines=6), BLANK] if catch else []
        self._pane.show([*caught, *self._summary])

    @command("rules.try", "Try the rules on some records", "/", footer="Try on records")
    async def try_rules(self) -> None:
        await prompt(
            self.app,
            "Try the rules",
            "On the records that a query finds; on all, if it is empty.",
            value=self._query or "",
            hint="type:article year:2019..",
            required=False,
            submit=self._check,
        )

    @command("rules.again", "Read the rules again", "r", footer="Read again")
    async def check_again(self) -> None:
        await self._check(self._query)
        self.app.say("Read issues.xml again.")

    @command("rules.open", "Open the record", "enter", why_not=lambda screen: needs_row(screen.rows), footer="Open")
    async def open_record(self) -> None:
        if catch := self.rows.current:
            await self.app.open("editor", catch.record_id)


def fault_blocks(faults: Iterable[Fault]) -> list[Block]:
    return [Entry(("✗", ERROR), one_line(str(fault))) for fault in faults]
