"""How a rule reads a field of each kind."""

from collections.abc import Callable
from functools import partial
from typing import Any

from editdesk.model.metadata.field_text import NUMBER, item_text
from editdesk.model.metadata.fields import Field, Kind, items_in
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.people import Name, name_of, names_in
from editdesk.quality.script.values import Choice, Day, Reader, Scope, Value, as_number, as_text

# Empty, so that it is neither set nor true.
_UNTICKED = Choice("", "FALSE", "no", "0", label="no")
_TICKED = Choice("TRUE", "yes", "1", label="yes")
_EMPTY: dict[Kind, Value] = {Kind.DATE: Day(), Kind.DAY: Day(), Kind.FLAG: _UNTICKED, Kind.NAME: {}}


def field_reader(field: Field, by_code: bool = False) -> Reader:
    """`by_code` makes the text of a term its code, as EPrints has it."""
    name, empty = field.name, _EMPTY.get(field.kind)
    if field.kind is Kind.NAME and field.repeats:
        return Reader(lambda scope: [name_row(each) for each in names_in(scope.values.get(name))], name)
    read = item_reader(field, by_code)
    if field.repeats:
        return Reader(lambda scope: [read(scope, item) for item in items_in(scope.values.get(name))], name)

    def read_single(scope: Scope) -> Value:
        if not (held := scope.values.get(name)):
            return empty
        if not isinstance(held, list):
            return read(scope, held)
        # It was stored while the field repeated.
        return [read(scope, item) for item in held] if held[1:] else read(scope, held[0])

    return Reader(read_single, name)


def item_reader(field: Field, by_code: bool = False) -> Callable[[Scope, Any], Value]:
    """Reads one value, which may have been stored while the field was of another kind."""
    if field.vocabulary:
        return partial(_term, field, by_code)
    convert: Callable[[Any], Value] = _BY_KIND.get(field.kind, item_text)
    return lambda scope, item: convert(item)


def name_row(name: Name) -> dict[str, Value]:
    """Our parts (family, given, role and so on) beside those of EPrints' row (name, id)."""
    parts = Name(name.short, name.given).stored
    return {**name.stored, "name": parts, "id": name.orcid or None, "organisation": name.organisation or None}


def _term(field: Field, by_code: bool, scope: Scope, item: Any) -> str:
    text = item_text(item)
    if (term := scope.terms.term(field, text)) is None:
        return text
    choice = Choice(
        term.code if by_code and term.code else text, text, term.value, *filter(None, (term.code, term.uri))
    )
    choice.label = term.value
    return choice


def _number(item: Any) -> str:
    """It prints as it was typed, and 12.0 equals 12."""
    text = item_text(item)
    return Choice(text, as_text(as_number(text))) if NUMBER.fullmatch(text) else text


def _funding(item: Any) -> Value:
    return {**item, "name": Funding.of(item).funder} if is_funding(item) else item_text(item)


_BY_KIND: dict[Kind, Callable[[Any], Value]] = {
    Kind.NAME: lambda item: name_row(name_of(item)),
    Kind.DATE: lambda item: Day(item_text(item)),
    Kind.DAY: lambda item: Day(item_text(item)),
    Kind.NUMBER: _number,
    Kind.FLAG: lambda item: _TICKED,
    Kind.FUNDING: _funding,
}
