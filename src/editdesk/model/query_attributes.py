"""What a person can sort and count records by, and the filter that finds the records behind a count."""

from difflib import get_close_matches

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Kind
from editdesk.model.query import ALIASES, MOMENTS, is_key, name_in, quoted
from editdesk.model.text import shortened

_STATES = {
    "live": "Live",
    "added": "Added",
    "changed": "Changed",
    "depositor": "Depositor",
    "progress": "Progress",
    "owner": "Owner",
    "from": "Workflow source",
    "area": "Area",
    "lifecycle": "Lifecycle",
}
_UNSUITED = (Kind.PARAGRAPHS, Kind.EXTRA, Kind.RECORD_ID)
"""A parent's ID may be that of a hidden record."""


def attributes(fields: Fields) -> dict[str, str]:
    """Name to label, for the reader who has these fields."""
    labels = {name: field.label for name, field in fields.items() if field.kind not in _UNSUITED} | _STATES
    return {name: label for name, label in labels.items() if is_key(name, fields)}


def attribute_named(text: str, fields: Fields) -> str:
    name, known = name_in(text), attributes(fields)
    if name in known:
        return name
    near = [] if name in fields else get_close_matches(name, [*known, *ALIASES], n=1)
    states = ", ".join(state for state in _STATES if state in known)
    hint = f"did you mean {near[0]}?" if near else f"choose a field with short values, or one of {states}."
    raise BadInput(f'Records cannot be sorted or counted by "{shortened(text)}"; {hint}')


def counts_by_year(name: str, fields: Fields) -> bool:
    return name in ("live", *MOMENTS) or (name in fields and fields[name].kind in (Kind.DATE, Kind.DAY))


def filter_for(name: str, value: str | None, fields: Fields) -> str | None:
    """The term that finds the records which were counted under this value. None if there is no such filter."""
    if value is None:
        return f"missing:{name}" if name in fields else {"owner": "-is:claimed", "live": "-live:..today"}.get(name)
    if counts_by_year(name, fields):
        return f"{name}:{value}" if len(value) == 4 and value.isdigit() else None
    return f"{name}={value if value.replace('_', '').isalnum() else quoted(value)}"
