import gzip
import tracemalloc

from sqlalchemy import Column, Integer, MetaData, Table, insert

from editdesk.store.backup_format import packs

ROWS = 10_000


def test_short_rows_are_packed_in_little_memory(desk):
    table = Table("short", MetaData(), Column("key", Integer, primary_key=True))
    with desk.admin.writing() as tx:
        table.create(tx.db.connection())
        tx.db.connection().execute(insert(table), [{"key": key} for key in range(ROWS)])
        tracemalloc.start()
        try:
            ((pack, rows),) = packs(tx.db, table)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        table.drop(tx.db.connection())
    assert rows == ROWS
    assert gzip.decompress(pack).decode() == '["key"]\n' + "".join(f"[{key}]\n" for key in range(ROWS))
    assert peak < 500 * ROWS
