"""The invented sheets and the desks built from them, kept between runs until the schema or the recipe changes."""

import hashlib
import inspect
import sys
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy.schema import CreateIndex, CreateTable

from benchmarks import filling, invented
from benchmarks.desks import Desk
from benchmarks.processes import Cost
from editdesk.store.format_version import FORMATS, declared_tables


@dataclass(frozen=True)
class Cache:
    folder: Path

    def sheet(self, size: int) -> Path:
        path = self.folder / f"records-{size}-{_digest(inspect.getsource(invented))}.csv"
        self.folder.mkdir(parents=True, exist_ok=True)
        return path if path.exists() else invented.write_sheet(path, invented.invented_records(size))

    def desk(self, size: int, server: str = "") -> Desk:
        desk = self._place(size, server)
        if not (_stamp(desk).exists() and _stamp(desk).read_text() == recipe()):
            self.build(size, server)
        return desk

    def build(self, size: int, server: str = "") -> dict[str, Cost]:
        """Afresh, by the real commands. Gives what each cost."""
        desk = self._place(size, server)
        print(f"Building {desk.folder}", file=sys.stderr, flush=True)
        costs = {"import --publish": filling.fill(desk.create(), self.sheet(size), size)}
        costs["duplicates"] = desk.run("duplicates")
        costs["audit"] = desk.run("audit")
        _stamp(desk).write_text(recipe())
        return costs

    def _place(self, size: int, server: str) -> Desk:
        return Desk(self.folder / f"{'postgresql' if server else 'sqlite'}-{size}", server)


def recipe() -> str:
    tables = declared_tables().sorted_tables
    schema = [CreateTable(table) for table in tables], [CreateIndex(one) for table in tables for one in table.indexes]
    statements = sorted(str(statement) for kind in schema for statement in kind)
    return _digest(*FORMATS, *statements, inspect.getsource(invented), inspect.getsource(filling))


def _stamp(desk: Desk) -> Path:
    return desk.folder / "desk.recipe"


def _digest(*texts: str) -> str:
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:12]
