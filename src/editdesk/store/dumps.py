"""A database's rows as packs that either database can load.

The tables are read from the database itself, not from `tables`, so that this works on every earlier format too.
"""

import gzip
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import orjson
from sqlalchemy import Table, and_, bindparam, func, select, update

from editdesk.store.archive import damaged
from editdesk.store.schema import stored_tables
from editdesk.store.transaction import Transaction

_PACK_BYTES = 4_000_000


def row_count(transaction: Transaction, table: Table) -> int:
    return transaction.scalar(select(func.count()).select_from(table)) or 0


def packs(transaction: Transaction, table: Table) -> Iterator[tuple[bytes, int]]:
    """Gzipped JSON Lines, the first of which names the columns; with how many rows each pack holds."""
    heading = orjson.dumps([str(column.name) for column in table.columns])
    ordered = select(table).order_by(*table.primary_key).execution_options(yield_per=1000)
    lines: list[bytes] = []
    size = 0
    with transaction.connection().execute(ordered) as rows:
        for row in rows:
            lines.append(orjson.dumps(tuple(row)))
            size += len(lines[-1])
            if size > _PACK_BYTES:
                yield _packed(heading, lines), len(lines)
                lines, size = [], 0
    if lines:
        yield _packed(heading, lines), len(lines)


def _packed(heading: bytes, lines: list[bytes]) -> bytes:
    return gzip.compress(b"\n".join([heading, *lines, b""]), compresslevel=1, mtime=0)


class PackLoader:
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self._tables = {table.name: table for table in stored_tables(transaction)}
        self._put_off: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)

    def load(self, table_name: str, pack: bytes) -> int:
        """Gives how many rows it held."""
        table = self._tables.get(table_name)
        try:
            columns, *rows = map(orjson.loads, gzip.decompress(pack).splitlines())
        except (OSError, EOFError, ValueError, zlib.error):
            raise damaged() from None
        if table is None or not _fits(table, columns, rows):
            raise damaged("its tables are not those of the format that it names")
        for reference in table.foreign_keys:
            if reference.column.table is table:
                self._put_off_column(table, reference.parent.name, columns, rows)
        self._transaction.backend.insert_many(self._transaction.connection(), table, columns, rows)
        return len(rows)

    def finish(self) -> None:
        for (table_name, column), values in self._put_off.items():
            table = self._tables[table_name]
            same_row = and_(*(key == bindparam(f"at_{key.name}") for key in table.primary_key))
            change = update(table).where(same_row).values({column: bindparam("reference")})
            self._transaction.connection().execute(change, values)

    def _put_off_column(self, table: Table, column: str, columns: list[str], rows: list[list[Any]]) -> None:
        """A row may refer to a later one of its own table, so such references are filled in at the end."""
        place = columns.index(column)
        for row in rows:
            if row[place] is not None:
                key = {f"at_{key.name}": row[columns.index(key.name)] for key in table.primary_key}
                self._put_off[table.name, column].append(key | {"reference": row[place]})
                row[place] = None


def _fits(table: Table, columns: Any, rows: Sequence[Any]) -> bool:
    if not all(isinstance(line, list) and len(line) == len(table.columns) for line in (columns, *rows)):
        return False
    return all(column.name in columns for column in table.columns)
