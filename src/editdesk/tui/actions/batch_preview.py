"""The dialog that previews a batch's changes, and afterwards lists what it skipped."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import zip_longest

from textual.app import ComposeResult
from textual.content import Content

from editdesk.model.errors import DeskError
from editdesk.model.metadata.differences import Change
from editdesk.model.progress import OnProgress
from editdesk.model.record_ids import short_id
from editdesk.model.results.batches import DIFFERS_FROM, MERGED_INTO, BatchResult, PlannedChange, Skipped
from editdesk.model.text import counted, one_line
from editdesk.tui.actions.find_and_cite import existing
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.base import Dialog
from editdesk.tui.framework.commands import command
from editdesk.tui.styled import GOOD, MUTED, WARNING, joined, line, styled
from editdesk.tui.widgets.bars import Caption, Tabs
from editdesk.tui.widgets.layout import toolbar
from editdesk.tui.widgets.pane import Block, Entry, Pane, change_blocks
from editdesk.tui.widgets.rows import Column, RowList

Batch = Callable[[bool, OnProgress], BatchResult]
"""A batch function of the desk. Its first argument says whether only to preview."""
Row = PlannedChange | Skipped

CHANGES, SKIPPED = "Changes", "Skipped"
_MOST_CHANGES = 3
_SHORT = 24


def _gist(row: Row) -> Content:
    if isinstance(row, Skipped):
        return line(row.reason)
    telling = [change for change in row.changes if change.field != "extra"] or row.changes
    return joined(map(change_gist, telling[:_MOST_CHANGES]))


_ID: Column[Row] = Column("ID", lambda row: (short_id(row.id), MUTED), 9)
_COLUMNS: dict[str, tuple[Column[Row], ...]] = {
    CHANGES: (_ID, Column("Title", lambda row: getattr(row, "title", "")), Column("Change", _gist, snug=True)),
    SKIPPED: (_ID, Column("Why", _gist)),
}


def _nothing_to_do(dialog: "BatchDialog") -> str | None:
    return None if dialog.asks else "There is nothing to agree to."


def _asks(dialog: "BatchDialog") -> str | None:
    return "Go ahead or cancel." if dialog.asks else None


class BatchDialog(Dialog[bool]):
    AUTO_FOCUS = "RowList"

    def __init__(self, desk_app: DeskShell, title: str, result: BatchResult, *, asks: bool, note: str = "") -> None:
        super().__init__(title)
        self.asks = asks
        self._desk_app, self._note = desk_app, note
        self._lists: dict[str, tuple[Row, ...]] = {CHANGES: result.changed, SKIPPED: result.skipped}
        names = [name for name, rows in self._lists.items() if rows]
        self._tabs = Tabs(names, self._show)
        self._tabs.show(active=names[0 if asks else -1], badges={name: f"{len(self._lists[name]):,}" for name in names})
        self._rows: RowList[Row] = RowList((), lambda row: row.id, on_move=self._describe)
        self._pane, self._caption = Pane(), Caption()

    def body(self) -> ComposeResult:
        yield toolbar(self._tabs, self._caption)
        yield self._rows
        yield self._pane

    def on_mount(self) -> None:
        self._show(self._tabs.active)

    def _show(self, name: str) -> None:
        self._rows.columns = _COLUMNS[name]
        self._rows.show(self._lists[name], from_start=True)
        skipped = len(self._lists[SKIPPED]) if name == CHANGES else 0
        self._caption.show(styled((f"! ] shows {skipped:,} skipped", WARNING) if skipped else (self._note, MUTED)))

    def _describe(self, row: Row | None) -> None:
        self.app.cancel_background(self)
        if isinstance(row, PlannedChange):
            self._pane.show([_heading(row.title), *change_blocks(row.changes, most_lines=4)])
        elif row:
            self.app.background(self, partial(self._describe_skipped, row))

    async def _describe_skipped(self, row: Skipped) -> None:
        title = row.id
        with suppress(DeskError):
            title = (await self._desk_app.call(existing, row.id)).title
        self._pane.show([_heading(title), Entry(("!", WARNING), row.reason)])

    @command("preview.agree", "Go ahead", "y", why_not=_nothing_to_do, footer=True, menu=False)
    async def agree(self) -> None:
        await self.answer(True)

    @command("preview.close", "Close", "enter escape", why_not=_asks, footer=True, menu=False)
    async def close(self) -> None:
        await self.answer(None)

    @command("dialog.cancel", "Cancel", "escape n ctrl+c", why_not=_nothing_to_do, footer=True, menu=False)
    async def cancel(self) -> None:
        await self.answer(None)


def _heading(title: str) -> Block:
    return Entry("", line(title, "bold"), 0, most_lines=1)


async def run_previewed(app: DeskShell, what: str, batch: Batch, past: str, then: str = "") -> BatchResult | None:
    """Preview, ask and run. The message is `past`, with {} for the records, and `then`. None if nothing changed."""
    plan = await app.long_call("Preview", partial(batch, True))
    if not plan.changed:
        if plan.skipped:
            await app.ask(BatchDialog(app, f"{what}: nothing can be changed", plan, asks=False))
        app.say("Nothing was changed." if plan.skipped else "None of them needs that change.", "warning")
        return None
    question = f"{what}: {counted(len(plan.changed), plan.unit)}?"
    if not await app.ask(BatchDialog(app, question, plan, asks=True, note="nothing is changed yet")):
        return None
    try:
        result = await app.long_call(what, partial(batch, False))
    finally:
        await app.reload()
    summary = past.format(counted(len(result.changed), result.unit))
    if result.skipped:
        summary += f"; skipped {len(result.skipped):,}"
        await app.ask(BatchDialog(app, summary, result, asks=False))
    advice = app.with_keys(then, app.screen) if result.changed else ""
    app.say(f"{summary}. {advice}".strip(), "warning" if result.skipped else "information")
    return result


def _shared(old: list[str], new: list[str]) -> int:
    return next((place for place, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0)


def change_gist(change: Change) -> Content:
    """A change in one short line. Of a long value, only the words that differ."""
    if change.field in (MERGED_INTO, DIFFERS_FROM):
        other = f"{change.label.lower()} {short_id(change.after or change.before)}"
        return styled((other, GOOD) if change.after else (f"− {other}", "$error"))
    return joined(map(_run_gist, change.by_item()))


def _run_gist(change: Change) -> Content:
    before, after = one_line(change.before_text), one_line(change.after_text)
    if before and after and len(before) + len(after) > 2 * _SHORT:
        old, new = before.split(), after.split()
        head = _shared(old, new)
        tail = _shared(old[head:][::-1], new[head:][::-1])
        before, after = (" ".join(words[head : len(words) - tail])[:200] for words in (old, new))
    if not before:
        return styled((f"+ {after}", GOOD))
    return styled((before, MUTED), " → ", (after, GOOD)) if after else styled((f"− {before}", "$error"))
