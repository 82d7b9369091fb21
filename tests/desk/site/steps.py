"""Changes to a live record, each in one call."""

from editdesk.desk.workflow import commit, edit, files
from tests.support import carried


def revised(desk, record_id, **entries):
    edit.revise(desk.admin, record_id)
    edit.save(desk.admin, record_id, entries)
    commit.commit(desk.admin, record_id, not_duplicate=True)


def attach_and_commit(desk, record_id, name, content=None, **details):
    edit.revise(desk.admin, record_id)
    files.attach(desk.admin, record_id, carried(name, content or f"The text of {name}"), entries=details)
    commit.commit(desk.admin, record_id, not_duplicate=True)
