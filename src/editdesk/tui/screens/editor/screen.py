"""The editor's screen: its tabs and its commands."""

from collections.abc import Sequence
from contextlib import suppress

from textual.app import ComposeResult
from textual.containers import Container

from editdesk.desk.workflow import review
from editdesk.model.errors import NotFound, Refused
from editdesk.model.metadata.fields import Field, Values
from editdesk.model.metadata.forms import ACCESS_TAB_FIELDS
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.record_ids import short_id
from editdesk.model.results.views import UnsavedText
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.eligibility import (
    why_lacking,
    why_not_adder,
    why_not_deposit,
    why_not_depositor,
    why_not_staff,
)
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import QueueTab
from editdesk.tui.actions import file_transfer
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import Offer, command
from editdesk.tui.screens.editor import file_form, fill_from_doi
from editdesk.tui.screens.editor.field_box import FieldBox
from editdesk.tui.screens.editor.field_text import editable_text
from editdesk.tui.screens.editor.form import Form
from editdesk.tui.screens.editor.saving import SavingScreen, fix_of
from editdesk.tui.screens.editor.tabs.access import AccessTab
from editdesk.tui.screens.editor.tabs.base import FormTab, Tab
from editdesk.tui.screens.editor.tabs.changes_and_preview import ChangesTab, PreviewTab
from editdesk.tui.screens.editor.tabs.details import DetailsTab
from editdesk.tui.screens.editor.tabs.files import FilesTab
from editdesk.tui.screens.editor.tabs.history import HistoryTab
from editdesk.tui.screens.editor.tabs.issues import IssuesTab
from editdesk.tui.screens.editor.tabs.versions import VersionsTab
from editdesk.tui.screens.editor.title_bar import ReadOnlyBar, TitleBar
from editdesk.tui.screens.queue import QueueScreen
from editdesk.tui.widgets.bars import Tabs

TABS: dict[str, type[Tab]] = {
    "Details": DetailsTab,
    "Access": AccessTab,
    "Files": FilesTab,
    "Issues": IssuesTab,
    "Changes": ChangesTab,
    "Preview": PreviewTab,
    "History": HistoryTab,
    "Versions": VersionsTab,
}
_FOR_GUESTS = ("Details", "Files", "Versions")
_FINISHING = {
    *(Action.SUBMIT, Action.COMMIT, Action.SEND_BACK, Action.RELEASE, Action.HAND_OVER),
    *(Action.WAIT, Action.HOLD, Action.FUTURE, Action.DISCARD, Action.DELETE),
}
"""After these there is nothing more to do here, so the editor closes."""
_FOR_NEW = {Action.SUBMIT, Action.COMMENT, Action.HAND_OVER, Action.ACCESS, Action.MERGE, Action.NOT_DUPLICATE}
"""The actions for which a new record is saved first."""
_NO_FIX = "No current issue has a one-key fix."
_EMPTY = "It is empty; type a title first."


def _why_not_commit_next(editor: "EditorScreen") -> str | None:
    reason = editor.why_not(Action.COMMIT)
    return reason and (editor.why_not(Action.SUBMIT) or reason)


def _why_not_submit_next(editor: "EditorScreen") -> str | None:
    return why_not_staff(editor.app.person) or editor.why_not(Action.SUBMIT)


def _why_not_hand_in(editor: "EditorScreen") -> str | None:
    return why_not_depositor(editor.app.person) or editor.why_not(Action.SUBMIT)


def _why_not_send_back(editor: "EditorScreen") -> str | None:
    return editor.why_not(Action.SEND_BACK)


def _why_not_wait(editor: "EditorScreen") -> str | None:
    return editor.why_not(Action.WAIT)


def _no_fix(editor: "EditorScreen") -> str | None:
    may_have_one = editor.fixable() or editor.opened.checked != editor.opened.typed
    return editor.why_not_change() if may_have_one else _NO_FIX


class EditorScreen(SavingScreen):
    AUTO_FOCUS = ""

    def __init__(
        self,
        record_id: str | None = None,
        field: str | None = None,
        *,
        restoring: UnsavedText | None = None,
        template: Values | None = None,
    ) -> None:
        super().__init__()
        self._first, self._template = (record_id, field, restoring), template or {}
        self.tabs = Tabs(self._tab_names(), self.show_tab)
        self._title_bar, self._read_only_bar, self._pages = TitleBar(self), ReadOnlyBar(self), Container(id="pages")
        self._made: dict[str, Tab] = {}
        self._going_on = False

    def _tab_names(self) -> list[str]:
        if self.app.person.is_guest or self.opened.only_reads:
            return list(_FOR_GUESTS)
        return [name for name in TABS if name != "Issues" or self.app.person.is_staff]

    def body(self) -> ComposeResult:
        yield self._title_bar
        yield self.tabs
        yield self._read_only_bar
        yield self._pages

    async def load(self) -> None:
        record_id, field, restoring = self._first
        if record_id:
            await self.read(record_id)
            self.tabs.names = self._tab_names()
        elif reason := why_not_deposit(self.app.person):
            raise Refused(reason)
        elif self._template:
            self.fill({name: editable_text(self.opened.field(name), value) for name, value in self._template.items()})
        await self.go_to_field(field)
        await self.offer_kept_text(restoring)

    async def show_tab(self, name: str) -> Tab:
        self.tabs.show(active=name)
        if name not in self._made:
            self._made[name] = TABS[name](self)
            await self._pages.mount(self._made[name])
        tab = self._made[name]
        for other in self._made.values():
            other.display = other is tab
        self.set_focus(next(widget for widget in tab.query("*") if widget.can_focus), scroll_visible=False)
        await tab.read()
        return tab

    async def go_to_field(self, name: str | None, remark: str = "") -> None:
        name = name if name in (*self._reachable_fields(), FILES_FIELD) else None
        in_access = name in ACCESS_TAB_FIELDS and name not in self.opened.form().own
        tab = await self.show_tab("Files" if name == FILES_FIELD else "Access" if in_access else "Details")
        if isinstance(tab, FormTab):
            tab.form.go_to(name or tab.form.shown.first(), remark)

    def _reachable_fields(self) -> list[str]:
        names = self.opened.all_names(self.opened.filled)
        return [name for name in names if name not in ACCESS_TAB_FIELDS or "Access" in self.tabs.names]

    @property
    def _form(self) -> Form | None:
        tab = self._made.get(self.tabs.active)
        return tab.form if isinstance(tab, FormTab) else None

    async def show_record(self) -> None:
        self.update_frame()
        if tab := self._made.get(self.tabs.active):
            await tab.read()

    def show_text(self) -> None:
        for tab in self._made.values():
            if isinstance(tab, FormTab):
                tab.form.follow()

    async def show_checkup(self) -> None:
        if tab := self._made.get(self.tabs.active):
            await tab.checked()

    def update_frame(self) -> None:
        super().update_frame()
        opened, details = self.opened, self.opened.details
        recorded = {issue.description for issue in (details.recorded if details else ()) if issue.status != "ignored"}
        counts = {
            "Files": len(details.record.files) if details else 0,
            "Issues": len(recorded | {issue.description for issue in opened.checkup.issues}),
            "Changes": len(opened.typed.keys() | {change.field for change in (details.changes if details else ())}),
        }
        self.tabs.show(badges={name: count for name, count in counts.items() if count})
        self._read_only_bar.display = bool(opened.why_read_only) and not opened.only_reads
        self._read_only_bar.redraw()
        self._title_bar.redraw()

    def text_changed(self) -> None:
        super().text_changed()
        self._title_bar.redraw()  # the rest of the frame follows with the check

    def footer_rank(self, offer: Offer) -> int | None:
        name, read_only = offer.command.id, bool(self.opened.why_read_only)
        in_form = isinstance(self.focused, FieldBox)
        wanted = {
            "record.new": False,
            "record.open": False,
            "record.submit": self.app.person.is_staff,
            "record.comment": not self.app.person.is_staff,
            "record.edit": read_only,
            "record.read_file": self.tabs.active in ("Details", "Files"),
            "editor.attach": self.tabs.active == "Files",
            "editor.save": in_form or bool(self.opened.typed),
            "editor.jump": in_form,
        }
        if not wanted.get(name, True):
            return None
        if name == "record.read_file":
            return -2 if self.tabs.active == "Files" else 2
        if name in ("files.take_down", "files.put_back"):
            return -1 if read_only else 4
        if name.startswith("record.") or (read_only and name == "editor.send_back_next"):
            return 1 if read_only else 4
        if name == "editor.attach" or not name.startswith("editor."):
            return 0  # the tab's own commands
        return {"editor.side": 3, "editor.wait_next": 3}.get(name, 2)

    def why_not(self, action: Action) -> str | None:
        if self.opened.id:
            return self.opened.gone or super().why_not(action)
        if action is Action.COMMIT and (lacking := why_lacking(self.app.person, Right.COMMIT)):
            return lacking
        if action is Action.COMMIT or action in _FOR_NEW:
            return None if self.opened.typed else _EMPTY
        return "It has not been saved yet."

    async def before_action(self, action: Action) -> bool:
        if action is not Action.DISCARD and await fill_from_doi.built_from_title(self):
            return False
        passes_it_on = action in _FINISHING and action is not Action.DISCARD
        if self.opened.id is None or ((passes_it_on or action is Action.SAVE) and self.opened.typed):
            await self.owned_id()
        return True

    async def after_action(self, action: Action, done: Sequence[str]) -> None:
        if not (done and action in _FINISHING):
            await self.app.reload()
            return
        if action is Action.DISCARD:
            self.opened.typed = {}
        self.opened.gone = "It has been passed on."
        if not self._going_on:
            await self.app.back()

    async def open_editor(self, record_id: str | None) -> None:
        if record_id is None or record_id != self.opened.id:
            await super().open_editor(record_id)
            return
        await self.reload()
        if not self._form:
            await self.show_tab("Details")

    @command("editor.save", "Save", "ctrl+s", why_not=SavingScreen.why_read_only, footer=True)
    async def save(self) -> None:
        if not (self.opened.id or self.opened.typed):
            raise Refused(_EMPTY)
        if await fill_from_doi.built_from_title(self):
            return
        await self.saved_id()
        invalid = self.opened.record and self.opened.record.errors
        self.app.say("Saved. It cannot be committed until its errors are corrected." if invalid else "Saved.")

    @command("editor.commit_next", "Commit and next", "ctrl+n", why_not=_why_not_commit_next, footer=True)
    async def commit_and_next(self) -> None:
        await self._finish_and_go_on(Action.COMMIT)

    @command("editor.submit_next", "Submit and next", "ctrl+n", why_not=_why_not_submit_next, footer=True)
    async def submit_and_next(self) -> None:
        await self._finish_and_go_on(Action.SUBMIT)

    @command(
        "editor.submit_deposit", "Submit a deposit", "ctrl+n", why_not=_why_not_hand_in, footer="Submit", menu=False
    )
    async def hand_in(self) -> None:
        await self.act(Action.SUBMIT)

    @command("editor.send_back_next", "Send back and next", "b f8", why_not=_why_not_send_back, footer="Send back")
    async def send_back_and_next(self) -> None:
        await self._finish_and_go_on(Action.SEND_BACK)

    @command("editor.wait_next", "Wait for its author, and next", "w f9", why_not=_why_not_wait, footer="Wait")
    async def wait_and_next(self) -> None:
        await self._finish_and_go_on(Action.WAIT)

    async def _finish_and_go_on(self, action: Action) -> None:
        """Act, then claim and open the next record in the queue, as that was filtered."""
        app, self._going_on = self.app, True
        try:
            if not await self.act(action) or (finished := self.opened.record) is None:
                return
        finally:
            self._going_on = False
        outcome = app.said
        queue = next((screen for screen in app.screen_stack if isinstance(screen, QueueScreen)), None)
        query, tab = (queue.tabs.listed_query, queue.tab) if queue else ("", QueueTab.TO_REVIEW)
        if following := await app.call(review.claim_next, finished.id, query, tab, finished.cursor):
            await self.read_another(following.id)
            await self.go_to_field(None)
            news = f"Now {short_id(following.id)}."
        else:
            await app.back()
            news = f"Nothing else {'that matches the filter ' if query.strip() else ''}waits for you."
        app.say(f"{outcome.text} {news}" if outcome else news, outcome.severity if outcome else "information")
        if following:
            await self.offer_kept_text()

    @command("editor.fix", "Fix this field's issue, or the first that has a fix", "ctrl+f", why_not=_no_fix)
    async def fix_first(self) -> None:
        if self.opened.checked != self.opened.typed:  # the key has come before the check
            await self.check_now()
        here = self.fixable(self._form.field.name) if self._form else []
        if not (fix := fix_of(next(iter(here or self.fixable()), None))):
            raise Refused(_NO_FIX)
        await self.apply_fix(fix)

    @command("editor.all_fields", "Show all fields, or fewer", "f3", why_not=SavingScreen.why_read_only)
    async def show_or_hide_rest(self) -> None:
        await self.show_tab("Details")
        if self._form:
            self._form.show_or_hide_rest()

    @command("editor.jump", "Jump to a field or a tab", "ctrl+o", footer="Jump")
    async def jump(self) -> None:
        fields = map(self.opened.field, self._reachable_fields())
        texts = {field: self.opened.text(field.name)[:200].replace("\n", "; ") for field in fields}
        options = [
            *(
                Option[Field | str](field, field.label, text)
                for field, text in texts.items()
                if text or not self.opened.why_read_only
            ),
            *(Option[Field | str](name, f"{name} tab") for name in self.tabs.names),
        ]
        if chosen := await pick(self.app, "Jump to", options, in_notes=False):
            await (self.go_to_field(chosen.name) if isinstance(chosen, Field) else self.show_tab(chosen))

    @command(
        "editor.next_tab",
        "Next tab, even while typing",
        "ctrl+t ctrl+pagedown",
        footer="Tab",
        menu=False,
        priority=True,
    )
    def next_tab(self) -> object:
        return self.tabs.next()

    @command("editor.previous_tab", "Previous tab, even while typing", "ctrl+r ctrl+pageup", menu=False, priority=True)
    def previous_tab(self) -> object:
        return self.tabs.previous()

    @command("editor.attach", "Attach a file", "a", why_not=SavingScreen.why_not_change, footer="Attach")
    async def attach(self) -> None:
        await self.show_tab("Files")
        attached = await file_transfer.attach(self.app, self.owned_id)
        if attached and not self.opened.text("title").strip():
            with suppress(Refused, NotFound):  # it is no PDF, or gives no title
                await file_form.fill_from_file(self, attached[0])

    def file_to_read(self) -> str | None:
        tab = self._made.get(self.tabs.active)
        return tab.rows.current.name if isinstance(tab, FilesTab) and tab.rows.current else None

    @command("editor.look_up", "Fill in from a DOI or a web page", why_not=SavingScreen.why_read_only)
    async def look_up(self) -> None:
        await fill_from_doi.fill_from_source(self)

    @command("editor.restore", "Restore unsaved text", why_not=lambda editor: why_not_adder(editor.app.person))
    async def restore(self) -> None:
        if not (texts := await self.other_texts()):
            raise Refused("No text has been kept for later.")
        await self.offer_texts(texts)
