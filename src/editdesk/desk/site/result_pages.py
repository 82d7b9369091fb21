"""Paging through matches. A page is placed by a record's ID and version, since keys would count hidden records."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import select

from editdesk.desk.core.session import UserTransaction
from editdesk.desk.site.visits import ENTRY_COLUMNS, entry_of
from editdesk.model.errors import BadInput
from editdesk.model.metadata.fields import Values
from editdesk.model.results.paging import Count, Cursor, Window
from editdesk.model.results.site import Found, Place
from editdesk.store.queries.paging import Statement
from editdesk.store.queries.search.selection import Selection
from editdesk.store.queries.site.catalogue import in_catalogue
from editdesk.store.tables.records import RECORDS, VERSIONS

PAGE_SIZE = 20
_MARK = re.compile(r"([0-9A-Z-]{26})\.([0-9]{1,9})")


class Hit(NamedTuple):
    key: int
    number: int
    id: str
    content: Values
    state: str

    @property
    def mark(self) -> str:
        return f"{self.id}.{self.number}"


def matches_in(tx: UserTransaction, selection: Selection) -> Statement:
    """Its rows are the fields of `Hit`."""
    return selection.select(selection.key, VERSIONS.c.number, *ENTRY_COLUMNS, seen=in_catalogue(tx.filters))


def page_of(tx: UserTransaction, selection: Selection, best: Sequence[Hit], place: Place) -> Found:
    """The list is `best`, and then the selection's other matches. Only this page is counted."""
    mark, backwards = place.after or place.before, not place.after and bool(place.before)
    at = next((at for at, match in enumerate(best) if match.mark == mark), None)
    if at is not None and backwards:
        matches = list(best[:at])
    elif at is not None or mark is None:
        matches = list(best[0 if at is None else at + 1 :])
        matches += _others(tx, selection, best, Window(limit=PAGE_SIZE + 1)) if len(matches) <= PAGE_SIZE else ()
    else:
        matches = _others(tx, selection, best, Window(_cursor(tx, selection, mark), backwards, limit=PAGE_SIZE + 1))
        matches = [*best, *matches] if backwards and len(matches) <= PAGE_SIZE else matches
    shown, has_more = matches[-PAGE_SIZE:] if backwards else matches[:PAGE_SIZE], len(matches) > PAGE_SIZE
    goes_on, goes_back = (True, has_more) if backwards else (has_more, mark is not None)
    return Found(
        tuple(entry_of(tx, match.id, match.content, match.state) for match in shown),
        Count(len(shown)),
        shown[-1].mark if shown and goes_on else None,
        shown[0].mark if shown and goes_back else None,
    )


def _others(tx: UserTransaction, selection: Selection, best: Sequence[Hit], window: Window) -> list[Hit]:
    rows = matches_in(tx, selection)
    if best:
        rows = rows.where(VERSIONS.c.key.not_in([match.key for match in best]))
    return [Hit._make(row[: len(Hit._fields)]) for row in selection.page(rows, window, newest_first=True)]


def _cursor(tx: UserTransaction, selection: Selection, mark: str) -> Cursor:
    """The version may have been revised or deleted since the link was made."""
    if found := _MARK.fullmatch(mark):
        named = RECORDS.c.id == found[1], VERSIONS.c.number == int(found[2]), tx.filters.known
        version = select(VERSIONS.c.key).select_from(tx.filters.joined).where(*named, ~tx.filters.embargoed)
        if rows := Selection(tx.db, sort=selection.sort).page(version, Window(limit=1)):
            return tuple(rows[0][1:])
    raise BadInput("That place in the list is not there any more; start again from the first page.")
