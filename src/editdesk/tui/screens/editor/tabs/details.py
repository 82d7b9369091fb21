"""The descriptive fields, beside what a reviewer needs to know of them."""

from collections.abc import Sequence

from editdesk.model.metadata.citations import citation
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.shown_fields import WorkTypeFields
from editdesk.tui.screens.editor.tabs.base import FormTab
from editdesk.tui.screens.editor.tabs.issues import Findings, Part, checkup_parts
from editdesk.tui.styled import BLANK, GOOD, WARNING, age, styled
from editdesk.tui.text import records
from editdesk.tui.text.files import first_page
from editdesk.tui.widgets.outline import quiet
from editdesk.tui.widgets.pane import Entry, change_blocks, section

_START = "Type a title, or paste a DOI to have the record filled in."
_FILES = "Its files are attached in the Files tab; {editor.next_tab} goes to the next tab."
_TOP_LINES = 8


class _SidePane(Findings):
    def hints(self) -> Sequence[str]:
        editor = self.editor
        fixes = "{editor.fix} fixes" if editor.fixable() and not editor.why_not_change() else ""
        hints = () if self.has_focus else (fixes, "{editor.side} comes here" if self.current else "")
        return [editor.app.with_keys(hint, editor) for hint in hints]


class DetailsTab(FormTab):
    SHOWN = WorkTypeFields
    side: Findings

    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        self.side = _SidePane(editor)

    async def checked(self) -> None:
        self.form.redraw()
        parts = (self._cautions(), self._findings(), self._public_address(), self._review(), self._first_page())
        self.side.show([part for some in parts for part in some])

    def _cautions(self) -> list[Part]:
        record = self.opened.record
        words = ", ".join(records.cautions(record)).capitalize() if record else ""
        notices = (words, record and record.notice)
        return [Entry(("◆", WARNING), (notice, WARNING)) for notice in notices if notice]

    def _findings(self) -> list[Part]:
        if (record := self.opened.record) is None and not self.opened.typed:
            return [quiet(_START), BLANK, quiet(self.editor.app.with_keys(_FILES, self.editor))]
        if record and self.opened.only_reads:
            return [*section("Cite as", [styled(citation(record.values))]), *section("ID", [styled(record.id)])]
        parts = checkup_parts(self.opened.checkup, self.editor.app.session.fields)
        return parts or [BLANK, styled(("✓ Nothing to fix", GOOD))]

    def _public_address(self) -> list[Part]:
        details = self.opened.details
        address = details and not details.record.pending and details.public_address
        return [*section("Public address", [styled(address)])] if address else []

    def _first_page(self) -> Sequence[Part]:
        return first_page(self.opened.details, _TOP_LINES) if self.opened.details else []

    def _review(self) -> list[Part]:
        details, now = self.opened.details, self.editor.app.session.now()
        if details is None:
            return []
        parts: list[Part] = []
        if note := details.latest_note:
            parts += section(f"Note from {note.actor or 'the desk'} · {age(note.at, now)}", [styled(note.note or "")])
        parts += section("Changes to the live record", change_blocks(details.changes, most_lines=3))
        if copy := details.record.pending:
            parts += section("Review", records.standing(details.record, copy, now))
        return parts
