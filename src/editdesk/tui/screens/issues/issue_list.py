"""Records with their issues under them. The cursor and the marks go by issue."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from textual import events
from textual.content import Content

from editdesk.desk.reading.issues import StandingIssue
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import display_entry
from editdesk.model.record_ids import short_id
from editdesk.model.results.views import RecordedIssue
from editdesk.model.text import one_line
from editdesk.tui.screens.issues.type_bars import type_label
from editdesk.tui.styled import BLANK, GOOD, KEY, MUTED, WARNING, fitted, joined, line, moment, styled
from editdesk.tui.text import records
from editdesk.tui.widgets.marked_rows import MarkedList
from editdesk.tui.widgets.pane import Block, Entry, labelled

_AREA_WIDTH = 9


class Mark(NamedTuple):
    """All that an action needs of an issue, since a marked one may no longer be loaded."""

    record_id: str
    type: str
    fix: str
    name: str

    @classmethod
    def of(cls, issue: RecordedIssue) -> "Mark":
        return cls(issue.record_id, issue.type, issue.fix or "", issue.key)

    @classmethod
    def from_key(cls, key: str) -> "Mark":
        return cls(*key.split("\0"))

    @property
    def key(self) -> str:
        return "\0".join(self)


class IssueList(MarkedList[StandingIssue]):
    @property
    def _height(self) -> int:
        """The height in issues, each of which may need a line for its record too."""
        return max(1, self.size.height // 2)

    def unmark(self, keys: Sequence[str]) -> None:
        """A record's ID among the keys unmarks all its issues."""
        gone = set(keys)
        super().unmark([key for key in self.marks if key in gone or Mark.from_key(key).record_id in gone])

    def _placed(self) -> list[tuple[int, bool]]:
        """For each line in view: its row's index, and whether it is the record's line."""
        rows, placed = self.window.rows, []
        for place in range(self.window.top, min(len(rows), self.window.top + self.size.height)):
            if place == self.window.top or rows[place].record.id != rows[place - 1].record.id:
                placed.append((place, True))
            placed.append((place, False))
        return placed[: self.size.height]

    def lines(self) -> Sequence[tuple[Content, str]]:
        window = self.window
        if not window.rows:
            return super().lines()
        if (window.index, False) not in self._placed():
            window.top = max(0, window.index - self._height // 2)
        return [self._record_line(place) if heads else self._issue_line(place) for place, heads in self._placed()]

    def _record_line(self, place: int) -> tuple[Content, str]:
        row = self.window.rows[place]
        start = styled("  ", (short_id(row.record.id), MUTED), "  ", records.title_cell(row.record).stylize("bold"))
        area = styled((f"{row.issue.area} ", MUTED))
        return styled(fitted(start, self.size.width - _AREA_WIDTH), fitted(area, _AREA_WIDTH, right=True)), ""

    def _issue_line(self, place: int) -> tuple[Content, str]:
        row, here = self.window.rows[place], place == self.window.index
        gutter = ("▸" if here else " ") + ("●" if self.is_marked(row) else " ")
        sign = ("  ✓ fixed: ", GOOD) if row.mended else ("  ! ", WARNING)
        other = row.issue.other_id or ""
        description = row.issue.description[:400].replace(other, short_id(other))
        text = styled((gutter, KEY), sign, line(description, "" if here else MUTED))
        return fitted(text, self.size.width - 1), "rows--cursor" if here else ""

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        placed, y = self._placed(), event.y - self.gutter.top

        async def go() -> None:
            await self.move(placed[y][0] - self.window.index)
            if self._on_open and event.chain > 1:
                self.shell.start(self._on_open)

        if 0 <= y < len(placed):
            self.shell.start_by_mouse(go)


def described(row: StandingIssue, fields: Fields, now: datetime) -> list[Block]:
    """The side pane's text. The issue comes first, since a low pane shows little else."""
    issue, record = row.issue, row.record
    blocks: list[Block] = [Entry(("!", WARNING), one_line(issue.description), 2, 12)]
    if row.mended:
        waits = record.pending and record.situation.live
        after = "once its revision is committed" if waits else "at the next audit"
        blocks = [Entry(("✓", GOOD), styled((f"Fixed. It leaves this list {after}.", GOOD)))]
    if issue.note:
        blocks.append(Entry(("Ignored:", MUTED), issue.note, most_lines=4))
    if issue.field_name and (issue.field_name in fields or issue.field_name in record.values):
        value = one_line(display_entry(issue.field_name, record.values.get(issue.field_name)))
        blocks += labelled([(fields.label(issue.field_name), value or ("empty", MUTED))], most_lines=3)
    blocks += [BLANK, *records.heading(record)]
    if record.pending:
        blocks += records.standing(record, record.pending, now)
    found = joined([line(type_label(issue.type), MUTED), (f"found {moment(issue.found_at, now)}", MUTED)])
    return [*blocks, BLANK, found, line(record.id, MUTED)]
