"""Whether an editor has to wait for an import."""

import subprocess
import time
from collections.abc import Iterator
from itertools import count
from statistics import quantiles

from benchmarks.bench import Bench, database_name
from benchmarks.figures import Figure, Result
from benchmarks.processes import Failed
from editdesk.desk.core.session import Session
from editdesk.desk.reading import listing
from editdesk.desk.workflow import create, edit
from editdesk.model.workflow.review import QueueTab

_PAUSE = 0.05
_SAVES_A_ROUND = 20
_TYPED = count()


def save_beside_import(bench: Bench) -> Iterator[Result]:
    saves = bench.rounds * _SAVES_A_ROUND
    for server in bench.servers:
        with bench.empty_desk(server) as desk, desk.session("editor") as editor:
            desk.run("import", bench.cache.sheet(bench.sizes[0]), by="student")
            record_id = create.new(editor, {"title": "Soil carbon under hedgerows"}).id
            idle = _time_saves(editor, record_id, saves // 2)
            command = desk.command("import", bench.cache.sheet(bench.sizes[-1]), by="contributor")
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as importer:
                try:
                    while importer.poll() is None and not listing.queue(
                        editor.as_adder("contributor"), tab=QueueTab.MINE
                    ):
                        time.sleep(_PAUSE)
                    busy = _time_saves(editor, record_id, saves)
                    if importer.poll() is not None:
                        raise Failed("The import ended before the saves did; give a larger size.")
                finally:
                    importer.terminate()
            idle += _time_saves(editor, record_id, saves // 2)
        yield Figure(
            f"{database_name(server)}: save beside an import / idle, 95th percentile", _p95(busy), 5, _p95(idle)
        )


def _time_saves(editor: Session, record_id: str, number: int) -> list[float]:
    times = []
    for _ in range(number):
        time.sleep(_PAUSE)
        began = time.perf_counter()
        edit.save(editor, record_id, {"volume": str(next(_TYPED))})
        times.append(time.perf_counter() - began)
    return times


def _p95(times: list[float]) -> float:
    return quantiles(times, n=20)[-1]
