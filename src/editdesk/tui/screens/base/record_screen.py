"""A screen that shows records, and so offers every action on them."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar

from editdesk.model.results.views import RecordView
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.permissions import Action, why_lacking, why_not_add
from editdesk.tui.actions.bulk.commands import BULK_COMMANDS
from editdesk.tui.framework.commands import Command, command
from editdesk.tui.screen_index import for_adders
from editdesk.tui.screens.base.desk_screen import DeskScreen

if TYPE_CHECKING:
    from editdesk.tui.actions.targets import Targets

_ACTIONS = (
    # What is allowed, the function in `tui.actions` that does it, its label, its keys, and its label in the footer.
    (Action.CLAIM, "reviewing.claim", "Claim", "c", True),
    (Action.SUBMIT, "reviewing.submit", "Submit", "s", True),
    (Action.COMMIT, "publishing.commit", "Commit", "p", True),
    (Action.SEND_BACK, "reviewing.send_back", "Send back", "b", True),
    (Action.RELEASE, "reviewing.release", "Release", "r", True),
    (Action.RECALL, "reviewing.recall", "Recall", "u", True),
    (Action.COMMENT, "reviewing.comment", "Comment", "C", False),
    (Action.HAND_OVER, "reviewing.hand_over", "Hand over", "", False),
    (Action.TAKE_OVER, "reviewing.take_over", "Take over", "", False),
    (Action.FORCE_RELEASE, "reviewing.force_release", "Force a release", "", False),
    (Action.HOLD, "reviewing.hold", "Hold", "", False),
    (Action.FUTURE, "reviewing.future", "Park for a future collection", "", False),
    (Action.DISCARD, "reviewing.discard", "Discard", "D", False),
    (Action.REVISE, "live.revise", "Revise", "", False),
    (Action.CLONE, "live.clone", "Clone", "", False),
    (Action.DELETE, "live.delete", "Delete", "", False),
    (Action.PROMOTE, "publishing.promote", "Promote", "", False),
    (Action.ARCHIVE, "live.archive", "Archive", "", False),
    (Action.APPROVE_DESTRUCTION, "live.approve_destruction", "Approve destruction", "", False),
    (Action.REVOKE_DESTRUCTION, "live.revoke_destruction", "Revoke destruction", "", False),
    (Action.DESTRUCT, "live.destruct", "Destruct", "", False),
)
_FUNCTIONS = {action: function for action, function, *_ in _ACTIONS}
_NO_RECORD = "There is no record here."


def _act(action: Action, screen: "RecordScreen") -> object:
    return screen.act(action)


def _why_not(action: Action, screen: "RecordScreen") -> str | None:
    return screen.why_not(action)


def _no_record(screen: "RecordScreen") -> str | None:
    return None if screen.current_id() else _NO_RECORD


def _why_not_edit(screen: "RecordScreen") -> str | None:
    record = screen.current_record()
    return record.why_not(Action.EDIT) if record else _no_record(screen) or for_adders(screen.app.person)


class RecordScreen(DeskScreen):
    """It gives `current_record()`; or `current_id()`, if it has no view in hand, and then the desk refuses."""

    SHARED_COMMANDS: ClassVar[tuple[Command, ...]] = (
        tuple(
            Command(f"record.{action}", label, keys, partial(_act, action), partial(_why_not, action), footer)
            for action, _, label, keys, footer in _ACTIONS
        )
        + BULK_COMMANDS
    )

    def current_record(self) -> RecordView | None:
        return None

    def current_id(self) -> str | None:
        record = self.current_record()
        return record.id if record else None

    def marked_ids(self) -> Sequence[str]:
        """If there are any, actions apply to them and not to the current record."""
        return ()

    def marked_records(self) -> Sequence[RecordView]:
        """Those of the marked ones that are in hand."""
        return ()

    async def before_action(self, action: Action) -> bool:
        """The editor saves here. False calls the action off."""
        return True

    async def after_action(self, action: Action, done: Sequence[str]) -> None:
        """`done` has the IDs that it went through for: none, if it was refused or called off."""
        await self.app.reload()

    def why_not(self, action: Action) -> str | None:
        if reason := for_adders(self.app.person):
            return reason
        if marked := self.marked_ids():
            reasons = [record.why_not(action) for record in self.marked_records()]
            return reasons[0] if len(reasons) == len(marked) and all(reasons) else None
        record = self.current_record()
        return record.why_not(action) if record else _no_record(self)

    def targets(self) -> "Targets":
        from editdesk.tui.actions.targets import Targets

        ids = list(self.marked_ids()) or [self.current_id() or ""]
        known = (record for record in (self.current_record(), *self.marked_records()) if record)
        return Targets(self.app, ids, next((record for record in known if [record.id] == ids), None))

    async def act(self, action: Action) -> Sequence[str]:
        """Do one of the shared actions, with its questions. Returns the IDs that it went through for."""
        if not await self.before_action(action):
            return ()
        module, _, function = _FUNCTIONS[action].partition(".")
        targets = self.targets()
        try:
            await getattr(import_module(f"editdesk.tui.actions.{module}"), function)(targets)
        finally:
            if self is self.app.desk_screen:
                await self.after_action(action, targets.done)
        if targets.to_open:
            await self.open_editor(targets.to_open)
        return targets.done

    async def open_editor(self, record_id: str | None) -> None:
        await self.app.open("editor", record_id, None)

    @command("record.open", "Open", "enter", why_not=_no_record, footer=True)
    async def open_record(self) -> None:
        if record_id := self.current_id():
            await self.open_editor(record_id)

    @command("record.edit", "Edit", "e", why_not=_why_not_edit, footer=True)
    async def edit_record(self) -> None:
        from editdesk.desk.workflow import edit

        await self.open_editor((await self.app.call(edit.edit, self.current_id() or "")).id)

    @command("record.new", "New record", "n", why_not=lambda screen: why_not_add(screen.app.person), footer="New")
    async def new_record(self) -> None:
        await self.open_editor(None)

    @command("record.copy", "Copy the ID or a citation", "y", why_not=_no_record)
    async def copy_record(self) -> None:
        from editdesk.tui.actions import finding

        await finding.copy(self.targets())

    @command(
        "record.history", "History of this record", "H", why_not=lambda s: for_adders(s.app.person) or _no_record(s)
    )
    async def open_history(self) -> None:
        await self.app.open("history", self.current_id())

    @command(
        "record.commit_collection",
        "Commit a future collection",
        why_not=lambda s: why_lacking(s.app.person, Right.COMMIT),
    )
    async def commit_collection(self) -> None:
        from editdesk.tui.actions import publishing

        await publishing.commit_collection(self.app)
        await self.app.reload()
