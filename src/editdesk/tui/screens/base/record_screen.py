"""The base of the screens that show records. It declares the keys of every action on them, single or in a batch.

The actions import most of the desk (40 ms), which the first rows do not need, so each is imported on first use.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from editdesk.model.errors import Refused
from editdesk.model.record_ids import short_id
from editdesk.model.results.dois import why_no_second, why_not_mint, why_not_set_up
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.eligibility import (
    why_lacking,
    why_not_add,
    why_not_adder,
    why_not_deposit,
    why_not_staff,
)
from editdesk.model.workflow.permissions import OPEN_TO_DEPOSITORS, Action
from editdesk.tui.actions.targets import Scope, Search, Targets
from editdesk.tui.framework.commands import Command, Offer, command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.widgets.marked_rows import MarkedList
from editdesk.tui.widgets.rows import needs_row

_ACTIONS = (
    # The action, its label, its keys, and whether the footer offers it.
    (Action.CLAIM, "Claim", "c", True),
    (Action.SUBMIT, "Submit", "s", True),
    (Action.COMMIT, "Commit", "p", True),
    (Action.SEND_BACK, "Send back", "b", True),
    (Action.RELEASE, "Release", "r", True),
    (Action.RECALL, "Recall", "u", True),
    (Action.COMMENT, "Comment", "C", True),
    (Action.WAIT, "Wait for its author", "w", False),
    (Action.ASSIGN, "Assign", "A", False),
    (Action.HAND_OVER, "Hand over", "", False),
    (Action.TAKE_OVER, "Take over", "", False),
    (Action.FORCE_RELEASE, "Force a release", "", False),
    (Action.HOLD, "Hold", "", False),
    (Action.FUTURE, "Park for a future collection", "", False),
    (Action.DISCARD, "Discard", "D", False),
    (Action.REVISE, "Revise", "", False),
    (Action.CLONE, "Clone", "", False),
    (Action.DELETE, "Delete", "", False),
    (Action.PROMOTE, "Promote", "", False),
    (Action.ARCHIVE, "Archive", "", False),
    (Action.APPROVE_DESTRUCTION, "Approve destruction", "", False),
    (Action.REVOKE_DESTRUCTION, "Revoke destruction", "", False),
    (Action.DESTRUCT, "Destruct", "", False),
)
_NO_RECORD = "There is no record here."


def _act(action: Action, screen: "RecordScreen") -> object:
    return screen.act(action)


def _why_not(action: Action, screen: "RecordScreen") -> str | None:
    return screen.why_not(action)


def _no_record(screen: "RecordScreen") -> str | None:
    return None if screen.current_id() else _NO_RECORD


def _why_not_add(screen: "RecordScreen") -> str | None:
    return why_not_add(screen.app.person)


def _why_not_deposit(screen: "RecordScreen") -> str | None:
    return why_not_deposit(screen.app.person)


def _why_not_commit(screen: "RecordScreen") -> str | None:
    return why_lacking(screen.app.person, Right.COMMIT)


def _why_not_batch(screen: "RecordScreen") -> str | None:
    rows, elsewhere = screen.markable_rows(), "That works on a list: the queue, the catalogue or the issues."
    return _why_not_add(screen) or (elsewhere if rows is None else needs_row(rows))


def _why_not_read(screen: "RecordScreen") -> str | None:
    record = screen.current_record()
    return None if record and record.files_to_read else _no_record(screen) or "No file with text is open to you here."


def _why_not_on_current(action: Action, screen: "RecordScreen") -> str | None:
    record = screen.current_record()
    return record.why_not(action) if record else _no_record(screen) or why_not_adder(screen.app.person)


def _why_not_mint(screen: "RecordScreen") -> str | None:
    record, settings = screen.current_record(), screen.app.session.settings
    if record is None or screen.marked_ids():
        return screen.why_not(Action.MINT_DOI) or why_not_set_up(settings)
    return why_not_mint(record, settings) or why_no_second(record.record_doi)


def _why_not_list_dois(screen: "RecordScreen") -> str | None:
    return why_not_staff(screen.app.person) or why_not_set_up(screen.app.session.settings)


undo_last_command = command("batch.undo_last", "Undo my last batch", "U", why_not=_why_not_add)


class RecordScreen(DeskScreen):
    """A subclass implements `current_record()`. If it has only `current_id()`, refusing is left to the desk."""

    PENDING: ClassVar[bool] = False
    """Whether it lists pending copies."""
    SHARED_COMMANDS: ClassVar[tuple[Command, ...]] = tuple(
        Command(f"record.{action}", label, keys, partial(_act, action), partial(_why_not, action), footer)
        for action, label, keys, footer in _ACTIONS
    )

    def current_record(self) -> RecordView | None:
        return None

    def current_id(self) -> str | None:
        record = self.current_record()
        return record.id if record else None

    def markable_rows(self) -> MarkedList[Any] | None:
        """The list in which records can be marked, if there is one."""
        return None

    def marked_ids(self) -> Sequence[str]:
        """If there are any, actions apply to them and not to the current record."""
        return ()

    def marked_records(self) -> Sequence[RecordView]:
        """The marked records that are loaded."""
        return ()

    def file_to_read(self) -> str | None:
        """The name of the file under the cursor, where files are listed."""
        return None

    async def before_action(self, action: Action) -> bool:
        """Return False to call the action off. The editor saves here."""
        return True

    async def after_action(self, action: Action, done: Sequence[str]) -> None:
        """`done` has the IDs for which it succeeded: none, if it was refused or called off."""
        if rows := self.markable_rows():
            rows.unmark(done)
        await self.app.reload()

    def footer_rank(self, offer: Offer) -> int | None:
        """A comment is a depositor's one way to answer, so only their footer offers it."""
        return None if offer.command.id == "record.comment" and self.app.person.is_staff else super().footer_rank(offer)

    def why_not(self, action: Action) -> str | None:
        if reason := (why_not_adder if action in OPEN_TO_DEPOSITORS else why_not_staff)(self.app.person):
            return reason
        if marked := self.marked_ids():
            reasons = [record.why_not(action) for record in self.marked_records()]
            return reasons[0] if len(reasons) == len(marked) and all(reasons) else None
        record = self.current_record()
        return record.why_not(action) if record else _no_record(self)

    def targets(self) -> Targets:
        ids = list(self.marked_ids()) or [self.current_id() or ""]
        known = (record for record in (self.current_record(), *self.marked_records()) if record)
        return Targets(self.app, ids, next((record for record in known if [record.id] == ids), None))

    async def batch_scope(self) -> Scope:
        """The marked records, or else all that the list holds under its filter."""
        if marked := self.marked_ids():
            return Scope(list(marked), marked=True)
        if (rows := self.markable_rows()) is None:
            return Scope([self.current_id() or ""], marked=False)
        try:
            await rows.mark_all()
            return Scope(list(self.marked_ids()), marked=False)
        finally:
            rows.clear_marks()

    async def as_search(self) -> Search | None:
        """The search that finds just what is listed, if there is one."""
        return None

    async def act(self, action: Action) -> Sequence[str]:
        """Run an action with its dialogs, and return the IDs for which it succeeded."""
        from editdesk.tui.actions.review_and_lifecycle import FUNCTIONS

        if not await self.before_action(action):
            return ()
        targets = self.targets()
        try:
            await FUNCTIONS[action](targets)
        finally:
            if self is self.app.desk_screen:
                await self.after_action(action, targets.done)
        if targets.to_open:
            await self.open_editor(targets.to_open)
        return targets.done

    async def open_editor(self, record_id: str | None) -> None:
        await self.app.open("editor", record_id)

    @command("batch.set", "Batch: set a field", "=", why_not=_why_not_batch)
    async def batch_set(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.set_field(self.app, await self.batch_scope())

    @command("batch.add", "Batch: add a value", why_not=_why_not_batch)
    async def batch_add(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.add_value(self.app, await self.batch_scope())

    @command("batch.remove", "Batch: remove a value", why_not=_why_not_batch)
    async def batch_remove(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.remove_value(self.app, await self.batch_scope())

    @command("batch.replace", "Batch: replace text", "%", why_not=_why_not_batch)
    async def batch_replace(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.replace_text(self.app, await self.batch_scope())

    @command("batch.fix", "Batch: apply a usual fix", why_not=_why_not_batch)
    async def batch_fix(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.apply_fix(self.app, await self.batch_scope())

    @command("batch.submit", "Batch: submit", why_not=_why_not_batch)
    async def batch_submit(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.submit(self.app, await self.batch_scope(), self.markable_rows())

    @command("batch.commit", "Batch: commit", why_not=lambda s: _why_not_batch(s) or _why_not_commit(s))
    async def batch_commit(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.commit(self.app, await self.batch_scope(), self.markable_rows())

    @undo_last_command
    async def undo_last_batch(self) -> None:
        from editdesk.tui.actions import batch_edit

        await batch_edit.undo_last(self.app)

    @command("batch.export", "Export", "X", why_not=_no_record)
    async def export_records(self) -> None:
        from editdesk.tui.actions import export

        if not self.marked_ids() and (search := await self.as_search()):
            await export.export_search(self.app, search)
            return
        scope = await self.batch_scope()
        await export.export_scope(self.app, scope, self._is_pending(scope))

    @command("batch.fetch", "Fetch the files as one tar", why_not=_no_record)
    async def fetch_files(self) -> None:
        from editdesk.tui.actions import file_transfer

        if not self.marked_ids() and (search := await self.as_search()):
            await file_transfer.fetch_files(self.app, search, search.pending)
            return
        scope = await self.batch_scope()
        await file_transfer.fetch_files(self.app, scope, self._is_pending(scope))

    def _is_pending(self, scope: Scope) -> bool:
        record = self.current_record()
        return record.pending is not None if record and scope.ids == [record.id] else self.PENDING

    @command("batch.redact", "Redact a name or a text", why_not=lambda s: why_lacking(s.app.person, Right.ADMIN))
    async def redact(self) -> None:
        from editdesk.tui.actions import redact

        await redact.ask_and_redact(self.app)

    @command("batch.merge", "Merge with another record", "M", why_not=lambda s: _why_not_add(s) or _no_record(s))
    async def merge_with_another(self) -> None:
        """Merge the two marked records, or this one with the marked one or with one whose ID is typed."""
        from editdesk.tui.actions import find_and_cite

        app, marked, current = self.app, list(self.marked_ids()), self.current_id() or ""
        if len(marked) > 2:
            raise Refused("Two records are merged at a time; mark only two.")
        if not await self.before_action(Action.MERGE):
            return
        record_ids = marked if len(marked) == 2 else dict.fromkeys([current, *marked])
        pair = [await app.call(find_and_cite.existing, record_id) for record_id in record_ids]
        if len(pair) < 2:
            title, intro = f"Merge {short_id(current)} with", "The two are shown side by side first."
            if not (
                other := await find_and_cite.ask_for_record(app, title, intro, "The other record's ID, or its start")
            ):
                return
            pair.append(other)
        (loser, survivor), rows = sorted(pair, key=lambda record: record.situation.live), self.markable_rows()
        await app.open("merge", loser.id, survivor.id, on_settled=lambda settled: rows and rows.clear_marks())

    @command("record.open", "Open", "enter", why_not=_no_record, footer=True)
    async def open_record(self) -> None:
        if record_id := self.current_id():
            await self.open_editor(record_id)

    @command("record.edit", "Edit", "e", why_not=partial(_why_not_on_current, Action.EDIT), footer=True)
    async def edit_record(self) -> None:
        from editdesk.desk.workflow.edit import edit

        await self.open_editor((await self.app.call(edit, self.current_id() or "")).id)

    @command("record.new", "New record", "n", why_not=_why_not_deposit, footer="New")
    async def new_record(self) -> None:
        from editdesk.tui.actions.templates import values_to_start_from

        if (values := await values_to_start_from(self.app)) is not None:
            await self.app.open("editor", None, template=values)

    @command("record.save_template", "Save as a template", why_not=lambda s: _why_not_deposit(s) or _no_record(s))
    async def save_template(self) -> None:
        from editdesk.tui.actions.templates import save_as_template

        if await self.before_action(Action.SAVE):
            await save_as_template(self.app, self.current_id() or "")

    @command("record.remove_template", "Remove a template", why_not=_why_not_deposit)
    async def remove_template(self) -> None:
        from editdesk.tui.actions.templates import remove_template

        await remove_template(self.app)

    @command("record.read_file", "Read the text of its file", "V f5", why_not=_why_not_read, footer="Read")
    async def read_file(self) -> None:
        if record := self.current_record():
            await self.app.open("reader", record, self.file_to_read() or record.files_to_read[0].name)

    @command(
        "record.take-down", "Take down a file of any version", why_not=partial(_why_not_on_current, Action.TAKE_DOWN)
    )
    async def take_down(self) -> None:
        await self._mark_file(Action.TAKE_DOWN)

    @command("record.put-back", "Put back a file of any version", why_not=partial(_why_not_on_current, Action.PUT_BACK))
    async def put_back(self) -> None:
        await self._mark_file(Action.PUT_BACK)

    async def _mark_file(self, action: Action) -> None:
        from editdesk.tui.actions import takedown

        await takedown.pick_and_mark(self.app, self.current_id() or "", action)
        await self.app.reload()

    @command("record.mint-doi", "Mint a DOI", why_not=_why_not_mint)
    async def mint_doi(self) -> None:
        await self.act(Action.MINT_DOI)

    @command("record.list_dois", "List the desk's DOIs", why_not=_why_not_list_dois)
    async def list_dois(self) -> None:
        from editdesk.tui.actions import dois

        if record_id := await dois.pick_record(self.app):
            await self.open_editor(record_id)

    @command("record.copy", "Copy the ID, citation or address", "y", why_not=_no_record)
    async def copy_record(self) -> None:
        from editdesk.tui.actions import find_and_cite

        await find_and_cite.copy(self.targets())

    @command(
        "record.history", "History of this record", "H", why_not=lambda s: why_not_staff(s.app.person) or _no_record(s)
    )
    async def open_history(self) -> None:
        await self.app.open("history", self.current_id())

    @command(
        "record.compare_again",
        "Take back that it differs from another record",
        why_not=partial(_why_not_on_current, Action.NOT_DUPLICATE),
    )
    async def compare_again(self) -> None:
        from editdesk.tui.actions.compare_again import compare_again

        await compare_again(self.app, self.current_id() or "")

    @command("record.commit_collection", "Commit a future collection", why_not=_why_not_commit)
    async def commit_collection(self) -> None:
        from editdesk.tui.actions import commit_and_promote

        await commit_and_promote.commit_collection(self.app)
        await self.app.reload()
