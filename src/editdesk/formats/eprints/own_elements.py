"""Which of a desk's fields leave in an element of a stock EPrints, by their `from` or their name."""

from editdesk.formats.eprints.privacy import FOR_STAFF
from editdesk.model.metadata.eprints_fields import REPEATING, SINGLE
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Field

_OF_BUILT_IN_FIELDS = ("note", "funders", "thesis_name")
UNDER_OWN_LABELS = tuple(name for name in (*REPEATING, *SINGLE, "date_type") if name not in _OF_BUILT_IN_FIELDS)
"""The stock elements whose values a record has in `extra`, or in a field that asks for them."""


def elements_of(fields: Fields) -> dict[str, Field]:
    """An element that EPrints shows to everyone never gets a field for staff only, nor the other way round."""
    by_field: dict[str, str] = {}
    for element in UNDER_OWN_LABELS:
        field = fields.brought_by(element)
        if field and field.staff_only == (element in FOR_STAFF):
            by_field.setdefault(field.name, element)
    if not fields.brought_by("divisions"):
        by_field.setdefault("collections", "divisions")
    return {element: fields[name] for name, element in by_field.items() if fields[name].local or name == "collections"}
