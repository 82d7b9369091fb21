"""The desk's rules, compiled once and again whenever their file changes."""

from collections.abc import Callable
from functools import lru_cache

from editdesk.desk.core.desk_folder import RULES_FILE
from editdesk.desk.core.session import OpenDesk
from editdesk.model.plugin_api import Fault
from editdesk.quality.rules import RuleSet, load_rules

_compiled = lru_cache(maxsize=4)(load_rules)


def rules_of(desk: OpenDesk) -> RuleSet:
    return _loaded(desk, _compiled)


def fresh_rules(desk: OpenDesk) -> RuleSet:
    """In which no rule has yet been stopped for running too long."""
    return _loaded(desk, load_rules)


def _loaded(desk: OpenDesk, load: Callable[[bytes], RuleSet]) -> RuleSet:
    try:
        return load((desk.folder / RULES_FILE).read_bytes())
    except OSError as error:
        unreadable = load_rules(b"")
        unreadable.faults[:] = [
            Fault(RULES_FILE, None, f"It cannot be read ({error.strerror}), so no rule is checked.")
        ]
        return unreadable
