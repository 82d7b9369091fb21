"""Values that a format has no exact place for, which an export writes as entry text and an import restores."""

from collections.abc import Container, Iterable, Iterator

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.exported_values import is_thesis
from editdesk.formats.mapping.placed_people import PEOPLE_FIELDS
from editdesk.formats.mapping.staff_values import STAFF_FIELDS, STAFF_ONLY, staff_fields
from editdesk.formats.mapping.targets import ACCESS_FIELDS
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN, Fields
from editdesk.model.metadata.field_text import format_entry, item_text, parse_entry, split_entry
from editdesk.model.metadata.fields import DESCRIPTIVE_FIELDS, RECORD_FIELDS, Kind, Values, items_in
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.metadata.validation import validate

MARK = "editdesk"
_WITHOUT = "without"
"""Names an empty field that an import would fill, as it makes a contributor of a creator who is an editor."""
_RECORD_LEVEL_FIRST = (*RECORD_FIELDS, *DESCRIPTIVE_FIELDS)
_BUILT_IN_NAMES = frozenset(BUILT_IN)


def leftovers(values: Values, held: Container[str], fields: Fields) -> Iterator[tuple[str, str]]:
    """The name and text of each value that is not `held`, record-level ones first.

    A local field's values go one by one, since a desk that lacks the field could not tell where to split them.
    """
    local = [name for name in fields.in_order(values.keys() - _BUILT_IN_NAMES) if name not in held]
    if local and (hidden := [name for name in staff_fields(values, fields) if name in local]):
        yield STAFF_FIELDS, "; ".join(hidden)
    for field in _RECORD_LEVEL_FIRST:
        value = values.get(field.name)
        if not value or field.name in held or (field.name, value) == ("visibility", "public"):
            continue
        if field.kind is Kind.EXTRA:
            yield from (("extra", format_entry("extra", {label: texts})) for label, texts in value.items())
        else:
            yield field.name, format_entry(field.name, value)
    yield from ((name, item_text(item)) for name in local for item in items_in(values[name]))
    yield from ((_WITHOUT, name) for name in PEOPLE_FIELDS if name not in held and not values.get(name))
    if is_thesis(values) and "degree" not in values and "resource_type" in values and "resource_type" not in held:
        yield _WITHOUT, "degree"


def restore(builder: Builder, entries: Iterable[tuple[str, str]], label: str = "") -> str | None:
    """Applies leftovers on top of the values read from the format's own fields.

    `label` is the format's own for all of them.
    Returns a reason not to publish if an access restriction could not be read.
    """
    reason, entries = None, list(entries)
    hidden = {one for name, text in entries if name == STAFF_FIELDS for one in split_entry(text)}
    for name, text in entries:
        if label and name in builder.fields:
            builder.came_as(label, name)
        if name == _WITHOUT and text in (*PEOPLE_FIELDS, "degree"):
            builder.values.pop(text, None)
        elif name in _BUILT_IN_NAMES:
            if not _restore_built_in(builder, name, text) and name in ACCESS_FIELDS:
                reason = unreadable(name)
        elif name != STAFF_FIELDS:
            field = builder.fields.get(name)
            if field and (field.staff_only or name not in hidden):
                builder.add_typed(field, text, name)
            else:
                builder.keep(STAFF_ONLY * (name in hidden) + name, text)
    return reason


def _restore_built_in(builder: Builder, name: str, text: str) -> bool:
    """Whether it could be read."""
    try:
        value = parse_entry(BUILT_IN[name], text)
    except BadInput:
        value = None
    if value and name == "extra":
        for label, texts in value.items():
            for kept in texts:
                builder.keep(label, kept)
    elif value and (name == "confidential" or not validate({name: value}, (), BUILT_IN_TERMS)):
        builder.replace(BUILT_IN[name], value)
    else:
        builder.keep(name, text)
        return False
    return True


def unreadable(name: str) -> str:
    return f'its value for "{BUILT_IN[name].label}" could not be read'
