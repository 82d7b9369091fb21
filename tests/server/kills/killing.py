"""Stopping a command before or after one of its statements, commits or operations on files, and killing it there."""

import os
import random
import secrets
import shlex
import signal
import sys
from collections import Counter, defaultdict
from contextlib import contextmanager
from itertools import count
from multiprocessing.connection import wait

from sqlalchemy import event

from editdesk.model import record_ids
from editdesk.store.engines.database import Database
from editdesk.store.engines.transaction import Transaction
from tests.cli.running import answer
from tests.server.helpers import FORKS, FULL, problems, seed_ids
from tests.server.kills.copies import sight, state_of

_ON_FILES = {"os.link", "os.rename", "os.remove", "os.mkdir", "open"}


def _trace_of(desk, command):
    """Runs it to its end. Gives the points that it passed, each as its kind and how many of that kind came before."""
    with _running(desk, command, None) as (process, trace):
        process.join()
        assert process.exitcode == 0
    kinds = defaultdict(count)
    return [(kind, next(kinds[kind])) for kind in trace.read_text().split()]


@contextmanager
def stopped(desk, command, point):
    """It stands at that point, with any lock that it holds, and is killed when the block ends."""
    with _running(desk, command, point) as (process, _):
        assert process.is_alive(), f"It never came to {point}."
        yield
    assert process.exitcode == -signal.SIGKILL


@contextmanager
def _running(desk, command, point):
    desk.close()
    trace, (arrival, arriving) = desk.folder.with_suffix(".trace"), FORKS.Pipe(duplex=False)
    process = FORKS.Process(target=_act, args=[desk, command, point, trace, arriving], daemon=True)
    process.start()
    try:
        if arrival not in wait([arrival, process.sentinel]):
            process.join()
        yield process, trace
    finally:
        process.kill()
        process.join()


def _act(desk, command, point, trace_path, arriving):
    """In the child alone."""
    seed_ids(1)
    secrets.token_hex = lambda size: record_ids.random_hex(2 * size)
    Database.step_size = lambda self, alone, crowded: 2
    trace, passed, own = trace_path.open("w", buffering=1), Counter(), os.getpid()

    def reach(kind):
        if (kind, passed[kind]) == point and os.getpid() == own:
            arriving.send(None)
            while True:
                signal.pause()
        passed[kind] += 1
        print(kind, file=trace)

    def on_files(name, arguments):
        if name in _ON_FILES and str(arguments[0]).startswith(f"{desk.folder}/"):
            reach("file")

    for name in ("before_cursor_execute", "after_cursor_execute", "commit"):
        event.listen(desk.opened.database.backend.engine, name, lambda *_, name=name: reach(name))
    commit = Transaction.commit
    Transaction.commit = lambda transaction: commit(transaction) or reach("committed")
    sys.addaudithook(on_files)
    command(desk)


def command(line, who="admin", input=None, **ids):
    return lambda desk: answer(desk, *shlex.split(line.format(**ids)), who=who, input=input, over_ssh=True)


def is_stored(trace, point):
    return trace.index(point) >= trace.index(("committed", 0))


def kill_points(trace, most, seed):
    """So many of these: both sides of the first commit, the ends of the other commits, and other points by chance."""
    chance = random.Random(seed)
    first = [("committed", 0), ("commit", 0)]
    commits = [point for point in trace if point[0] == "committed" and point not in first]
    others = [point for point in trace if point not in (*first, *commits)]
    chosen = [*first, *chance.sample(commits, len(commits)), *chance.sample(others, len(others))][:most]
    return sorted(chosen, key=trace.index)


def cases(names, short):
    return names if FULL else short


def rehearse(copies, action, site_in_short=False):
    """Gives its points, and the rows and the site before and after it."""
    desk = copies.fresh(with_site=FULL or site_in_short)
    before = state_of(desk), sight(copies.visitor)
    trace = _trace_of(desk, action)
    after = state_of(desk), sight(copies.visitor)
    assert before[0] != after[0]
    return trace, before, after


def kills(copies, action, points):
    """After each, its point, the desk, and what the site showed just before."""
    with_site = bool(copies.visitor)
    for point in points:
        desk = copies.fresh(with_site)
        with stopped(desk, action, point):
            shown = sight(copies.visitor)
        assert problems(desk) == [], point
        yield point, desk, shown
