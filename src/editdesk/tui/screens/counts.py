"""The records of a list, counted by one field or two."""

from functools import partial

from textual.app import ComposeResult

from editdesk.desk.reading import counting
from editdesk.model.query_attributes import filter_for
from editdesk.model.results.tallies import NO_VALUE, Counts, Tally
from editdesk.model.text import counted
from editdesk.tui.actions.count_list import CountedList, ask_field
from editdesk.tui.actions.export import ask_and_write
from editdesk.tui.dialogs.pick import Option
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.issues.type_bars import slim_bar
from editdesk.tui.styled import MUTED, Piece, joined, line
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.rows import Column, RowList, needs_row


def _value_cell(place: int, tally: Tally) -> Piece:
    value = tally.values[place]
    return (NO_VALUE, MUTED) if value is None else line(value)


def _why_not_filter(screen: "CountsScreen") -> str | None:
    return needs_row(screen.rows) or (None if screen.filter_terms() else "No filter finds just these records.")


def _why_not_export(screen: "CountsScreen") -> str | None:
    return "Over SSH no file can be written on the server; copy the counts." if screen.app.session.restricted else None


class CountsScreen(DeskScreen):
    def __init__(self, listed: CountedList, by: str) -> None:
        super().__init__()
        self._listed, self._by = listed, [by]
        self._counts = Counts([], [])
        self.rows: RowList[Tally] = RowList(
            [], lambda tally: repr(tally.values), empty="The list has no records.", on_open=self.filter_to_bar
        )

    def body(self) -> ComposeResult:
        yield boxed(self.rows)

    async def reload(self) -> None:
        await self._count(self._by)

    async def _count(self, by: list[str]) -> None:
        listed = self._listed
        count = partial(
            counting.counts, self.app.session, listed.query, tab=listed.tab, with_embargoed=listed.with_embargoed
        )
        counts, total = await self.app.long_call("Counting", lambda report: (count(by), count().tallies[0].records))
        most = max((tally.records for tally in counts.tallies), default=1)
        self.rows.columns = [
            *(Column(axis.label, partial(_value_cell, place), snug=True) for place, axis in enumerate(counts.axes)),
            Column("Records", lambda tally: f"{tally.records:,}", 9, right=True, snug=True),
            Column("", lambda tally: (slim_bar(tally.records, most, self.rows.last_column_width), "$primary")),
        ]
        self.rows.show(counts.tallies, from_start=by != self._by)
        self._by, self._counts = by, counts
        where = f"the queue's tab {listed.tab}" if listed.tab else "the catalogue"
        self.rows.border_title = joined([f"{counted(total, 'record')} in {where}", line(listed.query)])

    def filter_terms(self) -> str | None:
        """The filters that find the records of the current bar."""
        if (tally := self.rows.current) is None:
            return None
        axes, fields = self._counts.axes, self.app.session.fields
        terms = [filter_for(axis.name, value, fields) for axis, value in zip(axes, tally.values, strict=True)]
        return " ".join(filter(None, terms)) if all(terms) else None

    @command("counts.records", "List these records", "enter", why_not=_why_not_filter, footer="List")
    async def filter_to_bar(self) -> None:
        if terms := self.filter_terms():
            app, fields = self.app, self.app.session.fields
            await app.back()
            # In front, since the query's last word may be unfinished.
            await self._listed.set_filter(f"{terms} {self._listed.query}".strip())
            if any(name in fields and isinstance(fields[name].vocabulary, str) for name in self._by):
                app.say("The list takes in any narrower terms too.")

    @command("counts.field", "Count by another field", "N", footer="Field")
    async def choose_field(self) -> None:
        if name := await ask_field(self.app, "Count by"):
            await self._count([name, *self._by[1:]])

    @command("counts.second_field", "Count by a second field too", "a", footer="And by")
    async def choose_second_field(self) -> None:
        nothing = [Option("", "Nothing else")] if self._by[1:] else []
        if (name := await ask_field(self.app, "And by", nothing)) is not None:
            await self._count([self._by[0], *filter(None, [name])])

    @command("counts.copy", "Copy as CSV", "y", footer="Copy")
    def copy(self) -> None:
        self.app.copy(counting.as_csv(self._counts), "the counts as CSV")

    @command("counts.export", "Export as CSV", "X", why_not=_why_not_export, footer="Export")
    async def export(self) -> None:
        table = counting.as_csv(self._counts).encode()
        if written := await ask_and_write(
            self.app, "Export the counts as CSV", "counts.csv", "Exporting", lambda out, report: out.write(table)
        ):
            self.app.say(f"Exported the counts to {written[1]}.")
