"""Picking from a list that narrows as one types. Textual's OptionList has no columns and no filter."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from textual.app import ComposeResult
from textual.widgets import Input, Static

from editdesk.model.text import fold
from editdesk.tui.dialogs.base import Dialog
from editdesk.tui.framework.commands import command
from editdesk.tui.framework.shell import Shell
from editdesk.tui.styled import KEY, MUTED, WARNING, Piece, fitted, line, styled
from editdesk.tui.widgets.boxes import LineBox
from editdesk.tui.widgets.rows import Column, RowList

Value = TypeVar("Value")

_FRAME_HEIGHT = 11
_MOST_ROWS = 18
_WIDEST_ALIGNED = 34
_LONGEST = 400


@dataclass(frozen=True)
class Option(Generic[Value]):
    value: Value
    label: str
    note: str = ""
    key: str = ""
    why_not: str | None = None
    """If set, the option is listed with this reason and cannot be picked."""


def _with_note(widest: int, option: Option[Any]) -> Piece:
    """The notes line up, but a long label pushes its own aside, so that it is not cut short."""
    label = line(option.label[:_LONGEST], MUTED if option.why_not else "")
    note = f"✗ {option.why_not}" if option.why_not else option.note
    return styled(fitted(label, max(widest, label.cell_length)), "  ", line(note[:_LONGEST], MUTED)) if note else label


class ListDialog(Dialog[Value]):
    """A box to type in, over a list in which the arrows move."""

    AUTO_FOCUS = "LineBox"

    def __init__(self, title: str, rows: RowList[Any], most_rows: int = _MOST_ROWS) -> None:
        super().__init__(title)
        self.rows, self._most_rows = rows, min(most_rows, _MOST_ROWS)
        rows.can_focus = False

    def on_resize(self) -> None:
        self.rows.styles.height = max(2, min(self._most_rows, self.app.size.height - _FRAME_HEIGHT))

    async def catch_up(self) -> None:
        """Wait until the list shows what has been typed."""

    @command("pick.down", "Down", "down tab ctrl+n", priority=True)
    async def down(self) -> None:
        await self.catch_up()
        await self.rows.down()

    @command("pick.up", "Up", "up shift+tab ctrl+p", priority=True)
    async def up(self) -> None:
        await self.catch_up()
        await self.rows.up()

    @command("pick.page_down", "Page down", "pagedown", priority=True)
    async def page_down(self) -> None:
        await self.catch_up()
        await self.rows.page_down()

    @command("pick.page_up", "Page up", "pageup", priority=True)
    async def page_up(self) -> None:
        await self.catch_up()
        await self.rows.page_up()


class PickDialog(ListDialog[Option[Value]]):
    rows: RowList[Option[Value]]

    def __init__(self, title: str, options: Sequence[Option[Value]], in_notes: bool = True) -> None:
        widest = min(_WIDEST_ALIGNED, max((len(option.label) for option in options), default=1))
        columns: list[Column[Option[Value]]] = [Column("", partial(_with_note, widest))]
        if any(option.key for option in options):
            columns.append(Column("", lambda option: (option.key, MUTED if option.why_not else KEY), 6, right=True))
        rows = RowList(
            columns, lambda option: option.label, empty="Nothing matches.", on_move=self._explain, on_open=self.take
        )
        super().__init__(title, rows, len(options))
        self._options, self._in_notes = options, in_notes
        self._reason = Static(id="reason", markup=False)
        self._reason.display = any(option.why_not for option in options)

    def body(self) -> ComposeResult:
        self.on_resize()
        self.rows.show(self._options)
        yield LineBox(placeholder="Type to narrow the list")
        yield self.rows
        yield self._reason

    def _explain(self, option: Option[Value] | None) -> None:
        self._reason.update(styled((option.why_not or "", WARNING)) if option else "", layout=False)

    def on_input_changed(self, event: Input.Changed) -> None:
        typed = fold(event.value).strip()
        searched = ((o, fold(f"{o.label} {o.note}" if self._in_notes else o.label)) for o in self._options)
        found = [option for option, text in searched if all(word in text for word in typed.split())]

        def rank(option: Option[Value]) -> tuple[bool, ...]:
            label = fold(option.label)
            return label != typed, not label.startswith(typed), option.why_not is not None, typed not in label

        self.rows.show(sorted(found, key=rank) if typed else found, from_start=True)

    @command("pick.take", "Choose", "enter", footer=True, priority=True)
    async def take(self) -> None:
        if (option := self.rows.current) and not option.why_not:
            await self.answer(option)


async def pick(app: Shell, title: str, options: Sequence[Option[Value]], *, in_notes: bool = True) -> Value | None:
    """Return the picked option's value. With `in_notes`, typing also searches the notes."""
    option = await app.ask(PickDialog(title, options, in_notes))
    return option.value if option else None
