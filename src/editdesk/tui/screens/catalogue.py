"""The live catalogue, which is all that a guest gets."""

from functools import partial

from textual.app import ComposeResult

from editdesk.desk.reading import listing
from editdesk.desk.workflow import create
from editdesk.model.metadata.citations import year
from editdesk.model.record_ids import short_id
from editdesk.model.results.paging import COUNT_CAP, Count
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.review import QueueTab
from editdesk.tui.actions.embargoed import NONE_EMBARGOED, TOGGLE_EMBARGOED, ask_about_embargoed, embargo_note
from editdesk.tui.actions.targets import Scope, Search
from editdesk.tui.dialogs.form import Question, fill_in
from editdesk.tui.framework.commands import Offer, command
from editdesk.tui.screens.base.record_list import TabbedListScreen
from editdesk.tui.styled import MUTED, joined
from editdesk.tui.text import records
from editdesk.tui.widgets.bars import Caption
from editdesk.tui.widgets.layout import split, toolbar
from editdesk.tui.widgets.rows import Column

_COLUMNS: tuple[Column[RecordView], ...] = (
    Column("ID", lambda record: (short_id(record.id), MUTED), 9),
    Column("Title", records.title_cell),
    Column("Creators", lambda record: records.family_names(record.values), 16),
    Column("Year", lambda record: (year(record.values), MUTED), 4),
    Column("Type", lambda record: (records.work_type(record.values), MUTED), 12, needs=90),
)
_SUGGESTION = (
    Question("title", "Title"),
    Question("related_url", "Web address"),
    Question("creators", "Creators", hint="Marlow, T.; Osei, K."),
    Question("description", "About it"),
)
_EMPTY = "Nothing is live yet. Records show here once they are committed; press {catalogue.suggest} to suggest one."
_NO_MATCH = "Nothing matches. Try fewer words, or press {catalogue.suggest} in the list to suggest the work."
_EMPTY_LIST = "No live record is in this list now. Press {tabs.next} for the next."
_ONLY_EMBARGOED = "Only embargoed records match. Press {catalogue.embargoed} in the list to show them."


def _none_embargoed(screen: "CatalogueScreen") -> str | None:
    if screen.tabs.saved:
        return "A saved list always takes them in."
    return None if screen.embargoed.number or screen.with_embargoed else NONE_EMBARGOED


class CatalogueScreen(TabbedListScreen):
    def __init__(self) -> None:
        super().__init__(_COLUMNS, "/ search: soil creator:osei year:2019..", {QueueTab.ALL: ""})
        self.embargoed, self._embargoed_asked_for = Count(0), False
        self._caption = Caption()

    @property
    def with_embargoed(self) -> bool:
        return self._embargoed_asked_for or self.tabs.saved is not None

    def body(self) -> ComposeResult:
        if self.app.person.is_staff:
            yield toolbar(self.tabs)
        yield toolbar(self.filter, self._caption)
        yield split(self.rows, self.pane)

    async def show_matching(self, query: str) -> None:
        self.rows.empty = _NO_MATCH if query.strip() else _EMPTY_LIST if self.tabs.saved else _EMPTY
        self.show_saved_query()
        session, query = self.app.session, self.tabs.narrowed(query)
        await self.rows.load(
            partial(listing.search, session, query, with_embargoed=self.with_embargoed),
            partial(listing.search_ids, session, query, self.with_embargoed),
        )
        self.count_later()

    async def count(self) -> None:
        query = self.tabs.listed_query
        found = await self.app.call(listing.search_count, query, COUNT_CAP, self.with_embargoed)
        self.embargoed = await self.app.call(listing.embargoed_count, query)
        more = embargo_note(self.embargoed, self.with_embargoed)
        if self.embargoed.number and not found.number:
            self.rows.empty = _ONLY_EMBARGOED
            self.rows.redraw()
        self._caption.show(joined([(f"{found} record{'' if found.number == 1 else 's'}", MUTED), more]))
        await self.explain_if_empty(listing.Reach.CATALOGUE)
        await self.tabs.count({})

    def footer_rank(self, offer: Offer) -> int | None:
        """Staff seldom suggest a work, since they can add it."""
        return 3 if offer.command.id == "catalogue.suggest" and self.app.person.is_staff else super().footer_rank(offer)

    def counted_tab(self) -> tuple[QueueTab | None, bool]:
        return None, self.with_embargoed

    async def batch_scope(self) -> Scope:
        listed = await super().batch_scope()
        if listed.marked or not await self._takes_embargoed():
            return listed
        ids = await self.app.call(listing.search_ids, self.tabs.listed_query, True)
        return Scope(ids, marked=False, unlisted=len(set(ids) - set(listed.ids)))

    async def as_search(self) -> Search:
        return Search(self.tabs.listed_query.strip(), False, await self._takes_embargoed())

    async def _takes_embargoed(self) -> bool:
        return await ask_about_embargoed(self.app, self.tabs.listed_query, self.with_embargoed)

    @command("catalogue.embargoed", TOGGLE_EMBARGOED, "E", why_not=_none_embargoed, footer="Embargoed")
    async def toggle_embargoed(self) -> None:
        self._embargoed_asked_for = not self._embargoed_asked_for
        await self.show_matching(self.filter.value)

    @command("catalogue.suggest", "Suggest a work", "S", footer="Suggest")
    async def suggest(self) -> None:
        async def send(answers: dict[str, str]) -> None:
            await self.app.call(create.suggest, {name: text for name, text in answers.items() if text})

        intro = "A title or a web address is enough."
        if await fill_in(self.app, "Suggest a work", _SUGGESTION, intro=intro, submit=send):
            self.app.say("Thank you. An editor will look at your suggestion.")
