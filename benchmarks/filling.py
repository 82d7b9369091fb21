"""Filling a desk from a sheet by the real commands, so that 95% of its records are live and 5% in the queue."""

import csv
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from benchmarks.desks import ADMIN, MOVER, STAFF, Desk
from benchmarks.processes import Cost, Failed

_LIVE_SHARE = 0.95
_SUBMITTERS = (*STAFF, ADMIN)


def fill(desk: Desk, sheet: Path, size: int) -> Cost:
    """Gives what the publishing cost.

    The queue has the duplicates that this holds back, and then the newest records, which every search of the catalogue
    must get past. Those are shared out, so that they are at every stage of the review.
    """
    part, unpublished, left, cost = desk.folder / "part.csv", round(size * _LIVE_SHARE), size, Cost(0, 0, 0)
    with sheet.open(newline="", encoding="utf-8") as source:
        rows = csv.reader(source)
        headings = next(rows)

        def next_rows(count: int) -> Path:
            return _written(part, chain([headings], islice(rows, count)))

        while unpublished:
            if unpublished > left:
                raise Failed(f"Too many records of {sheet} were held back.")
            left -= unpublished
            took, answer = desk.answer("import", next_rows(unpublished), "--publish", "--submit", by=MOVER)
            cost, unpublished = cost + took, len(answer["skipped"])
        if share := left // (len(_SUBMITTERS) + 1):
            for name in _SUBMITTERS:
                desk.run("import", next_rows(share), "--submit", by=name)
        if drafts := left - share * len(_SUBMITTERS):
            desk.run("import", next_rows(drafts), by="contributor")
    part.unlink()
    settle(desk)
    return cost


def _written(path: Path, rows: Iterator[list[str]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as out:
        csv.writer(out).writerows(rows)
    return path


def settle(desk: Desk) -> None:
    """What autovacuum, or SQLite's checkpoints, would have done along the way."""
    with desk.session() as session, session.desk.database.backend.engine.connect() as connection:
        statement = "VACUUM ANALYZE" if desk.server else "PRAGMA wal_checkpoint(TRUNCATE)"
        connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql(statement)
