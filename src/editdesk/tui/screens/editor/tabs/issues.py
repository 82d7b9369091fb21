"""The Issues tab: a record's errors, issues and possible duplicates, now and at the last audit, as lists to act on."""

from textual.app import ComposeResult

from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import issues
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.validation import FieldError
from editdesk.model.plugin_api import CurrentIssue
from editdesk.model.record_ids import short_id
from editdesk.model.results.matches import Candidate, Verdict
from editdesk.model.results.views import Checkup, RecordedIssue
from editdesk.model.text import one_line
from editdesk.model.workflow.permissions import Action
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor.saving import SavingScreen, fix_of
from editdesk.tui.screens.editor.tabs.base import Tab
from editdesk.tui.styled import ERROR, GOOD, MUTED, WARNING, line, moment, styled
from editdesk.tui.text import records
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.outline import Outline, Point, quiet
from editdesk.tui.widgets.pane import Block, Entry, section

Found = FieldError | CurrentIssue | RecordedIssue | Candidate
Part = Block | Point[Found]

_MOST_LINES = 5


def issue_point(issue: CurrentIssue | RecordedIssue) -> Point[Found]:
    if isinstance(issue, RecordedIssue) and issue.status == "ignored":
        return Point(issue, Entry(("–", MUTED), line(f"{issue.description} Ignored: {issue.note}", MUTED)))
    return Point(issue, Entry(("!", WARNING), one_line(issue.description), most_lines=_MOST_LINES))


def _candidate_point(other: Candidate) -> Point[Found]:
    certain = ("certain: ", WARNING) if other.match.verdict is Verdict.DUPLICATE else ""
    why = (", ".join(other.match.reasons[:3]), MUTED)
    text = styled((f"{short_id(other.id)}  ", MUTED), line(other.title[:100]), "\n", certain, why)
    return Point(other, Entry(("≈", WARNING), text, most_lines=_MOST_LINES))


def checkup_parts(checkup: Checkup, fields: Fields) -> list[Part]:
    errors: list[Part] = [
        Point(error, Entry(("✗", ERROR), records.error_text(error, fields), most_lines=_MOST_LINES))
        for error in checkup.errors
    ]
    return [
        *section("Must fix", errors, f"bold {ERROR}"),
        *section("Current issues", map(issue_point, checkup.issues)),
        *section("Possible duplicates", map(_candidate_point, checkup.duplicates)),
        *section("Faulty rules, for an admin", (line(str(fault), MUTED) for fault in checkup.rule_faults)),
    ]


def _field_of(found: Found | None) -> str | None:
    if isinstance(found, RecordedIssue):
        return found.field_name
    return found.field if isinstance(found, FieldError | CurrentIssue) else None


def _other_of(found: Found | None) -> str | None:
    if isinstance(found, RecordedIssue):
        return found.other_id
    return found.id if isinstance(found, Candidate) else None


def _nothing(findings: "Findings") -> str | None:
    return None if findings.current else "There is nothing to check."


def _no_fix(findings: "Findings") -> str | None:
    return findings.editor.why_not_change() if fix_of(findings.current) else "That has no one-key fix."


def _no_pair(findings: "Findings", action: Action) -> str | None:
    return findings.editor.why_not(action) if _other_of(findings.current) else "That is about no other record."


def _not_recorded(findings: "Findings", status: str) -> str | None:
    found = findings.current
    if isinstance(found, RecordedIssue) and (found.status == "ignored") == (status == "ignored"):
        return findings.editor.why_not(Action.IGNORE)
    return f"Choose an {status} issue under Recorded, on the Issues tab."


class Findings(Outline[Found]):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__()
        self.editor = editor

    @command("finding.open", "Go to its field, or to the other record", "enter", why_not=_nothing, footer="Go there")
    async def open_current(self) -> None:
        found = self.current
        if other := _other_of(found):
            await self.editor.app.open("editor", other)
        elif isinstance(found, FieldError | CurrentIssue | RecordedIssue):
            remark = found.message if isinstance(found, FieldError) else found.description
            await self.editor.go_to_field(_field_of(found), remark)

    @command("finding.fix", "Fix this issue", "f", why_not=_no_fix, footer="Fix")
    async def fix(self) -> None:
        if fix := fix_of(self.current):
            await self.editor.apply_fix(fix)

    @command(
        "finding.merge", "Merge into the other record", "m", why_not=lambda f: _no_pair(f, Action.MERGE), footer="Merge"
    )
    async def merge(self) -> None:
        other = _other_of(self.current)
        await self.editor.app.open("merge", await self.editor.saved_id(), other)

    @command(
        "finding.distinct",
        "Not the same work",
        "d",
        why_not=lambda f: _no_pair(f, Action.NOT_DUPLICATE),
        footer="Not the same",
    )
    async def not_the_same(self) -> None:
        other, app = _other_of(self.current) or "", self.editor.app
        await app.call(pairs.not_duplicate, await self.editor.saved_id(), other)
        await app.reload(f"{short_id(other)} will not be called a duplicate of it again.")

    @command("finding.ignore", "Ignore this issue", "z", why_not=lambda f: _not_recorded(f, "open"), footer="Ignore")
    async def ignore(self) -> None:
        found, app = self.current, self.editor.app
        if isinstance(found, RecordedIssue) and await prompt(
            app,
            f"Ignore {found.type}",
            "Why is this no fault here? Later audits leave it ignored.",
            submit=lambda note: app.call(issues.ignore, found.record_id, found.type, note),
        ):
            await app.reload(f"Ignored {found.type}.")

    @command("finding.heed", "Stop ignoring", "z", why_not=lambda f: _not_recorded(f, "ignored"), footer=True)
    async def stop_ignoring(self) -> None:
        if isinstance(found := self.current, RecordedIssue):
            await self.editor.app.call(issues.stop_ignoring, found.record_id, found.type)
            await self.editor.app.reload()


class IssuesTab(Tab):
    def __init__(self, editor: SavingScreen) -> None:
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
        parts = checkup_parts(self.opened.checkup, self.editor.app.session.fields)
        self._current.show(parts or [styled(("✓ Nothing to fix", GOOD))])

    @command("finding.other_list", "Go to the other list", "tab left right ctrl+g", footer="Other list", menu=False)
    def cross(self) -> None:
        self.screen.set_focus(self._recorded if self._current.has_focus else self._current)
