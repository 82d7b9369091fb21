"""What one run of the benchmarks has been given."""

import gzip
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.cache import Cache
from benchmarks.desks import Desk
from benchmarks.processes import Time


class Lacking(Exception):
    """A benchmark needs something that was not given."""


@dataclass(frozen=True)
class Bench:
    cache: Cache
    scratch: Path
    sizes: tuple[int, ...] = (10_000, 100_000, 1_000_000)
    servers: tuple[str, ...] = ("",)
    """A database each: empty for SQLite, else a PostgreSQL URL."""
    rounds: int = 9
    scale: float = 1.0
    """Of the inputs whose size the targets fix, such as the attached file."""
    cpu_time: bool = False
    formats: tuple[str, ...] = ("csv", "ris", "marc", "marcxml", "dc", "eprints")
    data: Path | None = None
    bib_dedupe: Path | None = None
    sqlite_utils: Path | None = None
    datasette: Path | None = None

    def scaled(self, size: int) -> int:
        return max(1, round(size * self.scale))

    def seconds(self, took: Time, server: str = "") -> float:
        """A server's work is not in its client's CPU time, so PostgreSQL is always timed by the clock."""
        return took.cpu if self.cpu_time and not server else took.wall

    def labelled_set(self, name: str) -> Path:
        """Unpacked, so that every program reads the same plain file."""
        if self.data is None:
            raise Lacking(f"give --data, a folder that holds {name}.csv.gz")
        plain = self.scratch / f"{name}.csv"
        if not plain.exists():
            with gzip.open(self.data / f"{name}.csv.gz") as packed, plain.open("wb") as out:
                shutil.copyfileobj(packed, out)
        return plain

    @contextmanager
    def empty_desk(self, server: str = "") -> Iterator[Desk]:
        desk = Desk(self.scratch / f"{self.scratch.name}-{len(list(self.scratch.iterdir()))}", server)
        try:
            yield desk.create()
        finally:
            desk.remove()


def database_name(server: str) -> str:
    return "PostgreSQL" if server else "SQLite"
