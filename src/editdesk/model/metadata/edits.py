"""Changes that can be made to many records at once."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_text import format_entry, is_name, item_text, parse_entries, parse_entry, plain_text
from editdesk.model.metadata.fields import Field, Kind, Values, items_in
from editdesk.model.metadata.fixes import FIXES, narrowed
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.names import format_name
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.terms import Terms


@dataclass(frozen=True)
class Edit:
    description: str
    changes: Callable[[Values], Values]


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
        text = format_entry(field_name, values.get(field_name))
        return terms.resolved({field_name: parse_entry(field, text.replace(old, new))}) if old in text else {}

    return Edit(f"Replace text in {field_name}", changes)


def fixing(terms: Terms, fix_name: str, issue_keys: Collection[str] = ()) -> Edit:
    if fix_name not in FIXES:
        raise BadInput(f'There is no fix "{fix_name}"; choose from {", ".join(FIXES)}.')
    fix = narrowed(FIXES[fix_name], issue_keys)
    return Edit(fix.label, lambda values: fix.changes(values, terms))


def unifying(terms: Terms, field_name: str, spellings: Collection[str], chosen: str) -> Edit:
    """Whole values that are one of `spellings` become `chosen`."""
    field = terms.fields.named(field_name)
    parsed = parse_entry(field, chosen.replace(";", "\\;") if field.repeats and field.kind is not Kind.NAME else chosen)
    if not parsed:
        raise BadInput("The spelling to keep is empty.")

    def changes(values: Values) -> Values:
        if not any(spelling in spellings for spelling in spellings_in(field, values)):
            return {}
        kept, held = items_in(terms.resolved({field_name: parsed})[field_name])[0], values[field_name]
        items = [_respelt(item, kept) if _spelling(item) in spellings else item for item in items_in(held)]
        if not isinstance(held, list):
            return {field_name: items[0]}
        # Two authors may share a name.
        return {field_name: items if is_name(kept) else list({item_text(item): item for item in items}.values())}

    return Edit(f"Unify spellings of {field_name}", changes)


def spellings_in(field: Field, values: Values) -> list[str]:
    return [_spelling(item) for item in items_in(values.get(field.name))]


def _spelling(item: Any) -> str:
    return format_name(Name.of(item).bare) if is_name(item) else plain_text(item)


def _respelt(item: Any, kept: Any) -> Any:
    """A person keeps their ORCID, role and affiliations, and a funder its award."""
    if is_name(item) and is_name(kept):
        return Name.of(kept).bare.with_details_of(Name.of(item)).with_details_of(Name.of(kept)).stored
    if is_funding(item) and is_funding(kept):
        return Funding.of(item)._replace(funder=Funding.of(kept).funder).stored
    return kept
