"""Many processes at one desk. Each writes down what the desk has acknowledged, after it has."""

import json
import random
import shlex
import time
from datetime import timedelta

from tests.cli.running import answer
from tests.server.helpers import FORKS, seed_ids
from tests.support import MONDAY

_PATIENCE = 900
"""Seconds after the crowd's time, so that a fault which leaves work undone ends the test."""


class RunningClock:
    """The same in every process."""

    def __init__(self):
        self._began = time.monotonic()

    def __call__(self):
        return MONDAY + timedelta(seconds=time.monotonic() - self._began)


class Crowd:
    def __init__(self, desk, scratch, site, seconds):
        self.desk, self.scratch, self.site, self.seconds = desk, scratch, site, seconds
        self.end = time.monotonic() + seconds
        self._failed = FORKS.Event()

    def run(self, workers, attendants):
        """Each is a member's name and job. Attendants serve the workers, so they stay until the last has left."""
        self.desk.close()
        self._at_work = FORKS.Value("i", len(workers))
        jobs = [*((*one, True) for one in workers), *((*one, False) for one in attendants)]
        processes = [FORKS.Process(target=self._do, args=[seed, *job], daemon=True) for seed, job in enumerate(jobs)]
        for process in processes:
            process.start()
        for process in processes:
            process.join()
        assert [job[:2] for job, process in zip(jobs, processes, strict=True) if process.exitcode] == []

    def _do(self, seed, name, job, is_worker):
        seed_ids(100 + seed)
        try:
            job(Member(self, name, seed))
        except BaseException:
            self._failed.set()
            raise
        finally:
            with self._at_work.get_lock():
                self._at_work.value -= is_worker

    def turns(self, while_=lambda: False, pause=0.0):
        """Counts until the time is up and `while_` is false, so that on a slow machine too all the work is done.

        `pause` is a share of the crowd's whole time.
        """
        turn = 0
        while not self._failed.is_set() and (not turn or time.monotonic() < self.end or while_()):
            assert time.monotonic() < self.end + _PATIENCE, "The work is stuck."
            yield turn
            turn += 1
            time.sleep(pause * self.seconds)

    def has_workers(self):
        return self._at_work.value > 0

    def acknowledged(self):
        """As (adder, action, record, detail)."""
        lines = (line for log in self.scratch.glob("*.log") for line in log.read_text().splitlines())
        return [tuple(json.loads(line)) for line in lines]


class Member:
    def __init__(self, crowd, name, seed):
        self.crowd, self.name, self.chance = crowd, name, random.Random(seed)
        self.desk, self.session = crowd.desk, crowd.desk.session(name)
        self._log = (crowd.scratch / f"{seed}.log").open("w", buffering=1)

    def do(self, line, input=None):
        """A command that nothing which the others do may make fail."""
        return answer(self.desk, *shlex.split(line), who=self.name, input=input, over_ssh=True)

    def note(self, action, record_id, detail=None):
        print(json.dumps([self.name, action, record_id, detail]), file=self._log)

    def noted(self, action, record, detail=None):
        self.note(action, record.id, detail)
        return record
