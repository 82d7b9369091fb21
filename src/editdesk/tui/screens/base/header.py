"""The top line of every screen: the main screens on the left, and the person on the right."""

from collections.abc import Sequence
from functools import partial

from textual.content import Content

from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.framework.commands import key_label
from editdesk.tui.screen_index import MAIN, ScreenEntry
from editdesk.tui.styled import KEY, MUTED, WARNING, joined, styled
from editdesk.tui.widgets.bars import Bar, Item, width_of

LOGO = styled((" editdesk ", "bold $accent"), " ")


class Header(Bar):
    """On a narrow terminal it says less."""

    def __init__(self, desk_app: DeskShell, here: ScreenEntry | None) -> None:
        super().__init__()
        self._desk_app, self._here = desk_app, here

    def items(self) -> tuple[Sequence[Item], Sequence[Item]]:
        for brevity in range(4):
            left, right = self._screens(brevity), self._person(brevity)
            if width_of(left) + width_of(right) < self.size.width:
                break
        return left, right

    def _screens(self, brevity: int) -> list[Item]:
        app, here = self._desk_app, self._here
        items: list[Item] = [(LOGO, None)] if brevity < 2 else []
        for entry in MAIN:
            if entry.why_not(app.person) is None:
                key = key_label(next(iter(app.own_keys.get(f"go.{entry.name}", entry.key).split()), ""))
                label = entry.label if brevity < 3 or entry is here else entry.label[:3]
                text = styled((f" {key} {label} ", "bold reverse $primary"))
                if entry is not here:
                    text = styled((f" {key} ", MUTED), f"{label} ")
                items.append((text, partial(app.open, entry.name)))
        return items

    def _person(self, brevity: int) -> list[Item]:
        app = self._desk_app
        person = app.person
        standing = [person.title, person.institution] if brevity == 0 and not person.is_guest else []
        items: list[Item] = [(joined([(person.name or "Guest", "bold"), *((s or "", MUTED) for s in standing)]), None)]
        if app.unread.number:
            items.append((styled((" · ", MUTED), (f"{app.unread} new", WARNING)), partial(app.open, "inbox")))
        if app.demo_people:
            switch = next(offer for offer in app.offers(self.screen) if offer.command.id == "demo.switch")
            hint = styled((" ".join(switch.keys[:1]), KEY), (" switches" if brevity < 2 else "", MUTED))
            items.insert(0, (styled(("demo ", WARNING), hint, (" · ", MUTED)), partial(app.run_offer, switch)))
        return [*items, (Content(" "), None)]
