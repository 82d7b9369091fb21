"""Values that guests must not see: how an export marks them, and what an import does with the marks."""

from collections.abc import Iterable, Iterator

from editdesk.formats.streams.source import Source
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Field, Values
from editdesk.model.results.exchange import Incoming

STAFF_ONLY = "staff only: "
"""Prefixes a label in `extra`. An import moves such values to the record's history."""
STAFF_FIELDS = "staff_only"
"""In an export, lists a record's fields that are for staff only."""


def staff_fields(values: Values, fields: Fields) -> list[str]:
    """Of these values. A field that is no longer declared may have been one."""
    return fields.in_order(values.keys() - fields.public.keys())


def with_labels_marked(values: Values, fields: Fields) -> Values:
    """Marks the labels in `extra` that this desk hides from guests, since another desk would not."""
    if not fields.public.hidden_labels or "extra" not in values:
        return values
    shows = fields.public.shows_label
    return values | {
        "extra": {STAFF_ONLY * (not shows(label)) + label: kept for label, kept in values["extra"].items()}
    }


def unmarked(label: str, fields: Fields) -> str:
    """Without its mark, if this desk hides the label from guests anyway."""
    bare = label.removeprefix(STAFF_ONLY)
    return label if fields.public.shows_label(bare) else bare


def field_for(label: str, fields: Fields) -> Field | None:
    """The field that takes the values under a label. A marked one never fills a field that guests see."""
    field = fields.brought_by(label.removeprefix(STAFF_ONLY))
    return field if field and (field.staff_only or not label.startswith(STAFF_ONLY)) else None


def warn_of_staff_values(source: Source, values: Values, place: str) -> None:
    """Once for each file, if a record has a value that its source showed only to staff."""
    if any(label.startswith(STAFF_ONLY) for label in values.get("extra", ())):
        source.warn_once(
            STAFF_ONLY,
            f"From {place} on, bookkeeping and notes meant for staff go to the records' histories, "
            "which guests never see.",
        )


def noting_staff_values(records: Iterable[Incoming], source: Source) -> Iterator[Incoming]:
    for record in records:
        warn_of_staff_values(source, record.values, record.place)
        yield record
