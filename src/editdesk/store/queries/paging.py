"""Keyset pages and capped counts."""

import operator
from collections.abc import Sequence
from typing import Any, TypeVarTuple

from sqlalchemy import ColumnElement, Row, Select, literal_column, tuple_

from editdesk.model.results.paging import Count, Window
from editdesk.store.engines.transaction import Transaction

Columns = TypeVarTuple("Columns")
Statement = Select[*tuple[Any, ...]]
_BEYOND = {
    (False, False): operator.gt,
    (False, True): operator.ge,
    (True, False): operator.lt,
    (True, True): operator.le,
}


def page(
    db: Transaction,
    statement: Select[*Columns],
    order: Sequence[ColumnElement[Any]],
    window: Window,
    newest_first: bool = False,
) -> list[Row[*Columns]]:
    descending = newest_first != window.backwards
    if window.beyond:
        beyond = _BEYOND[descending, window.inclusive]
        single = len(order) == 1
        statement = statement.where(
            beyond(order[0], window.beyond[0]) if single else beyond(tuple_(*order), window.beyond)
        )
    statement = statement.order_by(*(column.desc() if descending else column for column in order))
    rows = list(db.execute(statement.limit(window.limit)))
    return rows[::-1] if window.backwards else rows


def count(db: Transaction, statement: Statement, cap: int | None) -> Count:
    rows: Statement = statement.with_only_columns(literal_column("1"), maintain_column_froms=True)
    number = db.row_count((rows if cap is None else rows.limit(cap + 1)).subquery())
    return Count(number) if cap is None or number <= cap else Count(cap, capped=True)
