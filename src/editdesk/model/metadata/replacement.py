"""Replacing text in a field's value as it would be typed, without harm to the rest of it."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_text import format_entry, is_name, item_text, parse_entry
from editdesk.model.metadata.fields import Field, Kind, items_in
from editdesk.model.metadata.funding import is_funding
from editdesk.model.metadata.name_tags import name_fault
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.single_values import parse_item

_TAG_LABEL = re.compile(r"(?<!\\)<(?:role|at|dates|award):")
_NOT_TEXT = (Kind.NAME, Kind.FUNDING, Kind.FLAG)


def replaced(field: Field, value: Any, old: str, new: str) -> Any:
    """A value whose shape is older than the field's declaration keeps that shape."""
    if _reads_back(field, value):
        result = parse_entry(field, _in_text(field, format_entry(field.name, value), old, new))
    else:
        items = [changed for item in items_in(value) if (changed := _in_item(field, item, old, new))]
        result = items if isinstance(value, list) else next(iter(items), None)
    if field.kind is not Kind.EXTRA:
        _check_tags(value, result)
    return result


def as_stored(field: Field, item: Any) -> Field:
    """The field, with the kind that this value was stored as."""
    if isinstance(item, str):
        return replace(field, kind=Kind.PARAGRAPHS) if "\n" in item or field.kind in _NOT_TEXT else field
    return replace(field, kind=Kind.NAME if is_name(item) else Kind.FUNDING if is_funding(item) else Kind.FLAG)


def _reads_back(field: Field, value: Any) -> bool:
    with suppress(BadInput):
        return field.kind is Kind.EXTRA or bool(parse_entry(field, format_entry(field.name, value)) == value)
    return False


def _in_item(field: Field, item: Any, old: str, new: str) -> Any:
    own, text = as_stored(field, item), item_text(item)
    return parse_item(own, _in_text(own, text, old, new)) if old in text else item


def _in_text(field: Field, text: str, old: str, new: str) -> str:
    """A part of a tag's label is not text: replacing "ate" must not spoil <dates: …>, though "dates:" may be named."""
    labels = [found.span() for found in _TAG_LABEL.finditer(text)] if field.kind in _NOT_TEXT else []

    def replacement(found: re.Match[str]) -> str:
        start, end = found.span()
        cuts_label = any(start < high and low < end and not (start <= low + 1 and high <= end) for low, high in labels)
        return old if cuts_label else new

    return re.sub(re.escape(old), replacement, text)


def _check_tags(before: Any, after: Any) -> None:
    held, made = ([Name.of(item) for item in items_in(value) if is_name(item)] for value in (before, after))
    if any(name.role or name.affiliations or name.dates for name in held):
        known = set(map(name_fault, held))
        if fault := next((fault for fault in map(name_fault, made) if fault and fault not in known), None):
            raise BadInput(f"That would spoil a name: {fault}.")
