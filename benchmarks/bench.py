"""What a benchmark has been given."""

import gzip
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from benchmarks.cache import Cache
from benchmarks.desks import Desk
from benchmarks.processes import Time
from benchmarks.sheets import first_rows

SQLITE, POSTGRES = "SQLite", "PostgreSQL"
_DESK_NUMBERS = count()


@dataclass(frozen=True)
class Bench:
    cache: Cache
    scratch: Path
    server: str = ""
    """Empty for SQLite, else a PostgreSQL URL."""
    sizes: tuple[int, ...] = (10_000, 100_000)
    full: bool = False
    """Whether the run may take hours."""
    again: bool = False
    rounds: int = 9
    scale: float = 1.0
    """Of the inputs whose size is fixed, such as the attached file and the labelled sets."""
    cpu_time: bool = False
    formats: tuple[str, ...] = ("csv", "ris", "marc", "marcxml", "dc", "eprints")
    data: Path | None = None
    bib_dedupe: Path | None = None
    sqlite_utils: Path | None = None
    datasette: Path | None = None

    @property
    def database(self) -> str:
        return POSTGRES if self.server else SQLITE

    @property
    def conditions(self) -> tuple[object, ...]:
        """What must be the same for an earlier result to stand."""
        return self.server, self.sizes, self.full, self.rounds, self.scale, self.cpu_time, self.formats

    @property
    def described(self) -> str:
        sizes = " and ".join(f"{size:,}" for size in (self.sizes[0], self.sizes[-1]))
        return f"The small and the large desk have {sizes} records."

    @property
    def long_rounds(self) -> int:
        """Trials of work that takes many seconds."""
        return min(self.rounds, 3 if self.full else 1)

    def scaled(self, size: int, in_full: int | None = None) -> int:
        return max(1, round((in_full if self.full and in_full else size) * self.scale))

    def seconds(self, took: Time) -> float:
        """A server's work is not in its client's CPU time, so PostgreSQL is always timed by the clock."""
        return took.cpu if self.cpu_time and not self.server else took.wall

    def desk(self, size: int) -> Desk:
        return self.cache.desk(size, self.server)

    def labelled_set(self, name: str) -> Path:
        """Unpacked, so that every program reads the same plain file."""
        assert self.data
        plain = self.scratch / f"{name}.csv"
        if not plain.exists():
            whole = self.scratch / "unpacked.csv"
            with gzip.open(self.data / f"{name}.csv.gz") as packed, whole.open("wb") as out:
                shutil.copyfileobj(packed, out)
            first_rows(whole, plain, self.scale)
        return plain

    @contextmanager
    def empty_desk(self) -> Iterator[Desk]:
        with self._place() as desk:
            yield desk.create()

    @contextmanager
    def copy_of(self, original: Desk) -> Iterator[Desk]:
        with self._place() as desk:
            original.copy_to(desk)
            yield desk

    @contextmanager
    def _place(self) -> Iterator[Desk]:
        desk = Desk(self.scratch / f"desk-{next(_DESK_NUMBERS)}", self.server)
        try:
            yield desk
        finally:
            desk.remove()
