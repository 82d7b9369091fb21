"""Has each adder claim one record at the same moment, in a process of their own: racing.py FOLDER ID ADDER...

They are forked from this one, which has loaded the program once for all of them.
"""

import json
import multiprocessing
import sys
from pathlib import Path
from types import SimpleNamespace

from tests.cli.running import run
from tests.support import Clock


def claim(adder):
    start.wait(60)
    result = run(desk, "claim", record_id, who=adder)
    return result.code, result.err


if __name__ == "__main__":
    folder, record_id, *adders = sys.argv[1:]
    desk = SimpleNamespace(folder=Path(folder), clock=Clock())
    run(desk, "claim", record_id, who="student")  # refused, having loaded all that a claim needs
    processes = multiprocessing.get_context("fork")
    start = processes.Barrier(len(adders))
    with processes.Pool(len(adders)) as pool:
        print(json.dumps(dict(zip(adders, pool.map(claim, adders, chunksize=1), strict=True))))
