"""Findings that can be made only once every record has been seen."""

from sqlalchemy import select

from editdesk.desk.audit import run
from editdesk.desk.reading import issues
from editdesk.desk.workflow import edit
from editdesk.store.tables.issues import ISSUES
from editdesk.store.tables.records import PENDING, VERSIONS

PLUGIN = """
import editdesk

class Naming(editdesk.IssuePlugin):
    def process_at_end(self):
        for other in {others!r}:
            yield editdesk.Finding({own!r}, "naming", "It names another.", other)
"""


def test_a_shared_title_is_stored_with_the_live_copy_unless_only_the_revision_has_it(desk):
    desk.live("Peat", creators="Marlow, T.")
    in_both, in_revision = desk.live("Peat", creators="Quill, A."), desk.live("Clay", creators="Osei, K.")
    for record_id, change in ((in_both, {"volume": "2"}), (in_revision, {"title": "Peat"})):
        edit.revise(desk.editor, record_id)
        edit.save(desk.editor, record_id, change)
    run.audit(desk.coordinator)
    copies = select(VERSIONS.c.slot).join(ISSUES, ISSUES.c.version_key == VERSIONS.c.key)
    with desk.admin.reading() as tx:
        slots = tx.db.scalars(copies.where(ISSUES.c.type == "duplicate_title").order_by(ISSUES.c.record_key))
        assert [slot == PENDING for slot in slots] == [False, False, True]


def test_a_plugin_can_name_any_record_of_the_audit_and_no_other(desk, monkeypatch):
    monkeypatch.setattr(run, "_STEP", 1)
    own, other = desk.live("Peat"), desk.live("Clay")
    (desk.folder / "plugins" / "naming.py").write_text(PLUGIN.format(own=own, others=[other, "unknown"]))
    assert [fault.message for fault in run.audit(desk.coordinator).faults] == [
        "It names a record ID that is not in the audit."
    ]
    assert [(one.record_id, one.other_id) for one in issues.issues(desk.editor, "issue:naming")] == [(own, other)]
