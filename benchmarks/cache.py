"""The invented sheets and the desks built from them. Each is made once for the code, and shared by the benchmarks."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from benchmarks import code_version, filling, invented
from benchmarks.desks import Desk
from benchmarks.kept import Kept
from benchmarks.processes import Cost

Costs = dict[str, Cost]


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._stages = Kept(folder / "stages", code_version.of_desks)

    def sheet(self, size: int) -> Path:
        path = self.folder / f"records-{size}-{code_version.digest(inspect.getsource(invented))}.csv"
        return path if path.exists() else invented.write_sheet(path, invented.invented_records(size))

    def unchecked_desk(self, size: int, server: str = "") -> Desk:
        """As its imports left it, before `duplicates` and `audit`. It is only to be copied."""
        desk = self._place(size, server, "-unchecked")

        def fill() -> Costs:
            return {"import --publish": filling.fill(desk.create(), self.sheet(size), size)}

        self.stage(desk, "imports", fill)
        return desk

    def desk(self, size: int, server: str = "") -> Desk:
        """Its checks start from a copy, since checks that carried on after a stop would seem too quick."""
        unchecked, desk = self.unchecked_desk(size, server), self._place(size, server)

        def check() -> Costs:
            unchecked.copy_to(desk)
            costs = {work: desk.run(work) for work in ("duplicates", "audit")}
            filling.settle(desk)
            return costs

        self.stage(desk, "checks", check)
        return desk

    def costs(self, size: int, server: str = "") -> Costs:
        """What each stage of both desks took, by the name of its command."""
        desks = self.unchecked_desk(size, server), self.desk(size, server)
        stages = [costs for desk in desks for costs in self._finished(desk).values()]
        return {work: Cost(**cost) for costs in stages for work, cost in costs.items()}

    def stage(self, desk: Desk, name: str, work: Callable[[], Costs]) -> None:
        """Does long work on a desk, unless this code has finished it before."""
        if name in (finished := self._finished(desk)):
            return
        if not finished:
            self._stages.forget(desk.folder.name)  # the desk that it speaks of is about to be replaced
        print(f"(working on {desk.folder.name}: {name})", file=sys.stderr, flush=True)
        costs = {command: asdict(cost) for command, cost in work().items()}
        self._stages.write(desk.folder.name, finished | {name: costs})

    def forget(self, size: int, server: str = "") -> None:
        for ending in ("", "-unchecked"):
            self._stages.forget(self._place(size, server, ending).folder.name)

    def _finished(self, desk: Desk) -> dict[str, dict[str, dict[str, float]]]:
        return self._stages.read(desk.folder.name) if desk.exists() else {}

    def _place(self, size: int, server: str, ending: str = "") -> Desk:
        database = f"postgresql-{code_version.digest(server)[:4]}" if server else "sqlite"
        return Desk(self.folder / f"{database}-{size}{ending}", server)
