"""The commands on many records that every screen of records has. What they do is imported when first used."""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.permissions import why_lacking, why_not_add
from editdesk.tui.framework.commands import Command
from editdesk.tui.widgets.marked_rows import MarkedList
from editdesk.tui.widgets.rows import needs_row

if TYPE_CHECKING:
    from editdesk.tui.screens.base.record_screen import RecordScreen


def _run(path: str, screen: "RecordScreen") -> object:
    module, _, function = path.partition(".")
    return getattr(import_module(f"editdesk.tui.actions.bulk.{module}"), function)(screen)


def _no_record(screen: "RecordScreen") -> str | None:
    return None if screen.current_id() else "There is no record here."


def _why_not_change(screen: "RecordScreen") -> str | None:
    return why_not_add(screen.app.person)


def _why_not_batch(screen: "RecordScreen") -> str | None:
    rows = getattr(screen, "rows", None)
    elsewhere = "That works on a list: the queue, the catalogue or the issues."
    return _why_not_change(screen) or (needs_row(rows) if isinstance(rows, MarkedList) else elsewhere)


def _why_not_commit(screen: "RecordScreen") -> str | None:
    return _why_not_batch(screen) or why_lacking(screen.app.person, Right.COMMIT)


def _why_not_merge(screen: "RecordScreen") -> str | None:
    return _why_not_change(screen) or _no_record(screen)


BULK_COMMANDS = tuple(
    Command(f"batch.{name}", label, keys, partial(_run, path), why_not)
    for name, label, keys, path, why_not in (
        ("set", "Batch: set a field", "=", "changing.set_field", _why_not_batch),
        ("replace", "Batch: replace text", "%", "changing.replace_text", _why_not_batch),
        ("fix", "Batch: apply a usual fix", "", "changing.apply_fix", _why_not_batch),
        ("submit", "Batch: submit", "", "changing.submit", _why_not_batch),
        ("commit", "Batch: commit", "", "changing.commit", _why_not_commit),
        ("undo_last", "Undo my last batch", "U", "undoing.undo_last", _why_not_change),
        ("export", "Export", "X", "exporting.export", _no_record),
        ("merge", "Merge with another record", "M", "pairing.merge_with", _why_not_merge),
    )
)
