"""Which fields the forms show, and each one's value as text to edit."""

from collections.abc import Sequence
from typing import Any

from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.field_text import format_entry
from editdesk.model.metadata.fields import FIELDS, RECORD_FIELDS, Field, Kind
from editdesk.model.settings import Settings
from editdesk.tui.text.records import in_reading_order

ACCESS_FIELDS = tuple(field for field in RECORD_FIELDS if field.name not in ("work_type", "doi"))
DETAIL_FIELDS = tuple(FIELDS[name] for name in in_reading_order(BUILT_IN, FIELDS) if FIELDS[name] not in ACCESS_FIELDS)

_EXAMPLES = {
    Kind.NAME: "Family, Given <ORCID>  or  {An Organisation}",
    Kind.DATE: "2019, 2019-05 or 3 May 2019",
    Kind.DAY: "The day on which its files open, as 2031-05-17",
    Kind.DOI: "10.1234/abc",
    Kind.RECORD_ID: "The ID of another record, or its start",
    Kind.PARTY: "An adder's name or an institution's code",
    Kind.EXTRA: "label: text",
}
_UNSET = {Kind.FLAG: "no"}


def is_list(field: Field) -> bool:
    return field.repeats or field.kind is Kind.EXTRA


def takes_lines(field: Field) -> bool:
    return is_list(field) or field.kind is Kind.PARAGRAPHS


def example(field: Field) -> str:
    return _EXAMPLES.get(field.kind, "")


def closed_choices(field: Field, settings: Settings) -> Sequence[str]:
    """The values that the field is limited to, or none if it is typed freely."""
    if field.name == "work_type":
        return settings.work_types
    if field.kind is Kind.FLAG:
        return ("no", "yes")
    if field.kind is Kind.CHOICE:
        return field.choices if field.record_level else ("", *field.choices)
    return ()


def editable_text(field: Field, value: Any) -> str:
    """A list has one value a line."""
    if not value:
        return _UNSET.get(field.kind, "")
    if field.repeats:
        return "\n".join(format_entry(field.name, [item]) for item in value)
    whole = format_entry(field.name, value)
    if field.kind is Kind.EXTRA and not whole.startswith('{"'):
        return "\n".join(format_entry(field.name, {label: [text]}) for label in value for text in value[label])
    return whole
