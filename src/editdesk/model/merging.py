"""Joining the values of two records."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.fields import DESCRIPTIVE_FIELDS, FIELDS, Kind, Name, Values
from editdesk.model.text import words

SURVIVOR, LOSER, BOTH = "survivor", "loser", "both"
MERGED_FIELDS = (*(field.name for field in DESCRIPTIVE_FIELDS), "work_type", "doi", "collections")
_NOT_INHERITED = ("provisional", "version_name")


def can_join(field_name: str) -> bool:
    return FIELDS[field_name].repeats or FIELDS[field_name].kind is Kind.EXTRA


def proposed_picks(survivor: Values, loser: Values) -> dict[str, str]:
    """For each field that differs: repeated values are joined, and the loser fills the survivor's gaps."""

    def pick(name: str) -> str:
        is_gap = name not in survivor or (name == "work_type" and survivor[name] == "other")
        return BOTH if can_join(name) else LOSER if is_gap and name not in _NOT_INHERITED else SURVIVOR

    return {name: pick(name) for name in MERGED_FIELDS if survivor.get(name) != loser.get(name)}


def merged_changes(survivor: Values, loser: Values, picks: Mapping[str, str]) -> Values:
    """What changes in the survivor. Fields that `picks` leaves out go as proposed."""
    changes = {}
    for name, pick in {**proposed_picks(survivor, loser), **picks}.items():
        if name not in MERGED_FIELDS:
            raise BadInput(f'A merge cannot take "{name}"; choose from {", ".join(MERGED_FIELDS)}.')
        if pick not in (SURVIVOR, LOSER) and not (pick == BOTH and can_join(name)):
            raise BadInput(f"For {name} choose {SURVIVOR} or {LOSER}{f', or {BOTH}' if can_join(name) else ''}.")
        value = _joined(name, survivor, loser) if pick == BOTH else (loser if pick == LOSER else survivor).get(name)
        if (value or None) != survivor.get(name):
            changes[name] = value
    return changes


def _joined(name: str, survivor: Values, loser: Values) -> Any:
    if FIELDS[name].kind is Kind.EXTRA:
        kept, offered = survivor.get(name, {}), loser.get(name, {})
        return {label: list(dict.fromkeys(kept.get(label, []) + offered.get(label, []))) for label in kept | offered}
    items, offered = survivor.get(name, []), loser.get(name, [])
    if FIELDS[name].kind is Kind.NAME:
        return [*items, *_new_names(items, offered)]
    present = set(map(_plain, items))
    return [*items, *(item for item in offered if _plain(item) not in present)]


def _plain(text: str) -> str:
    return "".join([*words(text), *(sign for sign in text if sign in "+#")]) or text


def _new_names(kept: list[Name], offered: list[Name]) -> Iterator[Name]:
    """Each kept name stands for one offered name at most, since co-authors can share a family name and initials."""
    unclaimed = defaultdict(list)
    for name in kept:
        unclaimed[_family(name)].append(name)
    for name in offered:
        namesakes = unclaimed[_family(name)]
        if same := next((one for one in namesakes if _given_names_agree(one, name)), None):
            namesakes.remove(same)
        else:
            yield name


def _family(name: Name) -> str:
    return _plain(name.get("family") or name.get("name", ""))


def _given_names_agree(one: Name, other: Name) -> bool:
    """An initial agrees with a name that it begins, and a missing name with any."""
    ours, theirs = (words(name.get("given", "")) for name in (one, other))
    return "".join(ours) == "".join(theirs) or all(
        a == b or a == b[0] or a[0] == b for a, b in zip(ours, theirs, strict=False)
    )
