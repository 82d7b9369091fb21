"""Moving values out of `extra` into a field. What the field cannot hold in full stays where it is."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.edits import Edit
from editdesk.model.metadata.eprints_fields import BUILT_IN_FOR
from editdesk.model.metadata.field_set import Fields, label_key
from editdesk.model.metadata.field_text import item_text, size_fault
from editdesk.model.metadata.fields import Field, Kind, Values, items_in
from editdesk.model.metadata.old_addresses import EPRINT_NUMBER, OLD_ADDRESS, address_of_number
from editdesk.model.metadata.single_values import as_term, check_item, parse_item, with_item
from editdesk.model.metadata.terms import Terms
from editdesk.model.metadata.work_dates import read_work_date
from editdesk.model.text import shortened

_MOST_REASONS = 3
_PART_LABEL = re.compile(r"(?:^|; )([a-z_]+): ")
_PARTS = {
    Kind.FUNDING: {"agency": "funder", "funder": "funder", "grant_number": "award", "award": "award"},
    Kind.NAME: {part: part for part in ("family", "given", "orcid", "role")},
}
"""Our keys for the parts of an EPrints compound, which an import keeps as "agency: NSF; grant_number: 77"."""
_FORMER_LABELS = BUILT_IN_FOR | {EPRINT_NUMBER: OLD_ADDRESS, "collection": "collections"}
"""What release 1.0 imported into `extra`, each with the field that takes it now."""


def home_of(fields: Fields, label: str) -> Field | None:
    """The field that a label in `extra` belongs in."""
    return fields.brought_by(label) or fields.get(_FORMER_LABELS.get(label, ""))


def own_labels(fields: Fields, field: Field) -> tuple[str, ...]:
    """Those that are adopted if none is given."""
    former = (label for label in _FORMER_LABELS if home_of(fields, label) == field)
    return field.import_labels or tuple(dict.fromkeys((field.name, field.label, *former)))


def adopting(terms: Terms, field_name: str, labels: Collection[str]) -> Edit:
    field, keys = terms.fields.named(field_name), set(map(label_key, labels))
    if field.kind is Kind.EXTRA:
        raise BadInput("Values are moved out of extra; name the field that is to hold them.")
    for label in labels:
        if not label.strip():
            raise BadInput("A label is empty; give it as it stands in extra.")
        if not (field.staff_only or terms.fields.public.shows_label(label)):
            raise BadInput(
                f'"{shortened(label)}" belongs to a field for staff only, and guests would see it in {field.name}.'
            )

    def left_over(values: Values) -> str | None:
        reasons = _adopted(terms, field, keys, values)[1]
        more = [f"So do {len(reasons) - _MOST_REASONS:,} more."] if len(reasons) > _MOST_REASONS + 1 else []
        return " ".join([*reasons[:_MOST_REASONS], *more] if more else reasons) or None

    return Edit(f"Adopt {field.name} from extra", lambda values: _adopted(terms, field, keys, values)[0], left_over)


def exposure_warning(fields: Fields, field_name: str, labels: Collection[str]) -> str | None:
    """Adopting into a field for staff only leaves the label in earlier versions, where only its `from` hides it."""
    shown = [label for label in labels if fields.public.shows_label(label)]
    if shown and fields.named(field_name).staff_only:
        return f'Guests see "{shortened(shown[0])}" in earlier versions until it is in the from of {field_name}.'
    return None


def _adopted(terms: Terms, field: Field, keys: Collection[str], values: Values) -> tuple[Values, list[str]]:
    """The changes, and why each text that stays does so."""
    held, extra = values.get(field.name), values.get("extra", {})
    items, reasons = items_in(held), []
    staying: dict[str, list[str]] = {}
    for label, texts in extra.items():
        for text in texts:
            if label_key(label) in keys:
                try:
                    items = _with_text(terms, field, items, _in_full(field, label, text, values))
                    continue
                except BadInput as refusal:
                    reasons.append(f'"{shortened(text)}" stays in extra. {refusal}')
            staying.setdefault(label, []).append(text)
    if staying == extra:
        return {}, reasons
    return {field.name: items if field.repeats or isinstance(held, list) else items[0], "extra": staying}, reasons


def _in_full(field: Field, label: str, text: str, values: Values) -> str:
    """A bare number is no address."""
    return address_of_number(text, values) if (field.name, label) == (OLD_ADDRESS, EPRINT_NUMBER) else text


def _as_typed(field: Field, text: str) -> str:
    """A compound in our own notation; any other text as it is."""
    keys, (before, *pieces) = _PARTS.get(field.kind, {}), _PART_LABEL.split(text)
    if before or keys.keys().isdisjoint(pieces[::2]):
        return text
    parts: dict[str, str] = {}
    for label, part in zip(pieces[::2], pieces[1::2], strict=True):
        if label not in keys or keys[label] in parts:
            raise BadInput(f"{field.label} has no place for its {label}.")
        parts[keys[label]] = part
    return item_text(parts)


def _with_text(terms: Terms, field: Field, items: Sequence[Any], text: str) -> list[Any]:
    if not (item := parse_item(field, _as_typed(field, text))):
        raise BadInput(f"{field.label} can only be yes or empty." if field.kind is Kind.FLAG else "It is no value.")
    item = as_term(terms, field, item)
    check_item(terms, field, item)
    if field.kind is Kind.DATE and not read_work_date(text).exact:
        raise BadInput("It says more than a date.")
    more = with_item(terms, field, items, item)
    if items and len(more) > len(items) and not field.repeats:
        raise BadInput(f"{field.label} holds one value, and has another.")
    if fault := size_fault(field, more):
        raise BadInput(f"{fault}.")
    return more
