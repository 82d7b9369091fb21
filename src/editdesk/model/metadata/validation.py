"""The few faults that stop a commit. Everything else is advice, and belongs to the rules."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import date_fault
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import NUMBER, item_text, parse_entry, with_date_in_full
from editdesk.model.metadata.fields import Field, Kind, Values, items_in
from editdesk.model.metadata.fixes import unknown_term_key
from editdesk.model.metadata.full_dates import DATE, IN_FULL
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.identifiers import is_doi, starts_a_doi
from editdesk.model.metadata.name_tags import name_fault
from editdesk.model.metadata.people import name_of
from editdesk.model.metadata.terms import Terms
from editdesk.model.metadata.work_dates import read_work_date
from editdesk.model.text import shortened

FILES_FIELD = "files"
"""Stands among the required fields for "at least one file"."""

_URL = re.compile(r"(?i)(?:https?|ftp)://[^\s/]\S*")
_CHECKED = (Kind.DATE, Kind.DAY, Kind.DOI, Kind.NAME, Kind.NUMBER, Kind.URL, Kind.FUNDING)
"""The kinds that can be at fault, in the order of their errors."""


@dataclass(frozen=True)
class FieldError:
    field: str
    message: str
    """Written to follow the field's label, as in "Date: 2019-13 has no such month"."""
    term_key: str | None = None
    """Set if the fix `nearest_term` would mend it."""


def validate(
    values: Values, required: Sequence[str], terms: Terms, has_files: bool = True, suggest: bool = False
) -> list[FieldError]:
    """`suggest` names the nearest term for each unknown one, which may be slow."""
    excused = (FILES_FIELD, DATE) if IN_FULL in values else (FILES_FIELD,)  # a year before AD 1 is a date too
    errors = [FieldError(name, "must be filled in") for name in required if not (values.get(name) or name in excused)]
    if FILES_FIELD in required and not has_files:
        errors.append(FieldError(FILES_FIELD, "at least one must be attached"))
    fields = terms.fields
    for field in fields.of_kinds(_CHECKED):
        if value := values.get(field.name):
            errors += [FieldError(field.name, fault) for item in items_in(value) if (fault := item_fault(field, item))]
    if closed := {field.name: values.get(field.name) for field in fields.with_terms if field.closed}:
        errors += [_not_a_term(field, text, terms, suggest) for field, text in terms.unknown(closed)]
    if values.get("confidential") and not values.get("authority"):
        errors.append(FieldError("authority", "must be named for a confidential record"))
    return errors


def _not_a_term(field: Field, text: str, terms: Terms, suggest: bool) -> FieldError:
    message = f'"{shortened(text)}" is not in its list of terms'
    if suggest and (nearest := terms.nearest(field, text)):
        return FieldError(field.name, f'{message} (the nearest is "{nearest.value}")', unknown_term_key(field, text))
    return FieldError(field.name, message)


def item_fault(field: Field, item: Any) -> str | None:
    """Why one value is not of its field's kind, or None if it is."""
    if field.kind is Kind.NAME:
        return name_fault(name_of(item))
    if is_funding(item):
        return Funding.of(item).fault
    text = item_text(item)
    match field.kind:
        case Kind.DATE | Kind.DAY if fault := date_fault(text):
            return f"{text} is not one Gregorian year, month or day" if read_work_date(text).says_more else fault
        case Kind.DOI if not is_doi(text) and starts_a_doi(text):
            return f"it is not clear where the DOI ends in {text}; take out the spaces, or what is no part of it"
        case Kind.DOI if not is_doi(text):
            return f"{text} is not a DOI, which looks like 10.1234/abc"
        case Kind.NUMBER if not NUMBER.fullmatch(text):
            return f"{shortened(text)} is not a number; write it as 1200 or 12.5"
        case Kind.URL if not _URL.fullmatch(text):
            return f"{shortened(text)} is not a web address, which looks like https://example.org/page"
    return None


def read_leniently(fields: Fields, entries: Mapping[str, str]) -> tuple[Values, list[FieldError]]:
    """Parse typed text, and return the errors beside the values that could be read."""
    changes, unreadable = {}, []
    for name, text in entries.items():
        try:
            changes[name] = parse_entry(fields.named(name), text)
        except BadInput as error:
            unreadable.append(FieldError(name, str(error)))
    return with_date_in_full(changes, {name: entries[name] for name in changes}), unreadable


def in_a_sentence(errors: Sequence[FieldError], fields: Fields) -> str:
    return "; ".join(f"{fields.label(error.field)}: {error.message}" for error in errors)
