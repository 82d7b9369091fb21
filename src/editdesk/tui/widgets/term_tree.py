"""A vocabulary's terms, as a tree or as the matches of a filter. Textual's Tree must be given whole branches."""

from collections.abc import Callable, Sequence
from functools import partial

from textual.content import Content

from editdesk.desk.core.session import Session
from editdesk.desk.vocabularies import browse
from editdesk.model.errors import NotFound
from editdesk.model.results.paging import Window
from editdesk.model.results.vocabularies import TermView
from editdesk.tui.framework.commands import command
from editdesk.tui.framework.shell import Job
from editdesk.tui.styled import KEY, MUTED, line, styled
from editdesk.tui.widgets.open_branches import OpenBranches, TermRow
from editdesk.tui.widgets.row_window import RowWindow
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_INDENT = "  "
_DEEPEST_INDENT = 12
_CODE_WIDTH = 16
_LONGEST_FILTER = 200


def _not_a_tree(tree: "TermTree") -> str | None:
    return needs_row(tree) or ("These are the matches of a filter." if tree.typed else None)


class TermTree(RowList[TermRow]):
    """It is empty until `show_tree` or `show_matches`, which raise NotFound if the vocabulary is not loaded."""

    def __init__(
        self,
        session: Session,
        vocabulary: str,
        *,
        on_move: Callable[[TermRow | None], object] | None = None,
        on_open: Job | None = None,
    ) -> None:
        columns: list[Column[TermRow]] = [
            Column("", self._term_cell),
            Column("", lambda row: (row.term.code, MUTED), _CODE_WIDTH, snug=True),
        ]
        super().__init__(columns, self._key_of, empty="No term matches.", on_move=on_move, on_open=on_open)
        self._session, self.vocabulary = session, vocabulary
        self.typed = ""
        """The filter whose matches are shown, if any."""
        self._branches = OpenBranches(self._terms_below)

    @property
    def term(self) -> TermView | None:
        return self.current.term if self.current else None

    def change_to(self, vocabulary: str) -> None:
        """Become empty, and ready for another vocabulary."""
        self.vocabulary, self._branches = vocabulary, OpenBranches(self._terms_below)
        self.window, self.fetch = RowWindow(), None
        self._set_typed("")

    async def show_tree(self, value: str = "") -> bool:
        """Read the tree afresh, opened at the term that this value or code names. Return whether there is one."""
        path = await self.shell.off_loop(partial(browse.path_to, self._session, self.vocabulary, value))
        await self.load_around(self._branches.rows, self._branches.open_to(path) if path else None)
        self._set_typed("")
        return bool(path)

    async def show_matches(self, typed: str) -> None:
        """Without a filter it is the tree again, at the term that the cursor was on."""
        if not (typed := typed.strip()[:_LONGEST_FILTER]):
            await self.show_tree(self.term.value if self.term else "")
            return

        def matches(window: Window) -> list[TermRow]:
            found = browse.terms_matching(self._session, self.vocabulary, typed, window)
            return [TermRow(term, term.cursor) for term in found]

        await self.load(matches)
        self._set_typed(typed)

    @command("tree.open", "Open this branch", "l right", why_not=_not_a_tree, footer="Open", menu=False)
    async def open_branch(self) -> None:
        """If it is open already, go into it."""
        if not (row := self.current) or not row.term.has_narrower:
            return
        if row.cursor in self._branches.open:
            await self.move(1)
        else:
            self._branches.open.add(row.cursor)
            await self.reload()

    @command("tree.close", "Close this branch, or go up", "h left", why_not=_not_a_tree, footer="Close", menu=False)
    async def close_branch(self) -> None:
        if not (row := self.current):
            return
        if row.cursor in self._branches.open:
            self._branches.open.remove(row.cursor)
            await self.reload()
        elif above := row.cursor[:-1]:
            parent = self._branches.row_at(above)
            await self.move_to(self.key(parent))
            if self.current is row:  # it is too far up to have been kept
                await self.load_around(self._branches.rows, parent)

    def _set_typed(self, typed: str) -> None:
        self.typed = typed
        self._changed()

    def _terms_below(self, parent: str | None, window: Window) -> Sequence[TermView]:
        try:
            return browse.terms_below(self._session, self.vocabulary, parent, window)
        except NotFound:
            if parent is None:
                raise
            return ()  # someone has just renamed or removed it

    @staticmethod
    def _key_of(row: TermRow) -> str:
        return repr(row.cursor)

    def _term_cell(self, row: TermRow) -> Content:
        if self.typed:
            return line(row.term.value)
        sign = " " if not row.term.has_narrower else "−" if row.cursor in self._branches.open else "+"
        return styled(_INDENT * min(len(row.cursor) - 1, _DEEPEST_INDENT), (sign, KEY), " ", line(row.term.label))
