from datetime import timedelta
from itertools import product

import pytest

from editdesk.desk.admin import maintain
from editdesk.desk.core.lookup import load_record
from editdesk.desk.reading import history, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.desk.workflow import commit, create, delete_and_archive, edit, files
from editdesk.model.errors import DeskError, Refused
from editdesk.model.results.reports import MaintenanceResult
from editdesk.model.workflow.lifecycle import Lifecycle
from tests.support import carried

ALLOWED = {
    "New": "Processing",
    "Processing": "Draft.Valid Draft.Invalid Rejected",
    "Draft.Valid": "Draft.Invalid Published",
    "Draft.Invalid": "Draft.Valid",
    "Rejected": "",
    "Published": "Archived ApprovedForDestruction Destructed",
    "Archived": "ApprovedForDestruction Destructed",
    "ApprovedForDestruction": "Destructed Published Archived",
    "Destructed": "",
}
NOTHING = MaintenanceResult(0, 0, 0, 0, 0)


def test_every_pair_of_statuses_is_allowed_by_the_table_or_refused_with_a_reason(desk):
    record_id = desk.draft()
    with desk.admin.writing() as tx:
        loaded = load_record(tx, record_id)
        for status, target in product(Lifecycle, repeat=2):
            loaded.record.lifecycle = status
            if target in ALLOWED[status].split():
                loaded.move_to(target)
                assert loaded.record.lifecycle == target
            else:
                with pytest.raises(Refused, match=status):
                    loaded.move_to(target)
                assert loaded.record.lifecycle == status


def interrupted(desk, monkeypatch, status):
    """A deposit whose ingest got no further."""

    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(
        "editdesk.desk.workflow.create.ingest" if status == "New" else "editdesk.desk.core.uploads.examine", stop
    )
    with pytest.raises(KeyboardInterrupt):
        create.new(desk.admin, {"title": "Soil"}, [carried()])
    monkeypatch.undo()
    return history.history(desk.admin)[0].record_id


def record_in(desk, monkeypatch, status):
    if status in ("New", "Processing"):
        return interrupted(desk, monkeypatch, status)
    if status in ("Draft.Valid", "Draft.Invalid", "Rejected"):
        file = carried("a.exe" if status == "Rejected" else "paper.pdf")
        return desk.draft("" if status == "Draft.Invalid" else "Soil", by="admin", files=[file])
    record_id = desk.live(files=[carried()])
    for step in {"Archived": ["archive"], "ApprovedForDestruction": ["approve"], "Destructed": ["approve", "run"]}.get(
        status, ()
    ):
        STEPS[step](desk.admin, record_id)
    return record_id


STEPS = {
    "commit": lambda session, record_id: commit.commit(session, record_id, not_duplicate=True),
    "revise": edit.revise,
    "archive": delete_and_archive.archive,
    "approve": delete_and_archive.approve_destruction,
    "revoke": delete_and_archive.revoke_destruction,
    "run": delete_and_archive.destruct,
    "remove the last file": lambda session, record_id: files.detach(session, record_id, "paper.pdf", destruct=True),
}
LEADS = {
    "Draft.Valid": {"commit": "Published"},
    "Published": {
        "revise": "Published",
        "archive": "Archived",
        "approve": "ApprovedForDestruction",
        "remove the last file": "Destructed",
    },
    "Archived": {"approve": "ApprovedForDestruction", "remove the last file": "Destructed"},
    "ApprovedForDestruction": {"revoke": "Published", "run": "Destructed", "remove the last file": "Destructed"},
    "Destructed": {"archive": "Destructed"},
}


@pytest.mark.parametrize("status", ALLOWED)
def test_each_action_from_each_status(desk, monkeypatch, status):
    record_id = None
    for name, step in STEPS.items():
        record_id = record_id or record_in(desk, monkeypatch, status)
        before = records.show(desk.admin, record_id)
        assert before.lifecycle_status == status
        if name in LEADS.get(status, ()):
            step(desk.admin, record_id)
            assert records.show(desk.admin, record_id).lifecycle_status == LEADS[status][name]
            record_id = None
        else:
            with pytest.raises(DeskError):
                step(desk.admin, record_id)
            assert records.show(desk.admin, record_id) == before


@pytest.mark.parametrize("status", ["New", "Processing"])
def test_maintain_finishes_an_interrupted_ingest(desk, monkeypatch, status):
    record_id = interrupted(desk, monkeypatch, status)
    assert maintain.maintain(desk.admin).ingested == 1
    assert maintain.maintain(desk.admin) == NOTHING
    assert len(records.show(desk.admin, record_id).files) == 1
    steps = history.history(desk.admin, HistoryFilter(record_id))[::-1]
    reached = [change.after for step in steps for change in step.changes if change.field == "lifecycle_status"]
    assert reached == ["New", "Processing", "Draft.Valid"]


def test_the_phase_only_moves_forward(desk):
    record_id = delete_and_archive.archive(desk.admin, desk.live()).id
    assert delete_and_archive.approve_destruction(desk.admin, record_id).phase == "Archive"
    revoked = delete_and_archive.revoke_destruction(desk.admin, record_id)
    assert (revoked.phase, revoked.lifecycle_status) == ("Archive", "Archived")
    destructed = delete_and_archive.destruct(
        desk.admin, delete_and_archive.approve_destruction(desk.admin, desk.live()).id
    )
    assert (destructed.phase, delete_and_archive.archive(desk.admin, destructed.id).phase) == ("Published", "Archive")


@pytest.mark.parametrize("step", ["archive", "approve", "remove the last file"])
def test_only_an_admin_archives_or_destructs_and_not_while_a_revision_is_open(desk, step):
    record_id = desk.live(files=[carried()])
    with pytest.raises(Refused, match="Only an admin"):
        STEPS[step](desk.coordinator, record_id)
    edit.revise(desk.editor, record_id)
    with pytest.raises(Refused, match="open revision"):
        STEPS[step](desk.admin, record_id)


def test_an_approved_destruction_is_carried_out_on_its_day_where_the_desk_has_switched_that_on(desk):
    record_id = desk.live(files=[carried()])
    delete_and_archive.approve_destruction(desk.admin, record_id, desk.clock.now.date() + timedelta(days=10))
    with pytest.raises(Refused, match="approved for 2030-03-14"):
        delete_and_archive.destruct(desk.admin, record_id)
    desk.clock.advance(days=10)
    assert maintain.maintain(desk.admin) == NOTHING
    desk.configure(automatic_destruction=True)
    desk.clock.advance(days=-1)
    assert maintain.maintain(desk.admin) == NOTHING
    desk.clock.advance(days=1)
    assert maintain.maintain(desk.admin).destructed == 1
    assert maintain.maintain(desk.admin) == NOTHING
    last = history.history(desk.admin, HistoryFilter(record_id))[0]
    assert (last.actor, last.action) == ("system", "destruct") and not list(desk.opened.blobs.stored())
