"""The Access tab: who sees the record and from when, its access lists, its parent and its children."""

from collections.abc import Sequence
from dataclasses import dataclass

from editdesk.desk.reading import records
from editdesk.desk.workflow import access_lists
from editdesk.model.metadata.forms import ACCESS_TAB_FIELDS
from editdesk.model.record_ids import short_id
from editdesk.model.results.paging import Window
from editdesk.model.results.views import AccessView
from editdesk.model.workflow.access import CONFIDENTIAL_ADVICE, AccessList, audience_in_words
from editdesk.model.workflow.accounts import EVERY_INSTITUTION
from editdesk.model.workflow.permissions import Action
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor.completion import parties
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.tabs.base import FormTab
from editdesk.tui.styled import BLANK, ERROR, MUTED, WARNING, line, styled
from editdesk.tui.text.records import error_text
from editdesk.tui.widgets.outline import Outline, Point, quiet
from editdesk.tui.widgets.pane import Block, Entry, labelled, section

_MOST_CHILDREN = 200
_LISTS = {
    AccessList.VIEW: "sees it while it is confidential",
    AccessList.MODIFY: "revises, merges and deletes it",
    AccessList.PROMOTE: "ends its confidentiality",
}


@dataclass(frozen=True)
class _ListEntry:
    on: AccessList
    party: str | None


_Chosen = _ListEntry | str
"""An entry of an access list, or the ID of the parent or a child."""
_Part = Block | Point[_Chosen]


def _no_party(side: "AccessPane") -> str | None:
    chosen = side.current
    return side.editor.why_not(Action.ACCESS) or (
        None if isinstance(chosen, _ListEntry) and chosen.party else "Choose a party on one of the lists."
    )


class AccessPane(Outline[_Chosen]):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__()
        self.editor = editor

    def hints(self) -> Sequence[str]:
        shown = self.current and not self.has_focus
        return [self.editor.app.with_keys("{editor.side} comes here", self.editor)] if shown else ()

    @command("access.remove", "Take this party off its list", "x", why_not=_no_party, footer="Take off")
    async def take_off(self) -> None:
        app, place = self.editor.app, self.current
        if isinstance(place, _ListEntry):
            entries = [f"{place.on}:{place.party}"]
            await app.rehearse(access_lists.change_access, self.editor.opened.id or "", remove=entries)
            title = f"Take {place.party} off the {place.on} list?"
            if await confirm(app, title, "This takes effect at once.", "Take off"):
                await app.call(access_lists.change_access, await self.editor.saved_id(), remove=entries)
                await app.reload(f"Took {place.party} off the {place.on} list.")

    @command(
        "access.open",
        "Open this parent or child",
        "enter",
        why_not=lambda side: None if isinstance(side.current, str) else "Choose its parent or a child.",
        footer="Open",
    )
    async def open_current(self) -> None:
        if isinstance(self.current, str):
            await self.editor.app.open("editor", self.current)


class AccessTab(FormTab):
    side: AccessPane

    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        self.side = AccessPane(editor)

    async def checked(self) -> None:
        app, opened = self.editor.app, self.opened
        self.form.redraw()
        values = await app.off_loop(lambda: opened.values)
        view = await app.call(access_lists.access_of, opened.id, opened.typed) if opened.id else None
        words = view.in_words if view else audience_in_words(values, app.person.institution, app.session.now().date())
        is_live = opened.record and not opened.record.pending
        checkup = opened.checkup
        parts: list[_Part] = [
            Entry(("✗", ERROR), error_text(e, app.session.fields))
            for e in checkup.errors
            if e.field in ACCESS_TAB_FIELDS
        ]
        parts += [
            Entry(("!", WARNING), line(one.description)) for one in checkup.issues if one.field in ACCESS_TAB_FIELDS
        ]
        if values.get("confidential"):
            parts.append(Entry(("◆", WARNING), (CONFIDENTIAL_ADVICE, WARNING)))
        parts += section("Who sees it" if is_live else "Who will see it once it is committed", map(styled, words))
        if view:
            parts += [*self._standing(view), *self._lists(view), *await self._family(view.record_id)]
        self.side.show(parts)

    def _standing(self, view: AccessView) -> list[_Part]:
        record = self.opened.record
        facts = {
            "Depositor": " · ".join(filter(None, (view.depositor, view.institution))),
            "Lifecycle status": record.lifecycle_status if record else "",
            "Registry status": (record and record.registry_status) or "",
            "Destruction": f"due on {view.destruction_on}" if view.destruction_on else "",
        }
        return [BLANK, *labelled(facts.items())]

    def _lists(self, view: AccessView) -> list[_Part]:
        if view.lists is None:
            return section("Access lists", [quiet("Only its depositor, its metadata authority and admins see them.")])
        parts: list[_Part] = []
        for name in AccessList:
            for place, party in enumerate(getattr(view.lists, name) or [None]):
                who = "every institution" if party == EVERY_INSTITUTION else party or ("nobody", MUTED)
                label = "" if place else f"May {name}"
                parts.append(Point(_ListEntry(name, party), Entry((label, MUTED), who, 13)))
        return section("Access lists", parts)

    async def _family(self, record_id: str) -> list[_Part]:
        children = await self.editor.app.call(records.children, record_id, Window(limit=_MOST_CHILDREN + 1))
        listed: list[_Part] = [
            Point(child.id, Entry((short_id(child.id), MUTED), line(child.title), 11, most_lines=1))
            for child in children[:_MOST_CHILDREN]
        ]
        if len(children) > _MOST_CHILDREN:
            listed.append(quiet("and more"))
        parent = self.opened.base.get("parent")
        return [
            *section("Parent", [Point[_Chosen](parent, line(parent))] if parent else []),
            *section("Children", listed),
        ]

    @command(
        "access.add",
        "Add a party to an access list",
        "a",
        why_not=lambda t: t.editor.why_not(Action.ACCESS),
        footer="Add",
    )
    async def add_party(self) -> None:
        app = self.editor.app
        lists = [Option(name, name.capitalize(), f"A party on it {allows}") for name, allows in _LISTS.items()]
        if not (name := await pick(app, "Add to which list?", lists)):
            return
        options = [*await app.call(parties), Option(EVERY_INSTITUTION, "every institution")]
        if party := await pick(app, f"Add to the {name} list", options):
            await app.call(access_lists.change_access, await self.editor.saved_id(), add=[f"{name}:{party}"])
            await app.reload(f"Added {party} to the {name} list, with effect at once.")
