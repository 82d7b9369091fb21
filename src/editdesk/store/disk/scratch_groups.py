"""Items under keys in a temporary file, for what an audit must remember of more records than fit in memory."""

from collections.abc import Iterator
from typing import Any

import orjson

from editdesk.store.disk.scratch_database import needing_room, scratch_database

_AT_ONCE, _CACHE_KILOBYTES = 300, 250


class ScratchGroups:
    """An item is a tuple of JSON values, and comes back as a list. It is quickest to add all before reading any."""

    def __init__(self) -> None:
        self._db = scratch_database(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}", "CREATE TABLE item (key, content TEXT)")
        self._waiting: list[tuple[str | int, str]] = []
        self._is_indexed = False

    def add(self, key: str | int, item: tuple[Any, ...]) -> None:
        self._waiting.append((key, orjson.dumps(item).decode()))
        if len(self._waiting) >= _AT_ONCE:
            self._write()

    def under(self, key: str | int) -> list[list[Any]]:
        """In the order in which they were added."""
        found = self._read("SELECT content FROM item WHERE key = ? ORDER BY rowid", key)
        return [orjson.loads(content) for (content,) in found]

    def groups(self, fewest: int = 1) -> Iterator[tuple[Any, list[list[Any]]]]:
        """Each key that has at least so many items, with those, in the order of the keys."""
        for (key,) in self._read("SELECT key FROM item GROUP BY key HAVING count(*) >= ? ORDER BY key", fewest):
            yield key, self.under(key)

    def close(self) -> None:
        self._db.close()

    def _read(self, statement: str, value: str | int) -> Iterator[Any]:
        if self._waiting:
            self._write()
        with needing_room():  # a read may have to write out what it drives from the cache
            if not self._is_indexed:
                self._db.execute("CREATE INDEX item_key ON item (key)")
                self._is_indexed = True
            yield from self._db.execute(statement, [value])

    def _write(self) -> None:
        with needing_room():
            self._db.executemany("INSERT INTO item VALUES (?, ?)", self._waiting)
        self._waiting.clear()
