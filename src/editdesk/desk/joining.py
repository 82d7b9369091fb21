"""The values that come of merging two records."""

from collections.abc import Mapping
from typing import Any

from editdesk.matching.joined_names import joined_names
from editdesk.matching.joined_texts import joined_texts
from editdesk.model.fields import FIELDS, Kind, Values
from editdesk.model.merging import BOTH, LOSER, all_picks


def merged_changes(survivor: Values, loser: Values, picks: Mapping[str, str]) -> Values:
    """What changes in the survivor."""
    changes = {}
    for name, pick in all_picks(survivor, loser, picks).items():
        value = _joined(name, survivor, loser) if pick == BOTH else (loser if pick == LOSER else survivor).get(name)
        if (value or None) != survivor.get(name):
            changes[name] = value
    return changes


def _joined(name: str, survivor: Values, loser: Values) -> Any:
    if FIELDS[name].kind is Kind.EXTRA:
        kept, offered = survivor.get(name, {}), loser.get(name, {})
        return {label: list(dict.fromkeys(kept.get(label, []) + offered.get(label, []))) for label in kept | offered}
    if FIELDS[name].kind is Kind.NAME:
        return joined_names(survivor.get(name, []), loser.get(name, []))
    return joined_texts(name, survivor.get(name, []), loser.get(name, []))
