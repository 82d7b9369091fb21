"""Reading and writing a vocabulary as a whole, which keeps its indexes in step."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from sqlalchemy import Table, bindparam, delete, func, select

from editdesk.model.hashes import short_hash
from editdesk.model.text import fold
from editdesk.model.vocabularies.names import names_of, starts_of
from editdesk.model.vocabularies.tree import Term, Tree
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.base import stored_json
from editdesk.store.tables.vocabularies import TERM_LINKS, TERM_NAMES, TERM_STARTS, TERMS, TOP

Rows = Iterable[tuple[Any, ...]]
_PLACE_LENGTH = 100


def name_hash(vocabulary: str, name_key: str) -> int:
    return short_hash(f"{vocabulary}\n{name_key}".encode())


def term_counts(db: Transaction) -> dict[str, int]:
    counts = select(TERMS.c.vocabulary, func.count()).group_by(TERMS.c.vocabulary)
    return dict(db.execute(counts).all())


def read_tree(db: Transaction, vocabulary: str, keys: Collection[int] | None = None) -> dict[int, Term]:
    """All its terms, or those with these keys. Empty if there is no such vocabulary."""
    columns = select(TERMS.c.key, *(TERMS.c[name] for name in Term._fields))
    if keys is not None:
        columns = columns.where(TERMS.c.key.in_(keys))
    rows = db.connection().execute(columns.where(TERMS.c.vocabulary == vocabulary).order_by(TERMS.c.key))
    return {
        key: Term(label, code, uri, tuple(other_labels), tuple(parents), value, tuple(former_values))
        for key, label, code, uri, other_labels, parents, value, former_values in rows
    }


def write_tree(db: Transaction, vocabulary: str, before: Tree, after: Tree) -> None:
    """Store what differs. `before` is what `read_tree` gave in this transaction."""
    changed = [key for key in {**before, **after} if before.get(key) != after.get(key)]
    if before and len(changed) > len(after):  # quicker than deleting row by row
        for table in _ROWS:
            db.execute(delete(table).where(table.c.vocabulary == vocabulary))
        before, changed = {}, list(after)
    for table, rows_of in _ROWS.items():
        old, new = (
            {row for key in changed if key in tree for row in rows_of(vocabulary, key, tree[key])}
            for tree in (before, after)
        )
        _delete(db, table, old - new)
        db.backend.insert_many(db.connection(), table, table.columns.keys(), sorted(new - old))


def _delete(db: Transaction, table: Table, rows: Collection[tuple[Any, ...]]) -> None:
    if rows:
        names = table.primary_key.columns.keys()  # the first columns of each table
        statement = delete(table).where(*(table.c[name] == bindparam(name) for name in names))
        db.connection().execute(statement, [dict(zip(names, row, strict=False)) for row in rows])


def _term_rows(vocabulary: str, key: int, term: Term) -> Rows:
    return [(vocabulary, key, *(part if isinstance(part, str) else stored_json(part) for part in term))]


def _link_rows(vocabulary: str, key: int, term: Term) -> Rows:
    return [(vocabulary, parent, fold(term.label)[:_PLACE_LENGTH], key) for parent in term.parents or (TOP,)]


def _name_rows(vocabulary: str, key: int, term: Term) -> Rows:
    return [(name_hash(vocabulary, name), vocabulary, int(rank), key) for rank, name in names_of(term)]


def _start_rows(vocabulary: str, key: int, term: Term) -> Rows:
    return [(vocabulary, int(rank), words, key) for words, rank in starts_of(term).items()]


_ROWS: dict[Table, Callable[[str, int, Term], Rows]] = {
    TERMS: _term_rows,
    TERM_LINKS: _link_rows,
    TERM_NAMES: _name_rows,
    TERM_STARTS: _start_rows,
}
