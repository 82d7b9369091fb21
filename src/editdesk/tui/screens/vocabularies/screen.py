"""The desk's vocabularies, each as a tree that can be browsed and changed."""

from contextlib import suppress
from functools import partial

from textual.app import ComposeResult

from editdesk.desk.vocabularies import browse
from editdesk.model.errors import NotFound
from editdesk.model.results.vocabularies import VocabularyChange
from editdesk.model.text import counted, shortened
from editdesk.model.workflow.eligibility import why_not_change_vocabularies
from editdesk.tui.actions.batch_edit import undo_last
from editdesk.tui.dialogs.choice import inform
from editdesk.tui.dialogs.pick_term import pick_term
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.base.record_screen import undo_last_command
from editdesk.tui.screens.vocabularies import term_forms
from editdesk.tui.screens.vocabularies.load_screen import LoadScreen
from editdesk.tui.styled import BLANK, KEY, MUTED, WARNING, joined, line, styled
from editdesk.tui.widgets.bars import Tabs
from editdesk.tui.widgets.boxes import FilterBox
from editdesk.tui.widgets.layout import split, toolbar
from editdesk.tui.widgets.open_branches import TermRow
from editdesk.tui.widgets.pane import Block, Entry, Pane, labelled
from editdesk.tui.widgets.rows import needs_row
from editdesk.tui.widgets.term_tree import TermTree

_NO_TABS = ["Vocabularies"]
_NO_MATCH = "No term matches. Press {filter.clear} to clear the filter."
_NOT_LOADED = "This vocabulary is not loaded, so its fields take any value."
_NONE = "There is no vocabulary yet. One gives a field, such as the subjects, its list or tree of terms."
_HOW_TO_LOAD = " Press {vocabularies.load} to load a file."


def _may_change(screen: "VocabulariesScreen") -> str | None:
    return why_not_change_vocabularies(screen.app.person)


def _on_vocabulary(screen: "VocabulariesScreen") -> str | None:
    return _may_change(screen) or (None if screen.tree_rows.vocabulary else "Load a vocabulary first.")


def _on_term(screen: "VocabulariesScreen") -> str | None:
    return _may_change(screen) or needs_row(screen.tree_rows)


class VocabulariesScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        self._sizes: dict[str, int] = {}
        """The number of terms of each that is loaded."""
        self.tree_rows = TermTree(self.app.session, "", on_move=self._moved)
        self._tabs = Tabs(_NO_TABS, self._switch)
        self._filter = FilterBox(self._narrow, takes_queries=False)
        self._pane = Pane()

    @property
    def _vocabulary(self) -> str:
        return self.tree_rows.vocabulary

    def body(self) -> ComposeResult:
        yield toolbar(self._tabs, self._filter)
        yield split(self.tree_rows, self._pane)

    async def reload(self) -> None:
        rows = self.tree_rows
        await self._read_names(self._vocabulary)
        if rows.fetch and self._vocabulary in self._sizes:
            await rows.reload()
        else:
            await self._narrow(self._filter.value)

    async def desk_changed(self) -> None:
        await self.reload()

    async def _read_names(self, wanted: str) -> None:
        self._sizes = {one.name: one.terms for one in await self.app.call(browse.vocabularies)}
        names = sorted({*self._sizes, *self.app.session.fields.vocabulary_names})
        name = wanted if wanted in names else next(iter(self._sizes or names), "")
        if name != self._vocabulary:
            self.tree_rows.change_to(name)
        self._tabs.names = names or _NO_TABS
        self._tabs.show(active=name or _NO_TABS[0], badges={one: f"{size:,}" for one, size in self._sizes.items()})
        users = ", ".join(field.label for field in self.app.session.fields.bound_to(name))
        use = line(f"used by {users}") if users else ("no field uses it", WARNING)
        self.tree_rows.border_title = joined([line(name), use]) if name else None

    async def _switch(self, name: str) -> None:
        await self._read_names(name)
        await self._narrow(self._filter.value)

    async def _narrow(self, typed: str) -> None:
        rows = self.tree_rows
        if self._vocabulary in self._sizes:
            rows.empty = _NO_MATCH
            await rows.show_matches(typed)
        else:
            rows.empty = (_NOT_LOADED if self._vocabulary else _NONE) + ("" if _may_change(self) else _HOW_TO_LOAD)
            rows.change_to(self._vocabulary)

    def _moved(self, row: TermRow | None) -> None:
        self.app.background(self._pane, partial(self._describe, self._vocabulary, row))

    async def _describe(self, name: str, row: TermRow | None) -> None:
        blocks: list[Block] = []
        with suppress(NotFound):  # someone has just changed it, and the list will follow
            if row:
                term = await self.app.call(browse.term_details, name, row.term.value)
                facts = (
                    ("Stored as", term.value if term.value != term.label else ""),
                    ("Below", " · ".join(term.parents)),
                    ("Code", term.code),
                    ("URI", term.uri),
                    ("Also", " · ".join(term.other_labels)),
                )
                blocks = [Entry("", line(term.label, "bold"), 0, most_lines=3), *labelled(facts, most_lines=6)]
        if name and not self.app.session.fields.bound_to(name):
            advice = styled(("To bind a field to this vocabulary, put such lines in desk.toml and restart:", MUTED))
            blocks[:0] = [advice, styled(("[fields.subject]", KEY)), styled((f'vocabulary = "{name}"', KEY)), BLANK]
        self._pane.show(blocks, subject=row.term.value if row else name)

    async def _show_change(self, change: VocabularyChange, deed: str) -> None:
        await self._read_names(change.name)
        await self._filter.set_text("")
        if change.value:
            await self.tree_rows.show_tree(change.value)
        else:
            await self.reload()
        await term_forms.follow_up(self.app, change, deed)

    async def _show_loaded(self, change: VocabularyChange) -> None:
        if change.warnings:
            await inform(self.app, f"Loaded {change.name}", "\n\n".join(change.warnings))
        deed = f"Loaded {counted(change.terms, 'term')} as {change.name}"
        await self._show_change(change, f"{deed}." if change.is_first else f"{deed}: {change.summary}.")

    @command("vocabularies.load", "Load a vocabulary from a file", "L", why_not=_may_change, footer="Load")
    async def load_file(self) -> None:
        missing = [name for name in self.app.session.fields.vocabulary_names if name not in self._sizes]
        likely = self._vocabulary if self._vocabulary in missing else next(iter(missing), "")
        await self.app.show(LoadScreen(likely, list(self._sizes), self._show_loaded))

    @command("vocabularies.add", "Add a term below this one", "a", why_not=_on_term, footer="Add")
    async def add_below(self) -> None:
        if term := self.tree_rows.term:
            await self._add([term.value])

    @command("vocabularies.add_at_top", "Add a term at the top", "A", why_not=_on_vocabulary)
    async def add_at_top(self) -> None:
        await self._add([])

    async def _add(self, parents: list[str]) -> None:
        if change := await term_forms.add(self.app, self._vocabulary, parents):
            await self._show_change(change, f'Added "{shortened(change.value)}".')

    @command("vocabularies.rename", "Rename this term", "r", why_not=_on_term, footer="Rename")
    async def rename(self) -> None:
        if (row := self.tree_rows.current) and (change := await term_forms.rename(self.app, self._vocabulary, row)):
            await self._show_change(change, f'Renamed it to "{shortened(change.value)}".')

    @command("vocabularies.move", "Move this term below another", "m", why_not=_on_term, footer="Move")
    async def move_below(self, adding: bool = False) -> None:
        if row := self.tree_rows.current:
            title = f"Put {shortened(row.term.label)} {'also ' if adding else ''}below"
            if parent := await pick_term(self.app, self.app.session, self._vocabulary, title, row.term.value):
                await self._move(row, parent.value, adding)

    @command("vocabularies.add_parent", "Put this term below a further one too", why_not=_on_term)
    async def add_parent(self) -> None:
        await self.move_below(adding=True)

    @command("vocabularies.move_to_top", "Move this term to the top", "M", why_not=_on_term)
    async def move_to_top(self) -> None:
        if row := self.tree_rows.current:
            await self._move(row, None)

    async def _move(self, row: TermRow, parent: str | None, adding: bool = False) -> None:
        change = await term_forms.move(self.app, self._vocabulary, row, parent, adding)
        await self._show_change(change, f'Moved it; its value is "{shortened(change.value)}".')

    @command("vocabularies.remove_term", "Remove this term", "D", why_not=_on_term)
    async def remove_term(self) -> None:
        if (term := self.tree_rows.term) and (
            change := await term_forms.remove(self.app, self._vocabulary, term.value)
        ):
            await self._show_change(change, f'Removed "{shortened(term.value)}".')

    @command("vocabularies.remove_vocabulary", "Remove this whole vocabulary", why_not=_on_term)
    async def remove_vocabulary(self) -> None:
        if change := await term_forms.remove(self.app, self._vocabulary, None):
            await self._show_change(change, f"Removed the vocabulary {change.name}.")

    @undo_last_command
    async def undo_last_batch(self) -> None:
        await undo_last(self.app)
