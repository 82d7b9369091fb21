"""Looks up the terms of a stream of records in groups, so that none needs a query of its own."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Incoming, Outgoing

_Record = TypeVar("_Record", Incoming, Outgoing)
_AT_ONCE = 500


def reading_ahead(records: Iterable[_Record], terms: Terms) -> Iterator[_Record]:
    if not terms.fields.vocabulary_names:
        yield from records
        return
    group: list[_Record] = []
    for record in records:
        group.append(record)
        if len(group) == _AT_ONCE or record.files:  # files may be large, so they never wait
            yield from _looked_up(group, terms)
            group = []
    yield from _looked_up(group, terms)


def _looked_up(group: list[_Record], terms: Terms) -> list[_Record]:
    terms.read_ahead([record.values for record in group])
    return group
