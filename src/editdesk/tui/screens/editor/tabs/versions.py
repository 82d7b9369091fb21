"""The versions of a record: reading one, comparing two, and what an admin may do to them."""

from collections.abc import Callable, Sequence
from functools import partial

from textual.app import ComposeResult

from editdesk.desk.core.session import Session
from editdesk.desk.reading import records
from editdesk.desk.workflow import edit, withdraw_and_correct
from editdesk.model.errors import NotFound, Refused
from editdesk.model.results.dois import why_not_mint, why_unfit_state
from editdesk.model.results.views import FileView, RecordView, VersionSummary
from editdesk.model.text import file_size
from editdesk.model.workflow.lifecycle import VersionState
from editdesk.model.workflow.permissions import Action
from editdesk.tui.actions import dois, file_transfer, takedown
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.dialogs.form import Answers, Question, fill_in, prompt
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.editor.field_text import editable_text, example, takes_lines
from editdesk.tui.screens.editor.saving import SavingScreen
from editdesk.tui.screens.editor.tabs.base import NOT_SAVED, Tab
from editdesk.tui.styled import GOOD, MUTED, WARNING, joined, moment
from editdesk.tui.text.records import whole
from editdesk.tui.widgets.layout import boxed
from editdesk.tui.widgets.outline import quiet
from editdesk.tui.widgets.pane import Pane, change_blocks, section
from editdesk.tui.widgets.rows import Column, RowList, needs_row

_STYLES = {VersionState.DRAFT: MUTED, VersionState.WITHDRAWN: WARNING, VersionState.PUBLISHED: GOOD}
_PUBLISHED, _WITHDRAWN = VersionState.PUBLISHED, VersionState.WITHDRAWN
_ChosenFile = tuple[RecordView, FileView]


class _VersionList(RowList[VersionSummary]):
    marked: int | None = None
    """The version that the others are compared with."""

    def is_marked(self, row: VersionSummary) -> bool:
        return row.number == self.marked


def _needs(action: Action, *states: VersionState) -> Callable[["VersionsTab"], str | None]:
    def why_not(tab: "VersionsTab") -> str | None:
        version = tab.rows.current
        unfit = f"Version {version.number} is {version.state}." if version and version.state not in states else None
        return needs_row(tab.rows) or tab.editor.why_not(action) or unfit

    return why_not


def _no_version(tab: "VersionsTab") -> str | None:
    return needs_row(tab.rows)


def _why_not_take_down(tab: "VersionsTab") -> str | None:
    return _no_version(tab) or tab.editor.why_not(Action.TAKE_DOWN)


def _file_note(file: FileView) -> str:
    return "taken down" if file.taken_down else file_size(file.size)


def _only_one(tab: "VersionsTab") -> str | None:
    return None if len(tab.rows.window.rows) > 1 else "There is no other version to compare it with."


def _why_not_mint(tab: "VersionsTab") -> str | None:
    version, record = tab.rows.current, tab.editor.current_record()
    if version is None or record is None:
        return needs_row(tab.rows) or NOT_SAVED
    objection = why_not_mint(record, tab.editor.app.session.settings) or why_unfit_state(version.number, version.state)
    return objection or (version.doi and f"Version {version.number} has the DOI {version.doi} already.")


def _version(session: Session, record_id: str, number: int) -> RecordView:
    found = records.show(session, record_id, number=number)
    if not isinstance(found, RecordView):
        raise NotFound("The record is deleted; its versions can be read again once it is restored.")
    return found


class VersionsTab(Tab):
    def __init__(self, editor: SavingScreen) -> None:
        super().__init__(editor)
        now = editor.app.session.now()
        columns: list[Column[VersionSummary]] = [
            Column("No.", lambda one: str(one.number), 3, right=True),
            Column(
                "State", lambda one: joined([(one.state, _STYLES[one.state]), "current" * one.current]), 19, snug=True
            ),
            Column("Date", lambda one: (moment(one.published_at, now)[:10] if one.published_at else "", MUTED), 10),
            Column("Name or title", lambda one: one.name or one.title),
        ]
        self.rows = _VersionList(columns, lambda one: str(one.number), empty=NOT_SAVED, on_move=self._moved)
        self._pane = Pane()

    def compose(self) -> ComposeResult:
        yield boxed(self.rows)
        yield boxed(self._pane)

    async def read(self) -> None:
        self.rows.show(self.opened.details.versions if self.opened.details else ())

    def _moved(self, version: VersionSummary | None) -> None:
        if version:
            self.editor.app.background(self, partial(self._describe, version.number))

    async def _describe(self, number: int) -> None:
        app, record_id = self.editor.app, self.opened.id or ""
        numbers = [one.number for one in self.rows.window.rows]
        other = self.rows.marked if self.rows.marked in set(numbers) - {number} else None
        other = other or next((earlier for earlier in numbers if earlier < number), None)
        try:
            blocks = section(
                f"Version {number}", whole(await app.call(_version, record_id, number), app.session.fields)
            )
            if other:
                older, newer = sorted((other, number))
                changes = change_blocks(await app.call(records.compare_versions, record_id, older, newer))
                title = f"From version {older} to version {newer}"
                blocks = [*section(title, changes or [quiet("No field or file differs.")]), *blocks]
        except NotFound as missing:
            blocks = section(f"Version {number}", [quiet(str(missing))])
        self._pane.show(blocks[1:], subject=(number, other))

    @property
    def _number(self) -> int:
        return self.rows.current.number if self.rows.current else 0

    @command("versions.mark", "Compare the other versions with this one", "space", why_not=_only_one, footer="Compare")
    def mark(self) -> None:
        self.rows.marked = None if self.rows.marked == self._number else self._number
        self.rows.redraw()
        self._moved(self.rows.current)
        if self.rows.marked:
            self.editor.app.say(f"Move to the version that you want to compare with version {self._number}.")

    @command(
        "versions.revert",
        "Revert to this version",
        "R",
        why_not=_needs(Action.REVERT, _PUBLISHED, _WITHDRAWN),
        footer="Revert",
    )
    async def revert(self) -> None:
        app, number = self.editor.app, self._number
        await app.rehearse(edit.revert, self.opened.id or "", number)
        consequence = "Your draft gets its fields and files. What is live stays until that is committed."
        if await confirm(app, f"Revert to version {number}?", consequence, "Revert"):
            await app.call(edit.revert, await self.editor.saved_id(), number)
            await app.reload(f"Your draft is now as version {number} was.")

    @command(
        "versions.withdraw",
        "Withdraw this version",
        "w",
        why_not=_needs(Action.WITHDRAW, _PUBLISHED),
        footer="Withdraw",
    )
    async def withdraw(self) -> None:
        await self._with_reason(
            withdraw_and_correct.withdraw, "Withdraw", "Its metadata stays, with a notice; its files close.", "Withdrew"
        )

    @command(
        "versions.reinstate",
        "Reinstate this version",
        "w",
        why_not=_needs(Action.REINSTATE, _WITHDRAWN),
        footer="Reinstate",
    )
    async def reinstate(self) -> None:
        await self._with_reason(withdraw_and_correct.reinstate, "Reinstate", "Its files open again.", "Reinstated")

    async def _with_reason(
        self, step: Callable[[Session, str, str, int], object], verb: str, effect: str, past: str
    ) -> None:
        app, record_id, number = self.editor.app, self.opened.id or "", self._number
        if await prompt(
            app,
            f"{verb} version {number}",
            f"{effect} What is the reason?",
            submit=lambda note: app.call(step, record_id, note, number),
        ):
            await app.reload(f"{past} version {number}.")

    @command(
        "versions.correct",
        "Correct this version in place",
        "E",
        why_not=_needs(Action.CORRECT, _PUBLISHED, _WITHDRAWN),
        footer="Correct",
    )
    async def correct(self) -> None:
        app, record_id, number = self.editor.app, await self.editor.saved_id(), self._number
        version = await app.call(_version, record_id, number)
        values = version.values | {"doi": version.record_doi}
        fields = map(self.opened.field, self.opened.all_names())
        texts = {field: editable_text(field, values.get(field.name)) for field in fields}
        options = [Option(field, field.label, text.replace("\n", "; ")) for field, text in texts.items()]
        if not (field := await pick(app, f"Correct which field of version {number}?", options)):
            return

        async def apply(answers: Answers) -> None:
            await app.call(
                withdraw_and_correct.correct, record_id, {field.name: answers["value"]}, answers["reason"], number
            )

        questions = [
            Question("value", field.label, texts[field], example(field), lines=5 if takes_lines(field) else 1),
            Question("reason", "Reason", required=True),
        ]
        intro = "Readers see the change at once, and no new version is made. The history keeps the old text."
        if await fill_in(app, f"Correct version {number}", questions, intro=intro, submit=apply):
            await app.reload(f"Corrected version {number}.")

    @command("versions.mint_doi", "Mint a DOI for this version", why_not=_why_not_mint)
    async def mint_doi(self) -> None:
        try:
            await dois.mint_one(self.editor.app, self.opened.id or "", self._number)
        finally:
            await self.editor.app.reload()

    async def _pick_file(self, verb: str, among: Callable[[RecordView], Sequence[FileView]]) -> _ChosenFile | None:
        app = self.editor.app
        version = await app.call(_version, self.opened.id or "", self._number)
        if not (files := among(version)):
            raise Refused(f"Version {version.number} has no file that is open to you to {verb}.")
        options = [Option((version, file), file.name, _file_note(file)) for file in files]
        return await pick(app, f"{verb.capitalize()} which file of version {version.number}?", options)

    @command("versions.download", "Download a file of this version", "d", why_not=_no_version)
    async def download(self) -> None:
        if chosen := await self._pick_file("download", lambda version: version.files):
            version, file = chosen
            await file_transfer.download(self.editor.app, version, file.name)

    @command("versions.read_file", "Read a file of this version", "V", why_not=_no_version)
    async def read_file(self) -> None:
        if chosen := await self._pick_file("read", lambda version: version.files_to_read):
            version, file = chosen
            await self.editor.app.open("reader", version, file.name)

    @command("versions.take_down", "Take down or put back a file of this version", "t", why_not=_why_not_take_down)
    async def take_down(self) -> None:
        if chosen := await self._pick_file("take down or put back", lambda version: version.files):
            version, file = chosen
            mark = takedown.put_back if file.taken_down else takedown.take_down
            await mark(self.editor.app, version.id, file.name, version.number)
            await self.editor.app.reload()
