"""Values with no exact field: ours in an export, written as entry text, and staff-only notes in an import."""

from collections.abc import Callable, Container, Iterable, Iterator
from typing import Any

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.placed_people import PEOPLE_FIELDS
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_text import format_entry, parse_entry
from editdesk.model.metadata.fields import DESCRIPTIVE_FIELDS, FIELDS, RECORD_FIELDS, Kind, Values
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.metadata.validation import validate
from editdesk.model.results.exchange import Incoming

MARK = "editdesk"
ACCESS_FIELDS = ("visibility", "embargo_until", "confidential", "authority")
STAFF_ONLY = "staff only: "  # prefixes labels in `extra`
_WITHOUT = "without"
"""Names an empty field that an import would fill, as it makes a contributor of a creator who is an editor."""


def leftovers(values: Values, held: Container[str]) -> Iterator[tuple[str, str]]:
    """The name and text of each value that is not `held`, record-level ones first."""
    for field in (*RECORD_FIELDS, *DESCRIPTIVE_FIELDS):
        value = values.get(field.name)
        if not value or field.name in held or (field.name, value) == ("visibility", "public"):
            continue
        if field.kind is Kind.EXTRA:
            yield from (("extra", format_entry("extra", {label: texts})) for label, texts in value.items())
        else:
            yield field.name, format_entry(field.name, value)
    yield from ((_WITHOUT, name) for name in PEOPLE_FIELDS if name not in held and not values.get(name))


def restore(builder: Builder, entries: Iterable[tuple[str, str]]) -> str | None:
    """Applies leftovers on top of the values read from the format's own fields.

    Returns a reason not to publish if an access restriction could not be read.
    """
    reason = None
    for name, text in entries:
        if name == _WITHOUT and text in PEOPLE_FIELDS:
            builder.values.pop(text, None)
            continue
        try:
            value = parse_entry(name, text)
        except BadInput:
            value = None
        if value and name == "extra":
            for label, texts in value.items():
                for kept in texts:
                    builder.keep(label, kept)
        elif value and (name == "confidential" or not validate({name: value}, (), BUILT_IN_TERMS)):
            builder.values[name] = value
        else:
            builder.keep(name, text)
            reason = unreadable(name) if name in ACCESS_FIELDS else reason
    return reason


def unreadable(name: str) -> str:
    return f'its value for "{FIELDS[name].label}" could not be read'


def items_of(values: Values, name: str) -> list[Any]:
    return [] if name not in values else list(values[name]) if FIELDS[name].repeats else [values[name]]


def full_title(values: Values) -> str:
    return ": ".join(values[part] for part in ("title", "subtitle") if part in values)


def noting_staff_values(records: Iterable[Incoming | None], warn: Callable[[str], None]) -> Iterator[Incoming]:
    """Drops the Nones, and warns once if a record has a value that its source showed only to staff."""
    warned = False
    for record in filter(None, records):
        if not warned and any(label.startswith(STAFF_ONLY) for label in record.values.get("extra", ())):
            warned = True
            warn(
                f"From {record.place} on, notes or addresses meant for staff go to the records' histories, "
                "which guests never see."
            )
        yield record
