"""The values that a merge gives the survivor."""

from collections.abc import Mapping
from typing import Any

from editdesk.matching.merging.names import joined_names
from editdesk.matching.merging.texts import joined_texts
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import is_name
from editdesk.model.metadata.fields import Field, Kind, Values, items_in
from editdesk.model.metadata.merge_picks import BOTH, LOSER, all_picks, joined_person
from editdesk.model.metadata.people import names_in
from editdesk.model.metadata.single_values import with_item
from editdesk.model.metadata.terms import Terms


def merged_changes(fields: Fields, survivor: Values, loser: Values, picks: Mapping[str, str]) -> Values:
    """The changes that the picks make to the survivor's values."""
    changes = {}
    for name, pick in all_picks(fields, survivor, loser, picks).items():
        kept, offered = survivor.get(name), loser.get(name)
        value = _joined(fields, name, kept, offered) if pick == BOTH else offered if pick == LOSER else kept
        if (value or None) != kept:
            changes[name] = value
    return changes


def _joined(fields: Fields, name: str, kept: Any, offered: Any) -> Any:
    if name == "extra":
        kept, offered = kept or {}, offered or {}
        return {label: list(dict.fromkeys(kept.get(label, []) + offered.get(label, []))) for label in kept | offered}
    if person := joined_person(name, kept, offered):
        return person
    items = _joined_items(fields, name, items_in(kept), items_in(offered))
    return kept if items == items_in(kept) else items


def _joined_items(fields: Fields, name: str, kept: list[Any], offered: list[Any]) -> list[Any]:
    """It goes by the values' shape, since the field's declaration may have changed or gone."""
    field, items = fields.get(name), [*kept, *offered]
    if all(map(is_name, items)):
        return [one.stored for one in joined_names(names_in(kept), names_in(offered))]
    is_free_text = field and field.kind is Kind.LINE and not (field.local or field.vocabulary)
    if is_free_text and all(isinstance(item, str) for item in items):
        return joined_texts(name, kept, offered)
    for item in offered:  # punctuation counts here, or -5 would pass for 5
        kept = with_item(Terms(fields), field or Field(name, name), kept, item)
    return kept
