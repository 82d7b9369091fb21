"""The list of the kinds of possible pairs, with a few examples of the current one."""

from collections.abc import Callable
from functools import partial

from editdesk.desk.duplicates import kinds
from editdesk.model.results.matches import PairView
from editdesk.model.results.pair_kinds import PairKind
from editdesk.model.text import counted
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.framework.shell import Job
from editdesk.tui.screens.duplicates.comparison import reasons_text
from editdesk.tui.styled import KEY
from editdesk.tui.widgets.rows import Column, RowList

_COLUMNS: tuple[Column[PairKind], ...] = (
    Column("", lambda kind: (counted(kind.pairs, "pair"), KEY), 13, right=True, snug=True),
    Column("", lambda kind: reasons_text(kind.reasons)),
)


class KindList(RowList[PairKind]):
    def __init__(self, app: DeskShell, on_example: Callable[[], None], on_open: Job) -> None:
        super().__init__(_COLUMNS, lambda kind: kind.name, on_move=self._moved_to, on_open=on_open)
        self._desk_app, self._on_example = app, on_example
        self._query = ""
        self._examples_of: PairKind | None = None
        self.examples: list[PairView] = []
        self.place = 0

    @property
    def example(self) -> PairView | None:
        return self.examples[self.place] if self.examples else None

    async def read(self, query: str, keep_current: bool = False) -> None:
        """With `keep_current`, a kind that someone else has decided stays, lest a key on its way meet the next."""
        found = await self._desk_app.call(kinds.kinds, query)
        if keep_current and (kind := self.current) and all(one.name != kind.name for one in found):
            found.insert(self.window.index, PairKind(kind.name, kind.reasons, 0))
        is_another_list, self._query = query != self._query, query
        if not keep_current:
            self._examples_of = None
        self.show(found, from_start=is_another_list)

    async def turn(self, by: int) -> None:
        """Go to another example."""
        self._desk_app.cancel_background(self)
        await self._read_examples(self.current)
        self.place = (self.place + by) % max(1, len(self.examples))
        self._on_example()

    def _moved_to(self, kind: PairKind | None) -> None:
        self._desk_app.background(self, partial(self._read_examples, kind))

    async def _read_examples(self, kind: PairKind | None) -> None:
        if kind is None or kind != self._examples_of:
            self.examples = await self._desk_app.call(kinds.examples, kind.name, self._query) if kind else []
            self._examples_of, self.place = kind, 0
        self._on_example()
