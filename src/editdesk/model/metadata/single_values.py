"""One value among a field's values: reading it, adding it unless it is there, and removing it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_text import is_name, item_text, parse_entry, plain_text
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.names import parse_names
from editdesk.model.metadata.people import Name, same_person
from editdesk.model.metadata.roles import have_one_role
from editdesk.model.metadata.terms import Terms
from editdesk.model.metadata.validation import validate
from editdesk.model.text import shortened, words


def parse_item(field: Field, text: str) -> Any:
    """The whole text as one value, or None if it is empty. A semicolon does not split it."""
    if field.kind is Kind.NAME and (count := len(parse_names(text))) > 1:
        raise BadInput(f'"{shortened(text)}" reads as {count} names, not one.')
    return parse_entry(replace(field, repeats=False), text)


def as_term(terms: Terms, field: Field, item: Any) -> Any:
    return terms.resolved({field.name: item})[field.name]


def check_item(terms: Terms, field: Field, item: Any) -> None:
    """Refuse a value that would stop a commit."""
    for error in validate({field.name: item}, (), terms):
        if error.field == field.name:
            raise BadInput(f"{field.label}: {error.message}.")


def with_item(terms: Terms, field: Field, items: Sequence[Any], item: Any, by_initials: bool = False) -> list[Any]:
    """`item` comes last, unless it is there already. Then that one gains the details or the award that it lacked.

    With `by_initials`, "Moor, T." counts as there if "Moor, Tom" is, and the other way round.
    """
    if is_name(item):
        return _with_person(field, items, Name.of(item), by_initials)
    if is_funding(item):
        return _with_funding(items, Funding.of(item))
    return list(items) if any(_is_same_text(terms, field, held, item) for held in items) else [*items, item]


def without_item(terms: Terms, field: Field, items: Sequence[Any], item: Any) -> list[Any]:
    """A role or an award in `item` spares the entries that have another."""
    if is_name(item):
        return _without_person(field, items, Name.of(item))
    if is_funding(item):
        return [held for held in items if not _covers(Funding.of(item), _funding_in(held))]
    return [held for held in items if not _is_same_text(terms, field, held, item)]


def _is_same_text(terms: Terms, field: Field, held: Any, item: Any) -> bool:
    """Case counts only in a web address. A stored code is the same as its term."""
    one, other = str(as_term(terms, field, plain_text(held))), item_text(item)
    return one == other if "://" in other else one.casefold() == other.casefold()


def _funding_in(held: Any) -> Funding:
    return Funding.of(held) if is_funding(held) else Funding.parse(plain_text(held))


def _covers(wanted: Funding, held: Funding) -> bool:
    same_funder = wanted.funder.casefold() == held.funder.casefold()
    return same_funder and wanted.award.casefold() in ("", held.award.casefold())


def _with_funding(items: Sequence[Any], added: Funding) -> list[Any]:
    held = list(map(_funding_in, items))
    if any(_covers(added, one) for one in held):
        return list(items)
    for place, one in enumerate(held):
        if _covers(one, added):
            return [*items[:place], one._replace(award=added.award).stored, *items[place + 1 :]]
    return [*items, added.stored]


def _person_in(held: Any) -> Name:
    """A text may be from before its field was declared to hold names."""
    if is_name(held):
        return Name.of(held)
    names = parse_names(item_text(held))
    return names[0] if len(names) == 1 else Name(organisation=item_text(held))


def _is_surely(a: Name, b: Name) -> bool:
    """The same person by ORCID or by the whole wording, and not merely by initials."""
    return same_person(a, b) and bool((a.orcid and b.orcid) or words(a.display) == words(b.display))


def _with_person(field: Field, items: Sequence[Any], added: Name, by_initials: bool) -> list[Any]:
    people = dict(enumerate(map(_person_in, items)))
    sure = {place: one for place, one in people.items() if _is_surely(one, added)}
    alike = sure or {place: one for place, one in people.items() if by_initials and same_person(one, added)}
    fitting = {place: one for place, one in alike.items() if not added.role or have_one_role(field.name, one, added)}
    if field.name != "creators":  # there, no role means an author
        fitting = fitting or {place: one for place, one in alike.items() if not one.role}
    if not fitting:
        return [*items, added.stored]
    if any(one.with_details_of(added) == one for one in fitting.values()):
        return list(items)
    names = dict.fromkeys(one.display for one in fitting.values())
    if not sure and (len(names) > 1 or added.orcid):  # a guess would give one person another's ORCID
        raise BadInput(f"{added.display} could be {' or '.join(names)}; give the name as it is written there.")
    return [fitting[at].with_details_of(added).stored if at in fitting else held for at, held in enumerate(items)]


def _without_person(field: Field, items: Sequence[Any], removed: Name) -> list[Any]:
    people = enumerate(map(_person_in, items))
    in_role = {place: one for place, one in people if not removed.role or have_one_role(field.name, one, removed)}
    going = {place for place, one in in_role.items() if _is_surely(one, removed)}
    if not going and (alike := next((one for one in in_role.values() if same_person(one, removed)), None)):
        raise BadInput(f"It has {alike.display}, who may be someone else; give the name as it is written there.")
    return [held for place, held in enumerate(items) if place not in going]
