"""History events as text, for the History screen and the editor's tab."""

from collections.abc import Callable
from datetime import datetime

from editdesk.model.record_ids import short_id
from editdesk.model.results.views import EventView
from editdesk.tui.styled import BLANK, MUTED, joined, line, moment, styled
from editdesk.tui.widgets.pane import Block, Entry, change_blocks, section
from editdesk.tui.widgets.rows import Column

_STYLES = {
    "commit": "$success",
    "submit": "$primary",
    "send-back": "$warning",
    "take-over": "$warning",
    "discard": "$error",
    "delete": "$error",
    "destruct": "$error",
    "take-down": "$error",
    "redact": "$warning",
}
_MOST_LINES = 12


def event_key(event: EventView) -> str:
    return str(event.cursor)


def _action(event: EventView) -> tuple[str, str]:
    return event.action.replace("-", " "), _STYLES.get(event.action, "")


def _gist(event: EventView) -> str:
    if event.record_id is None and event.changes:
        return event.note or next((c for c in event.changes if c.field == "adder"), event.changes[0]).after_text
    return event.note or ", ".join(change.label.lower() for change in event.changes)


def event_columns(now: Callable[[], datetime], *, of_one_record: bool) -> list[Column[EventView]]:
    columns: list[Column[EventView]] = [
        Column("When", lambda event: (moment(event.at, now()), MUTED), 16),
        Column("Who", lambda event: event.actor or ("–", MUTED), 12, snug=True),
        Column("Action", _action, 19, snug=True),
    ]
    if of_one_record:
        return [*columns, Column("What", _gist)]
    return [
        *columns,
        Column("ID", lambda event: (short_id(event.record_id or ""), MUTED), 9, needs=95),
        Column("Record", lambda event: event.title or (_gist(event), MUTED)),
    ]


def event_blocks(event: EventView, now: datetime, *, naming_record: bool = True) -> list[Block]:
    named = naming_record and event.title
    blocks: list[Block] = [Entry("", line(event.title, "bold"), 0, most_lines=3)] if named else []
    blocks.append(joined([_action(event), event.actor, (moment(event.at, now), MUTED)]))
    if event.batch:
        blocks.append(styled(("Batch ", MUTED), event.batch))
    blocks += section("Note", [styled(event.note)] if event.note else [])
    blocks += section("Changes", change_blocks(event.changes, _MOST_LINES))
    return [*blocks, BLANK, line(event.record_id or "", MUTED)] if named else blocks
