"""What the rules say of the record now, beside what the last audit recorded."""

from typing import TYPE_CHECKING

from textual.app import ComposeResult

from editdesk.desk.reading import issues
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor.findings import Findings, checkup_parts, issue_point
from editdesk.tui.screens.editor.tabs.base import Tab
from editdesk.tui.text.styled import GOOD, line, moment, styled
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.outline import quiet

if TYPE_CHECKING:
    from editdesk.tui.screens.editor.screen import EditorScreen


class IssuesTab(Tab):
    def __init__(self, editor: "EditorScreen") -> None:
        super().__init__(editor)
        self._current, self._recorded = boxed(Findings(editor), "Current"), Findings(editor)

    def compose(self) -> ComposeResult:
        yield self._current
        yield self._recorded

    async def read(self) -> None:
        app, details = self.editor.app, self.opened.details
        audited = (await app.call(issues.audit_status)).last_run
        self._recorded.border_title = line(
            f"Recorded · audit of {moment(audited, app.session.now())}" if audited else "Recorded"
        )
        nothing = "The last audit found nothing." if audited else "No audit has run yet."
        self._recorded.show([issue_point(issue) for issue in (details.recorded if details else ())] or [quiet(nothing)])
        await self.checked()

    async def checked(self) -> None:
        self._current.show(checkup_parts(self.opened.checkup) or [styled(("✓ Nothing to fix", GOOD))])

    @command("finding.other_list", "Go to the other list", "tab left right ctrl+g", footer="Other list", menu=False)
    def cross(self) -> None:
        self.screen.set_focus(self._recorded if self._current.has_focus else self._current)
