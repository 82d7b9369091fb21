"""Many people at once."""

import io
import random
from collections import Counter, defaultdict
from functools import partial

from editdesk.desk.accounts import people
from editdesk.desk.reading import export, history, listing, records
from editdesk.desk.registry import requests
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from editdesk.model.results.paging import every
from editdesk.model.settings import Workflow
from tests.cli.running import answer
from tests.desk.dois.datacite import registering
from tests.desk.mail.smtp import mailing
from tests.server.crowd import deposits, editors, readers, upkeep
from tests.server.crowd.running import Crowd, RunningClock
from tests.server.helpers import (
    FORKS,
    FULL,
    LOCAL_FIELDS,
    backup_of,
    files_in,
    invented_title,
    load_the_program,
    problems,
    restored,
    rows_of,
    seed_ids,
)
from tests.server.live_site import live_site
from tests.support import POSTGRES, carried
from tests.web.visiting import eventually

SECONDS, IMPORTED, BROWSERS = (60, 20_000, 2) if FULL else (2, 200, 1)
EDITORS = [f"crowd{number}" for number in range(30 if FULL else 3)]
DEPOSITORS = [f"author{number}" for number in range(4 if FULL else 1)]
REVIEWERS = [f"reviewer{number}" for number in range(3 if FULL else 2)]


def events_of(desk):
    """Oldest first."""
    return list(every(lambda window: history.history(desk.admin, window=window)))[::-1]


def exports_of(desk):
    live, pending = io.BytesIO(), io.BytesIO()
    export.export(desk.admin, "jsonl", live)
    export.export(desk.admin, "jsonl", pending, pending=True)
    return live.getvalue(), pending.getvalue()


def test_a_crowd_loses_nothing_and_a_backup_taken_meanwhile_is_one_moment_of_it(desk, tmp_path, databases):
    desk.clock = RunningClock()
    desk.configure(workflow=Workflow.SIMPLE)
    desk.declare(LOCAL_FIELDS)
    for name in (*EDITORS, *REVIEWERS):
        people.add_adder(desk.admin, name, "editor", "MAIN")
    for name in DEPOSITORS:
        desk.add_depositor(name)
    (tmp_path / "scratch").mkdir()
    load_the_program()
    with registering(desk) as datacite, mailing(desk, *DEPOSITORS, *REVIEWERS) as mail:
        with live_site(desk) as site:
            crowd = Crowd(desk, tmp_path / "scratch", site, SECONDS)
            crowd.run(*members())
            acknowledged = crowd.acknowledged()
            print(Counter(action for _, action, _, _ in acknowledged))
            downloads = sum(count for _, action, _, count in acknowledged if action == "downloads")
            eventually(lambda: answer(desk, "report")["downloads"]["total"] == downloads > 0)
        answer(desk, "maintain")

    events = events_of(desk)
    assert_all_is_in_the_history(events, acknowledged)
    assert_every_save_is_kept(desk, acknowledged)
    assert_each_notice_came_once(desk, acknowledged, mail)
    assert_each_doi_is_up_to_date(desk, acknowledged, datacite)
    assert len(listing.queue_ids(desk.cataloger, "keyword:imported")) == IMPORTED
    assert listing.matching_ids(desk.admin, "Formerredact") == [] and "Formerredact" not in repr(events)
    assert problems(desk) == []

    backup = (crowd.scratch / "backup.tar").read_bytes()
    redacted = {record_id for _, action, record_id, _ in acknowledged if action == "redact"}

    def steps(events):
        return [(e.at, e.actor, e.action, e.record_id, e.record_id in redacted or e.changes) for e in events]

    with restored(backup, tmp_path / "copy") as copy:
        so_far = events_of(copy)
        assert any(event.actor in EDITORS for event in so_far)
        assert steps(so_far) == steps(events[: len(so_far)])
        assert problems(copy) == []
        if POSTGRES:
            assert_same_through_postgres(copy, backup, tmp_path, databases)


def members():
    workers = [
        *((name, editors.edit) for name in EDITORS),
        *((name, deposits.deposit) for name in DEPOSITORS),
        ("cataloger", partial(upkeep.bring_in, count=IMPORTED)),
        ("admin", upkeep.audit_again_and_again),
        ("admin", upkeep.back_up),
        ("admin", upkeep.by_turns(upkeep.take_down_and_mint, upkeep.redact, upkeep.move_in)),
        ("admin", upkeep.by_turns(upkeep.rewrite_terms, upkeep.set_people_up)),
        ("admin", upkeep.by_turns(upkeep.rule_on_pairs, upkeep.tag_the_editors_work)),
    ]
    attendants = [
        *((name, deposits.check) for name in REVIEWERS),
        ("coordinator", partial(deposits.assign, reviewers=REVIEWERS)),
        *[("admin", upkeep.send_what_is_due)] * 2,
        *[("guest", readers.browse)] * BROWSERS,
        ("guest", readers.harvest),
    ]
    return workers, attendants


def assert_all_is_in_the_history(events, acknowledged):
    names = {*EDITORS, *DEPOSITORS, *REVIEWERS, "coordinator"}
    logged = [(e.actor, e.action, e.record_id) for e in events if e.actor in names and e.record_id]
    assert Counter(logged) == Counter(deed[:3] for deed in acknowledged if deed[0] in names)
    assert {"new", "claim", "save", "submit", "commit", "send-back", "wait"} <= {action for _, action, _ in logged}
    assert {how for _, action, _, how in acknowledged if action == "assign"} == {"one", "batch"}
    assert "read" in {action for _, action, _, _ in acknowledged}
    assert_one_owner_at_a_time(deed for deed in logged if deed[0] in EDITORS)


def assert_one_owner_at_a_time(logged):
    owners = {}
    for adder, action, record_id in logged:
        assert owners.get(record_id) == (None if action in ("new", "claim", "revise") else adder)
        owners[record_id] = None if action in ("submit", "commit") else adder


def assert_every_save_is_kept(desk, acknowledged):
    """Those of the editors, and those of the batches that ran between them."""
    saved = defaultdict(lambda: {"subject": set(), "based_near": set()})
    for _, action, record_id, mark in acknowledged:
        if mark and action in ("save", "tag"):
            saved[record_id]["subject" if action == "save" else "based_near"].add(mark)
    for record_id, marks in saved.items():
        shown = records.show(desk.admin, record_id)
        values = records.show(desk.admin, record_id, pending=shown.has_pending_copy).values
        assert {field: set(values.get(field, ())) for field in marks} == marks


def assert_each_notice_came_once(desk, acknowledged, mail):
    def kinds(name):
        return Counter(notice["kind"] for notice in answer(desk, "inbox", who=name))

    made = Counter(name for name, action, _, _ in acknowledged if action == "new" and name in DEPOSITORS)
    for name in DEPOSITORS:
        told = kinds(name)
        assert [told[kind] for kind in ("sent-back", "question", "live")] == [made[name]] * 3
        assert len(mail.to(name)) == told.total()
    assert kinds(deposits.MENTIONED)["mention"] == made.total()
    assert len({one["Message-ID"] for one in mail.mails}) == len(mail.mails)
    assert answer(desk, "mail", "list") == []


def assert_each_doi_is_up_to_date(desk, acknowledged, datacite):
    minted = {doi: record_id for _, action, record_id, doi in acknowledged if action == "mint"}
    assert {doi: (held.state, held.texts("title")) for doi, held in datacite.dois.items()} == {
        doi: ("findable", [records.show(desk.guest, record_id).title]) for doi, record_id in minted.items()
    }


def assert_same_through_postgres(original, backup, folder, databases):
    def contents(desk):
        return exports_of(desk), events_of(desk), files_in(desk.folder / "files"), rows_of(desk), problems(desk)

    expected = contents(original)
    with restored(backup, folder / "postgres", databases.new()) as there:
        assert contents(there) == expected
        with restored(backup_of(there), folder / "sqlite") as back:
            assert contents(back) == expected


def test_of_simultaneous_registrations_of_one_work_exactly_one_succeeds(desk):
    rivals, works = (8, 40) if FULL else (3, 4)
    start, outcomes = FORKS.Barrier(rivals), FORKS.SimpleQueue()

    def register(seed):
        seed_ids(seed)
        try:
            for work in range(works):
                title = invented_title(random.Random(work))
                sheet = carried("work.csv", f"title,creators,year\n{title},Osei,2020\n")
                start.wait(60)
                (outcome,) = requests.register(desk.coordinator, sheet, ReadOptions(), print, ImportOptions())
                outcomes.put((work, outcome.outcome.value))
        finally:
            outcomes.put(None)

    desk.close()
    processes = [FORKS.Process(target=register, args=[seed], daemon=True) for seed in range(100, 100 + rivals)]
    for process in processes:
        process.start()
    answers = [answer for _ in processes for answer in iter(outcomes.get, None)]
    for process in processes:
        process.join()
    assert len(answers) == rivals * works
    assert sorted(work for work, outcome in answers if outcome == "success") == list(range(works))
    assert len(listing.search_ids(desk.admin)) == works
