"""Every command of every screen, for the manual and for changing keys."""

import pkgutil
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from textual.screen import Screen
from textual.widget import Widget

import editdesk.tui
from editdesk.model.errors import BadInput
from editdesk.tui.dialogs.base import Dialog
from editdesk.tui.framework.commands import SHARED_GROUPS, Command, declared_by

_IN_DIALOGS = "choice"
_NAMED_KEYS = {
    *("enter", "escape", "space", "backspace", "delete", "insert", "tab", "shift+tab"),
    *("up", "down", "left", "right", "home", "end", "pageup", "pagedown", "ctrl+pageup", "ctrl+pagedown"),
    *(f"f{number}" for number in range(1, 13)),
    # A terminal sends ctrl with h, i, j and m as other keys, and tmux keeps ctrl+b.
    *(f"ctrl+{letter}" for letter in string.ascii_lowercase if letter not in "bhijm"),
}
_WAY_BACK = "app.menu"


@dataclass(frozen=True)
class Listing:
    command: Command
    screens: frozenset[type]
    """Empty for a widget's command, which may be met on any screen."""

    @property
    def group(self) -> str:
        return self.command.shared_group or self.command.id.partition(".")[0].replace("_", " ").capitalize()

    def keys(self, own_keys: Mapping[str, str]) -> list[str]:
        return own_keys.get(self.command.id, self.command.keys).split()

    def meets(self, other: "Listing") -> bool:
        return not self.screens or not other.screens or bool(self.screens & other.screens)


@cache
def all_commands() -> tuple[Listing, ...]:
    """Every command but the dialogs', which each dialog shows itself and which cannot be changed."""
    commands: dict[str, Command] = {}
    screens: dict[str, set[type]] = {}
    for owner in _widget_classes():
        for declared in () if issubclass(owner, Dialog) else declared_by(owner):
            if not declared.id.startswith(_IN_DIALOGS):
                commands.setdefault(declared.id, declared)
                screens.setdefault(declared.id, set()).update([owner] if issubclass(owner, Screen) else [])
    shared = list(dict.fromkeys(SHARED_GROUPS.values()))
    listings = (Listing(declared, frozenset(screens[declared.id])) for declared in commands.values())
    return tuple(sorted(listings, key=lambda one: (shared.index(one.group) if one.group in shared else 99, one.group)))


def _widget_classes() -> Iterator[type[Widget]]:
    for module in pkgutil.walk_packages(editdesk.tui.__path__, f"{editdesk.tui.__name__}."):
        for member in vars(import_module(module.name)).values():
            if isinstance(member, type) and issubclass(member, Widget) and member.__module__ == module.name:
                yield member


def checked_keys(listing: Listing, typed: str, own_keys: Mapping[str, str]) -> str:
    """The typed keys in their stored form. Raises BadInput if one cannot be used for this command."""
    keys = [key if len(key) == 1 else "escape" if key.lower() == "esc" else key.lower() for key in typed.split()]
    if not keys and listing.command.id == _WAY_BACK:
        raise BadInput("The action menu needs a key, since it is the way back to this screen.")
    for key in keys:
        if not (key in _NAMED_KEYS or (len(key) == 1 and key.isprintable())):
            raise BadInput(f'"{key}" is not a key that every terminal sends; give one such as x, X, f5 or ctrl+k.')
        for other in all_commands():
            shared_by_design = key in listing.command.keys.split() and key in other.command.keys.split()
            if other != listing and key in other.keys(own_keys) and listing.meets(other) and not shared_by_design:
                raise BadInput(f'{key} is the key for "{other.command.label}"; change that one first.')
    return " ".join(keys)
