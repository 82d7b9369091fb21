"""Merging two records, with a choice for each field in which they differ."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.content import Content

from editdesk.desk.duplicates import merge, pairs
from editdesk.desk.duplicates.merged_values import merged_changes
from editdesk.model.metadata.differences import as_text
from editdesk.model.metadata.fields import Values, patched, title_of
from editdesk.model.metadata.merge_picks import BOTH, LOSER, SURVIVOR, can_join
from editdesk.model.record_ids import short_id
from editdesk.model.results.matches import MergePlan
from editdesk.model.text import counted, one_line
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.duplicates.comparison import Comparison, Side, in_telling_order, marked_sides, side_heading
from editdesk.tui.screens.duplicates.decisions import Settled, differ_sentence, merged_sentence
from editdesk.tui.styled import ERROR, GOOD, MUTED, joined, styled
from editdesk.tui.widgets.bars import Caption
from editdesk.tui.widgets.layout import boxed, toolbar
from editdesk.tui.widgets.pane import Block, Entry
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_FRAME_HEIGHT = 3
_ALIKE = "The two agree in every field. Press {merge.merge} to merge them."


def _no_field(screen: "MergeScreen") -> str | None:
    return needs_row(screen.rows)


def _why_not_join(screen: "MergeScreen") -> str | None:
    name = screen.rows.current
    return _no_field(screen) or (None if name and screen.can_join(name) else "This field holds only one value.")


class MergeScreen(DeskScreen):
    def __init__(self, loser_id: str, survivor_id: str, on_settled: Callable[[Settled], object] | None = None) -> None:
        super().__init__()
        self.plan = MergePlan(loser_id, survivor_id, {}, {}, {}, 0, None)
        self._picks: dict[str, str] = {}
        self._merged: Values = {}
        self._on_settled = on_settled
        self.rows: RowList[str] = RowList((), str, empty=_ALIKE, on_move=self._describe, on_open=self.step)
        self._comparison, self._caption = Comparison(), Caption()

    def body(self) -> ComposeResult:
        yield toolbar("Merge", self._caption)
        yield boxed(self.rows)
        yield boxed(self._comparison)

    async def reload(self) -> None:
        await self._replan(self.plan.loser_id, self.plan.survivor_id, self._picks)

    async def _replan(self, loser_id: str, survivor_id: str, picks: dict[str, str]) -> None:
        plan = self.plan = await self.app.call(merge.plan_merge, loser_id, survivor_id, picks)
        self._picks, fields = picks, self.app.session.fields
        self._merged = patched(plan.survivor, merged_changes(fields, plan.survivor, plan.loser, plan.picks))
        self.rows.columns = (
            Column("Field", lambda name: (fields.label(name), MUTED), 14, snug=True),
            Column(f"Stays {short_id(plan.survivor_id)}", lambda name: self._cell(name, SURVIVOR)),
            Column(f"Goes {short_id(plan.loser_id)}", lambda name: self._cell(name, LOSER)),
        )
        boxed(self.rows, title_of(plan.survivor))
        self.rows.show(in_telling_order(fields, plan.picks))
        self.rows.styles.height = max(len(plan.picks), 2) + _FRAME_HEIGHT
        moving = f"{counted(plan.files, 'file')} to move" if plan.files else None
        self._caption.show(joined([(f"{counted(len(plan.picks), 'field differs', 'fields differ')}", MUTED), moving]))

    def can_join(self, name: str) -> bool:
        return can_join(self.app.session.fields, name, self.plan.survivor, self.plan.loser)

    def _cell(self, name: str, side: str) -> Content:
        text = marked_sides(name, self.plan.survivor, self.plan.loser, lead=10)[side == LOSER]
        pick, values = self.plan.picks[name], self.plan.loser if side == LOSER else self.plan.survivor
        if pick == side or (pick == BOTH and name in values):
            return styled(("● ", GOOD), text)
        return styled(("○ ", MUTED), (text.plain, MUTED))

    def _describe(self, name: str | None) -> None:
        plan, fields = self.plan, self.app.session.fields
        intro: list[Block] = [Entry(("✗", ERROR), styled((plan.objection, ERROR)))] if plan.objection else []
        if name:
            text = one_line(as_text(name, self._merged.get(name))) or ("empty", MUTED)
            intro.append(Entry((f"{fields.label(name)} will be", GOOD), text, most_lines=3))
        sides = (
            Side(side_heading("Stays", plan.survivor_id), plan.survivor),
            Side(side_heading("Goes", plan.loser_id), plan.loser),
        )
        agreed = in_telling_order(fields, plan.survivor.keys() - plan.picks.keys())
        self._comparison.compare(fields, intro, *sides, [name, *agreed] if name else agreed, most_lines=8)

    async def _pick(self, side: str) -> None:
        if name := self.rows.current:
            await self._replan(self.plan.loser_id, self.plan.survivor_id, {**self._picks, name: side})

    async def _settle(self, merged: bool, sentence: str) -> None:
        if self._on_settled:
            self._on_settled(Settled(self.plan.loser_id, self.plan.survivor_id, merged))
        await self.app.back()
        self.app.say(sentence)

    @command("merge.merge", "Merge with these choices", "m ctrl+s", why_not=lambda s: s.plan.objection, footer="Merge")
    async def merge(self) -> None:
        plan = self.plan
        survivor = await self.app.call(merge.merge, plan.loser_id, plan.survivor_id, plan.picks)
        await self._settle(True, merged_sentence(plan.loser_id, survivor))

    @command("merge.step", "Change the choice", "space enter", why_not=_no_field, footer="Choose")
    async def step(self) -> None:
        if name := self.rows.current:
            sides = [SURVIVOR, LOSER, BOTH] if self.can_join(name) else [SURVIVOR, LOSER]
            await self._pick(sides[(sides.index(self.plan.picks[name]) + 1) % len(sides)])

    @command("merge.left", "Take the value on the left", "left h", why_not=_no_field)
    async def take_left(self) -> None:
        await self._pick(SURVIVOR)

    @command("merge.right", "Take the value on the right", "right l", why_not=_no_field)
    async def take_right(self) -> None:
        await self._pick(LOSER)

    @command("merge.both", "Take both values", "b", why_not=_why_not_join)
    async def take_both(self) -> None:
        await self._pick(BOTH)

    @command("merge.differ", "They are not the same", "d", footer="Not the same")
    async def differ(self) -> None:
        await self.app.call(pairs.not_duplicate, self.plan.loser_id, self.plan.survivor_id)
        await self._settle(False, differ_sentence(self.plan.survivor_id, self.plan.loser_id))

    @command("merge.swap", "Keep the other record", "x", footer="Swap")
    async def swap(self) -> None:
        """Values that were chosen stay chosen."""
        other = {SURVIVOR: LOSER, LOSER: SURVIVOR, BOTH: BOTH}
        picks = {name: other[side] for name, side in self._picks.items()}
        await self._replan(self.plan.survivor_id, self.plan.loser_id, picks)
