"""Many processes at one desk. Each writes down what the desk has acknowledged, after it has."""

import itertools
import json
import random
import time
from contextlib import suppress

from editdesk.desk.audit import run as audit
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing
from editdesk.desk.workflow import commit, create, files, review
from editdesk.desk.workflow.edit import revise, save
from editdesk.model.errors import NotFound, Refused
from editdesk.model.results.paging import Window
from tests.server.helpers import FORKS, backup_of, invented_title, seed_ids, sheet_of
from tests.support import carried


class Editor:
    def __init__(self, desk, name, scratch):
        self.session, self.name, self.scratch = desk.session(name), name, scratch
        self.chance, self.marks = random.Random(name), (f"{name}-{number}" for number in itertools.count())
        self.log = (scratch / f"{name}.log").open("w", buffering=1)
        self.held = 0

    def obtain(self):
        """Everyone goes for the same few records. Only here is a refusal to be expected."""
        waiting = listing.queue(self.session, "keyword:crowd -is:claimed", window=Window(limit=3))
        live = listing.search(self.session, "keyword:crowd", Window(limit=3))
        choice = self.chance.random()
        with suppress(Refused, NotFound):
            if waiting and choice < 0.7:
                return self.noted("claim", review.claim(self.session, self.chance.choice(waiting).id))
            if live and choice < 0.85:
                return self.noted("revise", revise(self.session, self.chance.choice(live).id))
            return self.noted(
                "new", create.new(self.session, {"title": invented_title(self.chance), "keyword": "crowd"})
            )
        return None

    def hold(self, record):
        token = self.scratch / f"{record.id}.held"
        token.touch(exist_ok=False)  # fails if another process believes that it owns the record
        for _ in range(self.chance.randint(1, 2)):
            mark = next(self.marks)
            marks = {"subject": "; ".join([*record.values.get("subject", ()), mark])}
            record = self.noted("save", save(self.session, record.id, marks, record.revision), mark)
        if self.chance.random() < 0.3:
            for file in record.files:
                self.noted("detach", files.detach(self.session, record.id, file.name))
            self.noted("attach", files.attach(self.session, record.id, carried(f"{mark}.txt", mark * 1000)))
        time.sleep(self.chance.random() / 50)
        token.unlink()
        self.held += 1
        if self.chance.random() < 0.3:
            self.noted("commit", commit.commit(self.session, record.id))
        else:
            self.noted("submit", review.submit(self.session, record.id))

    def noted(self, action, answer, mark=None):
        print(json.dumps([self.name, action, answer.id, mark]), file=self.log)
        return answer


def run_crowd(desk, names, scratch, seconds, imported):
    """Gives what was acknowledged, as (adder, action, record, mark), and a backup taken halfway."""
    end, halfway = time.monotonic() + seconds, time.monotonic() + seconds / 2
    busy = FORKS.Event()

    def keep_going():
        return time.monotonic() < end or not (scratch / "backup.tar").exists()

    def edit(name):
        editor = Editor(desk, name, scratch)
        while keep_going() or editor.held < 4:  # on a slow machine too, everyone does some work
            if record := editor.obtain():
                editor.hold(record)
                busy.set()

    def bring_in():
        assert len(from_files.import_files(desk.cataloger, [sheet_of(imported)]).records) == imported

    def audit_again_and_again():
        while keep_going():
            assert not audit.audit(desk.admin).faults

    def back_up():
        try:
            busy.wait(60)
            time.sleep(max(0, halfway - time.monotonic()))
            (scratch / "backup.tar").write_bytes(backup_of(desk))
        finally:
            (scratch / "backup.tar").touch()

    def run(number, job):
        seed_ids(number)
        job()

    desk.close()
    jobs = [bring_in, audit_again_and_again, back_up, *(lambda name=name: edit(name) for name in names)]
    processes = [FORKS.Process(target=run, args=job, daemon=True) for job in enumerate(jobs, 100)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    assert [process.exitcode for process in processes] == [0] * len(jobs)
    lines = (line for log in scratch.glob("*.log") for line in log.read_text().splitlines())
    return [tuple(json.loads(line)) for line in lines], (scratch / "backup.tar").read_bytes()
