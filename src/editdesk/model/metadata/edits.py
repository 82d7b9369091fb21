"""Changes that can be made to many records at once."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_text import format_entry, parse_entries, parse_entry
from editdesk.model.metadata.fields import Field, Kind, Values, field_named
from editdesk.model.metadata.fixes import FIXES
from editdesk.model.metadata.names import format_name
from editdesk.model.metadata.people import Name


@dataclass(frozen=True)
class Edit:
    description: str
    changes: Callable[[Values], Values]


def setting(entries: Mapping[str, str]) -> Edit:
    changes = parse_entries(entries)
    if not changes:
        raise BadInput("Give at least one FIELD=VALUE.")
    return Edit(f"Set {', '.join(changes)}", lambda values: changes)


def replacing(field_name: str, old: str, new: str) -> Edit:
    """Every occurrence of the exact text `old`, in the field as it would be typed."""
    field_named(field_name)
    if not old:
        raise BadInput("The text to replace is empty; to fill a field, use set.")

    def changes(values: Values) -> Values:
        text = format_entry(field_name, values.get(field_name))
        return {field_name: parse_entry(field_name, text.replace(old, new))} if old in text else {}

    return Edit(f"Replace text in {field_name}", changes)


def fixing(fix_name: str) -> Edit:
    if fix_name not in FIXES:
        raise BadInput(f'There is no fix "{fix_name}"; choose from {", ".join(FIXES)}.')
    return Edit(FIXES[fix_name].label, FIXES[fix_name].changes)


def unifying(field_name: str, spellings: Collection[str], chosen: str) -> Edit:
    """Whole values that are one of `spellings` become `chosen`."""
    field = field_named(field_name)
    parsed = parse_entry(
        field_name, chosen.replace(";", "\\;") if field.repeats and field.kind is not Kind.NAME else chosen
    )
    if not parsed:
        raise BadInput("The spelling to keep is empty.")

    def changes(values: Values) -> Values:
        if not any(spelling in spellings for spelling in spellings_in(field, values)):
            return {}
        if not field.repeats:
            return {field_name: parsed}
        items: list[Any] = []
        for item in values[field_name]:
            if _spelling(field, item) not in spellings:
                items.append(item)
            elif field.kind is Kind.NAME:  # two authors may share a name, and each keeps their details
                items.append(
                    Name.of(parsed[0]).bare.with_details_of(Name.of(item)).with_details_of(Name.of(parsed[0])).stored
                )
            else:
                items.append(parsed[0])
        return {field_name: items if field.kind is Kind.NAME else list(dict.fromkeys(items))}

    return Edit(f"Unify spellings of {field_name}", changes)


def spellings_in(field: Field, values: Values) -> list[str]:
    value = values.get(field.name)
    return [] if not value else [_spelling(field, item) for item in (value if field.repeats else [value])]


def _spelling(field: Field, item: Any) -> str:
    if field.kind is Kind.NAME:
        return format_name(Name.of(item).bare)
    return item if isinstance(item, str) else format_entry(field.name, item)
