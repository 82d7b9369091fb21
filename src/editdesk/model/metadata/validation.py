"""The few faults that stop a commit. Everything else is advice, and belongs to the rules."""

from collections.abc import Sequence
from dataclasses import dataclass

from editdesk.model.metadata.dates import date_fault
from editdesk.model.metadata.fields import FIELDS, Kind, Values
from editdesk.model.metadata.identifiers import is_doi
from editdesk.model.metadata.name_tags import name_fault
from editdesk.model.metadata.people import names_in

_DATES = tuple(name for name, field in FIELDS.items() if field.kind in (Kind.DATE, Kind.DAY))
_NAMES = tuple(name for name, field in FIELDS.items() if field.kind is Kind.NAME)


@dataclass(frozen=True)
class FieldError:
    field: str
    message: str
    """Written to follow the field's label, as in "Date: 2019-13 has no such month"."""


def validate(values: Values, required: Sequence[str]) -> list[FieldError]:
    errors = [FieldError(name, "must be filled in") for name in required if not values.get(name)]
    for name in _DATES:
        if (date := values.get(name)) and (fault := date_fault(date)):
            errors.append(FieldError(name, fault))
    if (doi := values.get("doi")) and not is_doi(doi):
        errors.append(FieldError("doi", f"{doi} is not a DOI, which looks like 10.1234/abc"))
    for name in _NAMES:
        errors += [FieldError(name, fault) for fault in map(name_fault, names_in(values.get(name))) if fault]
    if values.get("confidential") and not values.get("authority"):
        errors.append(FieldError("authority", "must be named for a confidential record"))
    return errors


def in_a_sentence(errors: Sequence[FieldError]) -> str:
    return "; ".join(f"{FIELDS[error.field].label}: {error.message}" for error in errors)
