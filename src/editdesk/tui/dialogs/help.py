"""The help dialog: a screen's keys, and the query language if it has a filter."""

from collections.abc import Sequence

from textual.screen import Screen

from editdesk.tui.dialogs.choice import ChoiceDialog
from editdesk.tui.framework.commands import SHARED_GROUPS, Offer, key_label
from editdesk.tui.styled import KEY, MUTED, joined, styled
from editdesk.tui.widgets.pane import Block, Entry, labelled, section

_OWN = "Here"
_QUERIES = (
    ("Words", 'soil  "peat soils"  -clay'),
    ("Fields", "creator:osei  year:2019..2021  type:article  id:3F2A"),
    ("Review", "progress:editor_done  owner:me  from:suggestion"),
    ("States", "is:invalid  is:embargoed  is:withdrawn  missing:doi  has:files"),
    ("Files", "has:open_file  file_embargo:today..+90d"),
    ("Exactly", 'collection=Soil  publisher="Fen Press"'),
    ("Either", "type:book OR type:thesis  (lichen OR moss)"),
    ("Days", "live:2031  added:-90d..  sort:-date  sort:title"),
)
_KEYS_WIDTH = 18
_ADVICE = "The action menu also lists the actions that have no key."
_WHILE_TYPING = "Here letters are text; the action menu has their actions, and more."


class HelpDialog(ChoiceDialog):
    def __init__(self, place: str, offers: Sequence[Offer], typing: bool) -> None:
        groups: dict[str, list[Block]] = {title: [] for title in (_OWN, *reversed(SHARED_GROUPS.values()))}
        for offer in sorted(offers, key=lambda offer: not isinstance(offer.owner, Screen)):
            if offer.keys and not (offer.command.id.startswith("demo.") and offer.why_not()):
                groups[offer.command.shared_group or _OWN].append(_entry(offer))
        blocks = [block for title, entries in groups.items() for block in section(title, entries)]
        if any(getattr(offer.owner, "takes_queries", False) for offer in offers):
            blocks += section("Queries", labelled(_QUERIES))
        advice = styled((_WHILE_TYPING if typing else _ADVICE, MUTED))
        super().__init__(f"Help: {place}" if place else "Help", [advice, *blocks], {"enter": "Close"})


def _entry(offer: Offer) -> Entry:
    reason = offer.why_not() if offer.command.menu else None
    text = joined([offer.command.label, (f"✗ {reason}", MUTED) if reason else None], "  ")
    return Entry((" ".join(map(key_label, offer.keys)), MUTED if reason else KEY), text, _KEYS_WIDTH)
