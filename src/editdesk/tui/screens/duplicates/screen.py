"""The Duplicates screen: one key merges a pair, one says that they differ, and the next pair comes up."""

from functools import partial

from textual.app import ComposeResult

from editdesk.desk.duplicates import pairs
from editdesk.desk.duplicates.find_pairs import refresh_pairs
from editdesk.desk.duplicates.merge import merge
from editdesk.desk.duplicates.pairs import MergeView
from editdesk.model.errors import Cancelled
from editdesk.model.metadata.fields import title_of
from editdesk.model.record_ids import short_id
from editdesk.model.results.matches import Candidate, PairView, Verdict
from editdesk.model.text import counted
from editdesk.model.workflow.permissions import why_not_add
from editdesk.tui.actions.targets import Step, Targets
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.duplicates import decisions
from editdesk.tui.screens.duplicates.comparison import (
    Comparison,
    Side,
    match_line,
    reasons_text,
    side_heading,
    verdict_cell,
)
from editdesk.tui.screens.duplicates.decisions import Settled, pair_key, usual_sides
from editdesk.tui.styled import MUTED, age
from editdesk.tui.widgets.bars import Tabs
from editdesk.tui.widgets.boxes import FilterBox
from editdesk.tui.widgets.layout import boxed, toolbar
from editdesk.tui.widgets.marked_rows import MarkedList
from editdesk.tui.widgets.rows import Column, RowList, needs_row

PAIRS, MERGED = "Pairs", "Merged"
_NONE = "No duplicates are left. New and imported records are compared whenever you come here."
_NO_MATCH = "No pair matches. Press {filter.clear} to clear the filter."
_NO_MERGES = "Nothing has been merged. Each merge shows here, and can be undone."
_COLUMNS: tuple[Column[PairView], ...] = (
    Column("", lambda pair: verdict_cell(pair.match), 11),
    Column("", lambda pair: usual_sides(pair)[0].title),
    Column("", lambda pair: (reasons_text(pair.match), MUTED), needs=110),
)


def _no_pair(screen: "DuplicatesScreen") -> str | None:
    return needs_row(screen.pairs) if screen.tabs.active == PAIRS else f"That is for the tab {PAIRS}."


def _why_not_settle(screen: "DuplicatesScreen") -> str | None:
    return _no_pair(screen) or why_not_add(screen.app.person)


def _why_not_swap(screen: "DuplicatesScreen") -> str | None:
    pair = screen.pairs.current
    return _no_pair(screen) or (
        "The live record is the one that stays." if pair and pair.a.live != pair.b.live else None
    )


def _why_not_unmerge(screen: "DuplicatesScreen") -> str | None:
    return needs_row(screen.merges) if screen.tabs.active == MERGED else f"Choose a merge under {MERGED}."


def _why_not_undo(screen: "DuplicatesScreen") -> str | None:
    return None if screen.settled and screen.tabs.active == PAIRS else f"There is nothing to undo; see {MERGED}."


def _side(role: str, candidate: Candidate) -> Side:
    return Side(side_heading(role, candidate.id, "live" if candidate.live else "pending"), candidate.values)


class DuplicatesScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        self.settled: list[Settled] = []
        self._swapped: str | None = None
        self.tabs = Tabs([PAIRS, MERGED], self._show_tab)
        self.filter = FilterBox(self._show_pairs)
        self.pairs = MarkedList(_COLUMNS, pair_key, on_move=self._describe, on_open=self.merge_by_field)
        columns: list[Column[MergeView]] = [
            Column("", lambda row: (short_id(row.loser_id), MUTED), 9),
            Column("", lambda row: title_of(row.loser)),
            Column("", lambda row: row.actor or "", 12, snug=True),
            Column("", lambda row: (age(row.at, self.app.session.now()), MUTED), 4, right=True),
        ]
        self.merges = RowList(columns, lambda row: row.loser_id, empty=_NO_MERGES, on_move=self._describe)
        self.merges.display = False
        self._comparison = Comparison()

    def body(self) -> ComposeResult:
        yield toolbar(self.tabs, self.filter)
        yield boxed(self.pairs)
        yield boxed(self.merges)
        yield boxed(self._comparison)

    async def load(self) -> None:
        await self._compare_new_records()
        await self._show_pairs("")

    async def reload(self) -> None:
        await self._compare_new_records()
        await self._read_again(keep_current=False)

    async def desk_changed(self) -> None:
        await self._read_again(keep_current=True)

    async def _compare_new_records(self) -> None:
        try:
            await self.app.long_call("Looking for duplicates", partial(refresh_pairs, self.app.session))
        except Cancelled:
            self.app.say("Stopped, so some pairs may be missing. Comparing goes on when you come back.", "warning")

    async def _read_again(self, keep_current: bool) -> None:
        await (self.pairs if self.tabs.active == PAIRS else self.merges).reload(keep_current=keep_current)
        self.app.background(self.tabs, self._count)

    async def _show_pairs(self, query: str) -> None:
        self.pairs.empty = _NO_MATCH if query.strip() else _NONE
        await self.pairs.load(partial(pairs.pairs, self.app.session, query))
        self.app.background(self.tabs, self._count)

    async def _count(self) -> None:
        self.tabs.show(badges={PAIRS: await self.app.call(pairs.pair_count, self.filter.value)})

    async def _show_tab(self, name: str) -> None:
        self.pairs.display = self.filter.display = name == PAIRS
        self.merges.display = name == MERGED
        self.set_focus(self.pairs if name == PAIRS else self.merges)
        await (self.pairs.reload() if name == PAIRS else self.merges.load(partial(pairs.merges, self.app.session)))

    def _sides(self) -> tuple[Candidate, Candidate]:
        """The survivor and the loser of the current pair."""
        pair = self.pairs.window.rows[self.pairs.window.index]
        survivor, loser = usual_sides(pair)
        return (loser, survivor) if pair_key(pair) == self._swapped else (survivor, loser)

    def _describe(self, row: object = None) -> None:
        fields = self.app.session.fields
        if self.tabs.active == PAIRS and (pair := self.pairs.current):
            survivor, loser = self._sides()
            self._comparison.compare(fields, [match_line(pair.match)], _side("Stays", survivor), _side("Goes", loser))
        elif self.tabs.active == MERGED and (row := self.merges.current):
            kept = side_heading("Stayed", row.survivor_id, "as now" if row.survivor_id else "gone since")
            gone = side_heading("Went", row.loser_id)
            self._comparison.compare(fields, [], Side(kept, row.survivor), Side(gone, row.loser))
        else:
            self._comparison.clear()

    async def _done(self, settled: Settled, sentence: str) -> None:
        self.settled.append(settled)
        await self.reload()
        self.app.say(sentence + self.app.with_keys(" {duplicates.undo} undoes it.", self))

    async def _settle_marked(self, verb: str, consequence: str, step: Step, past: str) -> None:
        targets = Targets(self.app, list(self.pairs.marks))
        if await confirm(self.app, f"{verb} {counted(len(targets.ids), 'pair')}?", consequence, verb):
            try:
                await targets.apply_to_each(step, past)
            finally:
                merged = step is decisions.merge_if_certain
                self.settled += (Settled(key.split()[0], key.split()[1], merged) for key in targets.done)
                self.pairs.clear_marks()
                await self.reload()

    @command("duplicates.merge", "Merge the pair", "m", why_not=_why_not_settle, footer="Merge")
    async def merge(self) -> None:
        if self.pairs.marks:
            effect = "The live or older record stays, and the other fills its gaps. Merely possible pairs are skipped."
            await self._settle_marked("Merge", effect, decisions.merge_if_certain, "Merged {}")
            return
        survivor, loser = self._sides()
        question = f"Merge {short_id(loser.id)} into {short_id(survivor.id)}?"
        doubt = f"They are only possibly the same: {reasons_text(loser.match)}."
        if loser.match.verdict is Verdict.DUPLICATE or await confirm(self.app, question, doubt, "Merge"):
            merged = await self.app.call(merge, loser.id, survivor.id)
            await self._done(Settled(loser.id, survivor.id, True), decisions.merged_sentence(loser.id, merged))

    @command("duplicates.differ", "They are not the same", "d", why_not=_why_not_settle, footer="Not the same")
    async def differ(self) -> None:
        if self.pairs.marks:
            effect = "Each is remembered as two different works."
            await self._settle_marked("Dismiss", effect, decisions.dismiss, "Dismissed the pairs of {}")
            return
        survivor, loser = self._sides()
        await self.app.call(pairs.not_duplicate, loser.id, survivor.id)
        await self._done(Settled(loser.id, survivor.id, False), decisions.differ_sentence(survivor.id, loser.id))

    @command("duplicates.by_field", "Merge field by field", "enter", why_not=_why_not_settle, footer="By field")
    async def merge_by_field(self) -> None:
        survivor, loser = self._sides()
        await self.app.open("merge", loser.id, survivor.id, on_settled=self.settled.append)

    @command("duplicates.undo", "Undo my last decision", "u", why_not=_why_not_undo, footer="Undo")
    async def undo(self) -> None:
        settled = self.settled.pop()
        await decisions.take_back(self.app, settled)
        await self.reload()
        both = {settled.loser_id, settled.survivor_id}
        for pair in self.pairs.window.rows:
            if {pair.a.id, pair.b.id} == both:
                await self.pairs.move_to(pair_key(pair))

    @command("duplicates.unmerge", "Unmerge", "u", why_not=_why_not_unmerge, footer=True)
    async def unmerge(self) -> None:
        if row := self.merges.current:
            effect = "It becomes a record of its own again, and the survivor gives back what it gained."
            if await confirm(self.app, f"Unmerge {short_id(row.loser_id)}?", effect, "Unmerge"):
                await decisions.take_back(self.app, Settled(row.loser_id, row.survivor_id or "", True))
                self.settled[:] = [one for one in self.settled if not (one.merged and one.loser_id == row.loser_id)]
                await self.reload()

    @command("duplicates.swap", "Keep the other record", "x", why_not=_why_not_swap, footer="Swap")
    def swap(self) -> None:
        key = pair_key(self.pairs.current) if self.pairs.current else None
        self._swapped = None if key == self._swapped else key
        self._describe()

    @command("duplicates.open_left", "Open the record on the left", "o", why_not=_no_pair)
    async def open_left(self) -> None:
        await self.app.open("editor", self._sides()[0].id)

    @command("duplicates.open_right", "Open the record on the right", "O", why_not=_no_pair)
    async def open_right(self) -> None:
        await self.app.open("editor", self._sides()[1].id)
