"""The values that a Python script gives, as the text that a person would type for them."""

from collections.abc import Iterator, Mapping, Set
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import format_entry, item_text
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.people import STORED_KEYS, Name

_KEYS = {Kind.NAME: STORED_KEYS, Kind.FUNDING: frozenset(Funding._fields)}


def as_entries(fields: Fields, values: Mapping[str, Any]) -> dict[str, str]:
    """A text is taken as typed. Any other value is as the JSON gives it, and None clears the field."""
    return {name: _entry(fields.named(name), value) for name, value in values.items()}


def as_text(name: str, value: object) -> str:
    """One plain value. `name` is for the error."""
    if isinstance(value, str):
        if any("\ud800" <= character <= "\udfff" for character in value):
            raise BadInput(f"The value for {name} is not valid text; decode it as UTF-8.")
        return value
    if isinstance(value, int | date) and not isinstance(value, datetime):
        return item_text(value)
    if isinstance(value, float | Decimal) and (number := Decimal(str(value))).is_finite():
        # A table's reader gives the volume 12 as 12.0.
        return f"{number.normalize() if isinstance(value, float) else number:f}"
    if value is None:
        return ""
    raise BadInput(f"{name} cannot take the {type(value).__name__} that was given; give a text.")


def _entry(field: Field, value: object) -> str:
    if field.repeats and isinstance(value, Set | Iterator):
        raise BadInput(f"{field.name} cannot take the {type(value).__name__} that was given; give a list.")
    if field.repeats and isinstance(value, Mapping):
        value = [value]
    if isinstance(value, list | tuple):
        if not field.repeats:
            raise BadInput(f"{field.name} holds one value, not a list.")
        return "; ".join(_listed(field, item) for item in value)
    if isinstance(value, Mapping) and field.kind is Kind.EXTRA:
        return format_entry(field.name, {as_text(field.name, label): _texts(field, value[label]) for label in value})
    return item_text(_item(field, value))


def _listed(field: Field, item: object) -> str:
    """One item of a list is one value, but for a text of names, in which ";" can only part them."""
    read = _item(field, item)
    if not isinstance(read, str):
        return format_entry(field.name, [read])
    return read if field.kind is Kind.NAME else format_entry(field.name, [read.replace("\n", " ")])


def _texts(field: Field, value: object) -> list[str]:
    return [as_text(field.name, one) for one in (value if isinstance(value, list | tuple) else [value])]


def _item(field: Field, item: object) -> Any:
    if isinstance(item, bool) and field.kind is not Kind.FLAG:
        raise BadInput(f"{field.name} cannot take {item}; give a text, or None to clear it.")
    if not (isinstance(item, Mapping) and field.kind in _KEYS):
        return as_text(field.name, item)
    if unknown := [key for key in item if key not in _KEYS[field.kind]]:
        raise BadInput(f'A value of {field.name} has no "{unknown[0]}"; use {", ".join(sorted(_KEYS[field.kind]))}.')
    if field.kind is Kind.FUNDING:
        return Funding.of({key: as_text(field.name, part) for key, part in item.items()}).text
    name = Name.from_outside(item, lambda part: as_text(field.name, part))
    if bool(name.family) == bool(name.organisation) or (name.organisation and name.given):
        raise BadInput(f'A value of {field.name} needs "family" for a person, or only "name" for an organisation.')
    return name.stored
