"""Whose value stays in each field when two records are merged."""

from collections.abc import Mapping

from editdesk.model.errors import BadInput
from editdesk.model.metadata.fields import DESCRIPTIVE_FIELDS, FIELDS, Kind, Values
from editdesk.model.metadata.identifiers import as_merged, is_doi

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


def all_picks(survivor: Values, loser: Values, picks: Mapping[str, str]) -> dict[str, str]:
    """Check `picks`, and add the proposed ones for other fields."""
    for name, pick in picks.items():
        if name not in MERGED_FIELDS:
            raise BadInput(f'A merge cannot take "{name}"; choose from {", ".join(MERGED_FIELDS)}.')
        if pick not in (SURVIVOR, LOSER) and not (pick == BOTH and can_join(name)):
            raise BadInput(f"For {name} choose {SURVIVOR} or {LOSER}{f', or {BOTH}' if can_join(name) else ''}.")
    return {**proposed_picks(survivor, loser), **picks}


def with_spare_doi(survivor: Values, loser: Values, picks: Mapping[str, str]) -> Values:
    """The loser's values, and among its identifiers whichever DOI will not be the survivor's."""
    takes_losers = all_picks(survivor, loser, picks).get("doi") == LOSER
    kept, spare = (side.get("doi", "") for side in ((loser, survivor) if takes_losers else (survivor, loser)))
    if not is_doi(spare) or spare.lower() == kept.lower():
        return loser
    return loser | {"identifier": list(dict.fromkeys([*loser.get("identifier", ()), as_merged(spare)]))}
