"""Changes that can be made to many records at once."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import (
    format_entry,
    is_name,
    item_text,
    parse_entries,
    parse_entry,
    plain_text,
    size_fault,
)
from editdesk.model.metadata.fields import Field, Kind, Values, in_shape_of, items_in
from editdesk.model.metadata.fixes import FIXES, narrowed
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.names import format_name
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.replacement import as_stored, replaced
from editdesk.model.metadata.single_values import as_term, check_item, parse_item, with_item, without_item
from editdesk.model.metadata.terms import Terms
from editdesk.model.text import clean_line, shortened


@dataclass(frozen=True)
class Edit:
    description: str
    changes: Callable[[Values], Values]
    """It raises BadInput for a record that is to be skipped."""
    left_over: Callable[[Values], str | None] = lambda values: None
    """Given a record's values after the changes, says what is left undone."""


def setting(terms: Terms, entries: Mapping[str, str]) -> Edit:
    changes = terms.resolved(parse_entries(terms.fields, entries))
    if not changes:
        raise BadInput("Give at least one FIELD=VALUE.")
    return Edit(f"Set {', '.join(changes)}", lambda values: changes)


def replacing(terms: Terms, field_name: str, old: str, new: str) -> Edit:
    """Every occurrence of the exact text `old`, in the field as it would be typed."""
    field = terms.fields.named(field_name)
    if not old:
        raise BadInput("The text to replace is empty; to fill a field, use set.")

    def changes(values: Values) -> Values:
        held = values.get(field_name)
        if old not in format_entry(field_name, held):
            return {}
        return terms.resolved({field_name: replaced(field, held, old, new)})

    return Edit(f"Replace text in {field_name}", changes)


def fixing(terms: Terms, fix_name: str, issue_keys: Collection[str] = ()) -> Edit:
    if fix_name not in FIXES:
        raise BadInput(f'There is no fix "{fix_name}"; choose from {", ".join(FIXES)}.')
    fix = narrowed(FIXES[fix_name], issue_keys)
    return Edit(fix.label, lambda values: fix.changes(values, terms))


def adding(terms: Terms, field_name: str, text: str) -> Edit:
    """One more value for a field that repeats, unless it is there."""
    field, item = _one_of_many(terms, field_name, text)
    check_item(terms, field, item)

    def changes(values: Values) -> Values:
        held = items_in(values.get(field_name))
        items = with_item(terms, field, held, item, by_initials=True)
        if fault := size_fault(field, items):
            raise BadInput(f"{fault}.")
        return {} if items == held else {field_name: items}

    return Edit(f"Add a value to {field_name}", changes)


def removing(terms: Terms, field_name: str, text: str) -> Edit:
    field, item = _one_of_many(terms, field_name, text)

    def changes(values: Values) -> Values:
        held = items_in(values.get(field_name))
        items = without_item(terms, field, held, item)
        return {} if items == held else {field_name: items}

    return Edit(f"Remove a value from {field_name}", changes)


def _one_of_many(terms: Terms, field_name: str, text: str) -> tuple[Field, Any]:
    field = terms.fields.named(field_name)
    if not field.repeats:
        raise BadInput(f"{field_name} does not repeat, so there is no list to add to or remove from; use set.")
    if term := terms.term(field, clean_line(text)):  # which may hold a semicolon
        return field, term.value
    items = parse_entry(field, text)
    if not items:
        raise BadInput("The value is empty.")
    if len(items) > 1:
        keep_whole = "put an organisation in {braces}" if field.kind is Kind.NAME else "write a semicolon in it as \\;"
        raise BadInput(f'"{shortened(text)}" reads as {len(items)} values; give one, and {keep_whole}.')
    return field, as_term(terms, field, items[0])


def unifying(terms: Terms, field_name: str, spellings: Collection[str], chosen: str) -> Edit:
    """Whole values that are one of `spellings` become `chosen`."""
    field = terms.fields.named(field_name)
    if not (parsed := parse_item(field, chosen)):
        raise BadInput("The spelling to keep is empty.")
    kept = as_term(terms, field, parsed)

    def respelt(item: Any) -> Any:
        """A person keeps their ORCID, role, affiliations and dates, and a funder its award."""
        if is_name(item):
            name = Name.of(kept if is_name(kept) else parse_item(as_stored(field, item), item_text(kept)))
            return name.bare.with_details_of(Name.of(item)).with_details_of(name).stored
        if is_funding(item):
            funding = Funding.parse(item_text(kept))
            return funding._replace(award=Funding.of(item).award or funding.award).stored
        return kept

    def changes(values: Values) -> Values:
        if not any(spelling in spellings for spelling in spellings_in(field, values)):
            return {}
        held = values[field_name]
        items = [respelt(item) if _spelling(item) in spellings else item for item in items_in(held)]
        # Two authors may share a name.
        once = {place if is_name(item) else item_text(item): item for place, item in enumerate(items)}
        return {field_name: list(once.values()) if isinstance(held, list) else items[0]}

    return Edit(f"Unify spellings of {field_name}", changes)


def rewriting_terms(fields: Fields, vocabulary: str, rewritten: Mapping[str, str]) -> Edit:
    """In each field that is bound to the vocabulary, the old values of terms become their new ones."""

    def changes(values: Values) -> Values:
        found = {}
        for field in fields.bound_to(vocabulary):
            held = values.get(field.name)
            items = [rewritten.get(item, item) if isinstance(item, str) else item for item in items_in(held)]
            if items != list(items_in(held)):
                found[field.name] = in_shape_of(held, items)
        return found

    return Edit(f"Rewrite the terms of {vocabulary}", changes)


def spellings_in(field: Field, values: Values) -> list[str]:
    return [_spelling(item) for item in items_in(values.get(field.name))]


def _spelling(item: Any) -> str:
    return format_name(Name.of(item).bare) if is_name(item) else plain_text(item)
