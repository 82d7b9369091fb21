"""Records under the matcher's keys in a temporary file, for comparing more of them than fit in memory."""

from collections.abc import Iterator, Set

import orjson

from editdesk.model.metadata.fields import Values
from editdesk.store.disk.scratch_database import needing_room, scratch_database


class ScratchRecords:
    def __init__(self) -> None:
        self._db = scratch_database(
            "CREATE TABLE record (content BLOB)",
            "CREATE TABLE match_key (hash INTEGER, record INTEGER, PRIMARY KEY (hash, record))",
        )

    def add(self, values: Values, keys: Set[int]) -> None:
        with needing_room():
            record = self._db.execute("INSERT INTO record VALUES (?)", [orjson.dumps(values)]).lastrowid
            self._db.executemany("INSERT INTO match_key VALUES (?, ?)", [(key, record) for key in keys])

    def sharing_a_key(self, keys: Set[int], limit: int) -> Iterator[Values]:
        """The newest `limit` under each key."""
        newest = "SELECT record FROM match_key WHERE hash = ? ORDER BY record DESC LIMIT ?"
        for record in {record for key in keys for (record,) in self._db.execute(newest, (key, limit))}:
            yield orjson.loads(self._db.execute("SELECT content FROM record WHERE rowid = ?", [record]).fetchone()[0])

    def close(self) -> None:
        self._db.close()
