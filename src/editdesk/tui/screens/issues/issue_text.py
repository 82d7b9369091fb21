"""An issue, and the faults of the rules, in words."""

from collections.abc import Iterable
from datetime import datetime

from editdesk.desk.reading.issues import StandingIssue
from editdesk.model.metadata.field_text import display_entry
from editdesk.model.metadata.fields import FIELDS
from editdesk.model.plugin_api import Fault
from editdesk.model.text import one_line
from editdesk.tui.screens.issues.type_bars import type_label
from editdesk.tui.text import records
from editdesk.tui.text.styled import BLANK, ERROR, GOOD, MUTED, WARNING, joined, line, moment, styled
from editdesk.tui.widgets.pane import Block, Entry, labelled


def described(row: StandingIssue, now: datetime) -> list[Block]:
    """The issue comes first, since a low pane shows little else."""
    issue, record = row.issue, row.record
    blocks: list[Block] = [Entry(("!", WARNING), one_line(issue.description), 2, 12)]
    if row.mended:
        waits = record.pending and record.situation.live
        after = "once its revision is committed" if waits else "at the next audit"
        blocks = [Entry(("✓", GOOD), styled((f"Fixed. It leaves this list {after}.", GOOD)))]
    if issue.note:
        blocks.append(Entry(("Ignored:", MUTED), issue.note, most_lines=4))
    if issue.field_name in FIELDS:
        value = one_line(display_entry(issue.field_name, record.values.get(issue.field_name)))
        blocks += labelled([(FIELDS[issue.field_name].label, value or ("empty", MUTED))], most_lines=3)
    blocks += [BLANK, *records.heading(record)]
    if record.pending:
        blocks += records.standing(record, record.pending, now)
    found = joined([line(type_label(issue.type), MUTED), (f"found {moment(issue.found_at, now)}", MUTED)])
    return [*blocks, BLANK, found, line(record.id, MUTED)]


def fault_blocks(faults: Iterable[Fault]) -> list[Block]:
    return [Entry(("✗", ERROR), one_line(str(fault))) for fault in faults]
