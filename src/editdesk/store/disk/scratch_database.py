"""A SQLite database in a temporary file, which nobody else can open, and which goes when it is closed."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from editdesk.model.errors import Unavailable


def scratch_database(*statements: str) -> sqlite3.Connection:
    database = sqlite3.connect("")
    for statement in statements:
        database.execute(statement)
    return database


@contextmanager
def needing_room() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise Unavailable(f"A temporary file could not be written ({error}); make room for it.") from None
