"""The tabs of the queue and of the catalogue: their own, and one for each saved list."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import replace
from time import monotonic

from textual import getters

from editdesk.desk.core.session import Session
from editdesk.desk.saved import lists
from editdesk.model.results.saved import SavedList
from editdesk.model.text import one_line
from editdesk.model.workflow.eligibility import why_not_staff
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose
from editdesk.tui.framework.commands import command
from editdesk.tui.widgets.bars import Tabs
from editdesk.tui.widgets.boxes import FilterBox

_SLOW_SECONDS, _REST = 1.0, 20
"""Counts that take longer than that are not made again for that many times as long."""


def _nothing_to_save(tabs: "ListTabs") -> str | None:
    return why_not_staff(tabs.app.person) or (None if tabs.listed_query else "Type a filter first, and then save it.")


def _not_saved(tabs: "ListTabs") -> str | None:
    return why_not_staff(tabs.app.person) or (None if tabs.saved else "This tab is not a saved list.")


class ListTabs(Tabs):
    app = getters.app(DeskShell)

    def __init__(
        self, own: Mapping[str, str], pending: bool, box: FilterBox, show: Callable[[str], Awaitable[object]]
    ) -> None:
        """`own` has the screen's own tabs, each with as much of what it holds as a query can say."""
        super().__init__(list(own), lambda name: show(box.value))
        self._own, self._pending, self._box, self._show = own, pending, box, show
        self._lists: dict[str, SavedList] = {}
        self._counts: dict[str, object] = {}
        self._resting_until = 0.0

    @property
    def saved(self) -> SavedList | None:
        return self._lists.get(self.active)

    @property
    def listed_query(self) -> str:
        return self.narrowed(self._box.value)

    def narrowed(self, typed: str) -> str:
        return self.saved.narrowed(typed) if self.saved else typed

    async def read_lists(self) -> None:
        """The list in view stays, even if someone has removed it."""
        found = await self.app.call(lists.saved_lists) if self.app.person.is_staff else []
        self._lists = {one.name: one for one in found if one.pending == self._pending} | (
            {self.active: self.saved} if self.saved else {}
        )
        self.names = [*self._own, *self._lists]

    async def count(self, own_counts: Mapping[str, object]) -> None:
        """While a filter is typed, of the saved lists only the one in view is counted."""
        typed = self._box.value.strip()
        self.show(badges={**({} if typed else self._counts), **own_counts})
        counts = self._counts
        if typed:
            narrowed = [replace(self.saved, query=self.listed_query)] if self.saved else []
            counts = await self.app.call(_counts_of, narrowed)
        elif self._lists and (started := monotonic()) >= self._resting_until:
            counts = self._counts = await self.app.call(_counts_of, list(self._lists.values()))
            if (taken := monotonic() - started) > _SLOW_SECONDS:
                self._resting_until = monotonic() + taken * _REST
        self.show(badges={**counts, **own_counts})

    async def _turn_to(self, name: str | None) -> None:
        self._lists, self._resting_until = {}, 0.0
        await self.read_lists()
        self.show(active=name if name in self.names else self.names[0])
        if self._box.value:
            await self._box.set_text("")
        else:
            await self._show("")

    @command(
        "filter.save_list", "Save the filter as a list", "ctrl+s", why_not=_nothing_to_save, footer="Save as a list"
    )
    async def save_list(self) -> None:
        from editdesk.tui.actions.sharing import for_whom, is_shared  # 10 ms, which the first rows do not need
        from editdesk.tui.dialogs.form import Answers, Question, fill_in

        app, done = self.app, list[SavedList]()

        async def save(answers: Answers) -> None:
            name, query = answers["name"], answers["query"]
            done.append(await app.call(lists.save_list, name, query, self._pending, is_shared(answers)))

        questions = [
            Question("name", "Name", self.saved.name if self.saved else "", required=True),
            Question(
                "query", "Query", one_line(f"{self._own.get(self.active, '')} {self.listed_query}"), required=True
            ),
            *for_whom(app),
        ]
        intro = f"It becomes a tab, over the whole {'queue' if self._pending else 'catalogue'}."
        if await fill_in(app, "Save as a list", questions, intro=intro, submit=save):
            await self._turn_to(done[0].name)
            app.say(f"Saved the list {done[0].name}.")

    @command("filter.remove_list", "Remove this saved list", why_not=_not_saved)
    async def remove_list(self) -> None:
        app, saved = self.app, self.saved
        if saved is None:
            return
        choices = {"y": "Remove" if saved.party == app.person.name else "Hide it from me"}
        if saved.party != app.person.name and await app.call(lists.may_remove_for_all, saved.name):
            choices["a"] = f"Remove it for all of {app.person.institution}"
        if choice := await choose(app, f"Remove the list {saved.name}?", saved.query, choices):
            await app.call(lists.remove_list, saved.name, choice == "a")
            await self._turn_to(None)
            app.say("Removed the list.")


def _counts_of(session: Session, saved: Sequence[SavedList]) -> dict[str, object]:
    return {one.name: lists.count_of(session, one) or "✗" for one in saved}
