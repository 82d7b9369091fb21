"""What the writers of several formats ask of a record's values."""

from typing import Any

from editdesk.model.metadata.fields import Values, items_in


def items_of(values: Values, name: str) -> list[Any]:
    return items_in(values.get(name))


def is_thesis(values: Values) -> bool:
    return values.get("work_type") == "thesis"


def genre_of(values: Values) -> tuple[str, str]:
    """The field that is read from a citation's "type of work", and the text to write there."""
    field = "degree" if is_thesis(values) else "resource_type"
    return field, values.get(field) or values.get("resource_type", "")


def full_title(values: Values) -> str:
    return ": ".join(values[part] for part in ("title", "subtitle") if part in values)
