"""Whether an editor has to wait for an import or a batch."""

import subprocess
import time
from collections.abc import Iterator
from itertools import count, takewhile
from statistics import quantiles

from sqlalchemy import select

from benchmarks.bench import Bench
from benchmarks.desks import Desk
from benchmarks.figures import Figure
from benchmarks.processes import Failed
from editdesk.desk.batches.actions import batches
from editdesk.desk.core.session import Session
from editdesk.desk.workflow import create, edit
from editdesk.store.engines.database import CROWDING_FILE
from editdesk.store.tables.history import EVENTS

_PAUSE = 0.05
_FEWEST_SAVES = 20
_TYPED = count()


def save_beside_long_work(bench: Bench) -> Iterator[Figure]:
    """Each piece of work is left to finish, since the next needs what it leaves."""
    size = bench.scaled(10_000, in_full=20_000)
    with bench.empty_desk() as desk, desk.session("editor") as editor:
        sitting = _Sitting(desk, editor, 180 if bench.full else 100)
        yield sitting.beside("import --publish", "commit", "import", bench.cache.sheet(size), "--publish")
        yield sitting.beside("batch set", "revise", "batch", "set", "is:live", "language=en", "--yes")
        yield sitting.beside("batch commit", "commit", "batch", "commit", f"batch:{sitting.last_batch}", "--yes")
        yield sitting.beside("batch undo", "commit", "batch", "undo", sitting.last_batch, "--yes")
        yield sitting.beside("import", "import", "import", bench.cache.sheet(3 * size))


class _Sitting:
    """An editor who saves one draft again and again."""

    def __init__(self, desk: Desk, editor: Session, saves: int) -> None:
        self._desk, self._editor, self._saves = desk, editor, saves
        self._record_id = create.new(editor, {"title": "Soil carbon under hedgerows"}).id
        self._idle = list(self._timed_saves(saves // 2))

    @property
    def last_batch(self) -> str:
        return batches(self._editor)[0].name

    def beside(self, work: str, action: str, *words: object) -> Figure:
        """The saves begin once the command has logged an event with this action, and end with it at the latest."""
        before = self._idle
        with self._editor.reading() as tx:
            begun = select(EVENTS.c.key).where(EVENTS.c.action == action, EVENTS.c.key >= tx.db.next_key(EVENTS))
        command = self._desk.command(*words)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as running:
            while running.poll() is None:
                time.sleep(_PAUSE)
                with self._editor.reading() as tx:
                    if tx.db.scalar(begun.limit(1)):
                        break
            busy = list(takewhile(lambda _: running.poll() is None, self._timed_saves(self._saves)))
            (self._desk.folder / CROWDING_FILE).unlink(missing_ok=True)  # or it would keep to short steps for a minute
        if running.returncode:
            raise Failed(f"{work} failed.")
        if len(busy) < _FEWEST_SAVES:
            raise Failed(f"{work} ended after only {len(busy)} saves; give a larger scale.")
        self._idle = list(self._timed_saves(self._saves // 2))
        what = f"{len(busy)} saves beside {work} / idle, 95th percentile"
        return Figure(what, _p95(busy), 5, _p95(before + self._idle))

    def _timed_saves(self, number: int) -> Iterator[float]:
        for _ in range(number):
            time.sleep(_PAUSE)
            began = time.perf_counter()
            edit.save(self._editor, self._record_id, {"volume": str(next(_TYPED))})
            yield time.perf_counter() - began


def _p95(times: list[float]) -> float:
    return quantiles(times, n=20)[-1]
