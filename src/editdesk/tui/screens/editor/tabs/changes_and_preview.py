"""Two read-only tabs: what has changed, and what a guest will get."""

from textual.app import ComposeResult

from editdesk.desk.reading import records
from editdesk.model.metadata.differences import changes_between
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.tabs.base import NOT_SAVED, Tab
from editdesk.tui.styled import BLANK, WARNING, line, styled
from editdesk.tui.text.records import whole
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.outline import quiet
from editdesk.tui.widgets.pane import Block, Page, change_blocks, section


class _PageTab(Tab):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        self.page = boxed(Page())

    def compose(self) -> ComposeResult:
        yield self.page

    def show(self, blocks: list[Block]) -> None:
        self.page.show(blocks[1:] if blocks[0] is BLANK else blocks, subject=self.opened.id)


class ChangesTab(_PageTab):
    async def read(self) -> None:
        opened, record = self.opened, self.opened.record
        unsaved = await self.editor.app.off_loop(lambda: changes_between(opened.base, opened.values, opened.fields))
        blocks = section("Typed and not saved", change_blocks(unsaved))
        if opened.details and record and record.pending and record.situation.live:
            saved = change_blocks(opened.details.changes) or [quiet("Nothing differs yet.")]
            blocks += section("Saved in this revision, against the live version", saved)
        elif record and not record.pending:
            blocks += [BLANK, quiet("No revision is open. The Versions tab compares the published versions.")]
        else:
            blocks += [BLANK, quiet("There is no live version to compare it with. The History tab has each save.")]
        self.show(blocks)


class PreviewTab(_PageTab):
    async def read(self) -> None:
        app, record = self.editor.app, self.opened.record
        if record is None:
            self.show([quiet(app.with_keys(NOT_SAVED, self.editor))])
            return
        self.page.border_title = line(
            "What a guest will get once it is committed" if record.pending else "What a guest gets"
        )
        if shown := await app.call(records.guest_preview, record.id, self.opened.typed):
            self.show(whole(shown, app.session.fields))
        else:
            self.show([styled(("Nothing: to a guest this record does not exist.", WARNING))])
