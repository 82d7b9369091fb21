"""The app: it paints the frame, opens the desk behind it, and then watches for others' changes.

The desk and the screens take 0.5 s to import, so they are imported inside functions, after the frame is painted.
"""

import asyncio
import gc
import signal
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.widgets import Static

from editdesk.model.errors import DeskError
from editdesk.model.progress import UPGRADING, OnProgress
from editdesk.tui.desk_shell import UNNOTICED_SECONDS, BaseScreen, DeskShell
from editdesk.tui.screens.all_screens import screen_class
from editdesk.tui.screens.base.header import LOGO
from editdesk.tui.styled import MUTED, styled
from editdesk.tui.terminal.textual_private import PatchedScreen

if TYPE_CHECKING:
    from editdesk.desk.core.session import Session

POLL_SECONDS = 1.0
_TYPED_AHEAD_SECONDS = 5.0


class OpeningScreen(PatchedScreen):
    """The empty header and footer, shown until the first screen has its rows."""

    ALLOW_SELECT = False

    def compose(self) -> ComposeResult:
        yield Static(LOGO, classes="opening")
        yield Static(id="body")
        yield Static(styled((" Opening…", MUTED)), id="stage", classes="opening")

    def show_upgrade(self, stage: str, done: int, total: int | None) -> None:
        self.get_child_by_id("body", Static).update(styled(f"\n {UPGRADING}, which is done once."))
        if stage != UPGRADING:
            self.get_child_by_id("stage", Static).update(styled(f" {stage}…", f" {done / total:.0%}" if total else ""))


class DeskApp(DeskShell):
    """If the screens cannot open, `run()` returns the exception that says why."""

    def __init__(
        self,
        session: "Session | Callable[[OnProgress], Session]",
        *,
        demo_people: Sequence[str] = (),
        watching: bool = True,
    ) -> None:
        """`session` is an open one, or a function that opens one, which is called once the frame is painted."""
        super().__init__(demo_people)
        self._given, self._watching = session, watching
        self._opening = callable(session)
        self._frame_painted = asyncio.Event()

    def get_default_screen(self) -> OpeningScreen:
        return OpeningScreen(id="_default")

    def screen_class(self, name: str) -> type[BaseScreen]:
        return screen_class(name)

    def on_mount(self) -> None:
        self.start(self._begin)  # as a command, so that keys wait for the first rows

    def on_ready(self) -> None:
        self._frame_painted.set()

    async def on_event(self, event: events.Event) -> None:
        if self._opening and isinstance(event, events.Key) and event.key == "ctrl+c":
            # The screens close at once, but the process waits for the thread, which may be upgrading the desk.
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # so that a second ctrl+c does not wait
            self.exit(KeyboardInterrupt())
        else:
            await super().on_event(event)

    async def _begin(self) -> None:
        session = self._given
        if callable(session):
            await _briefly(self._frame_painted.wait())
            try:
                session = await asyncio.to_thread(session, self._upgrade_reporter())
            except Exception as failure:
                self.exit(failure, return_code=1)
                return
            self._opening = False
        try:
            await self._start_session(session)
        except DeskError as refusal:
            if self.desk_screen:
                raise
            self.exit(refusal, return_code=1)
        finally:
            if self._watching:
                self.keep_running(self._watch)

    def _upgrade_reporter(self) -> OnProgress:
        """For the thread that opens the desk, which goes on even if the screens have closed."""
        frame = self.screen_stack[0]

        def report(stage: str, done: int, total: int | None) -> None:
            if isinstance(frame, OpeningScreen):
                with suppress(RuntimeError):
                    frame.call_later(frame.show_upgrade, stage, done, total)

        return report

    async def _start_session(self, session: "Session") -> None:
        """Once the rows are painted, show the desk's warnings and offer any unsaved text."""
        await super()._start_session(session)
        await _briefly(self.screen.wait_for_refresh())
        from editdesk.desk.admin.open_desk import cautions
        from editdesk.desk.workflow import unsaved_text
        from editdesk.tui.actions.unsaved_text import offer_kept

        await self._read_person()
        if found := await self.call(cautions):
            self.say(" ".join(found), "warning")
        await offer_kept(self, await self.call(unsaved_text.all_kept))

    async def _watch(self) -> None:
        """Show others' changes, at moments when this person is not in the middle of something."""
        from editdesk.desk.reading.history import Watcher

        gc.freeze()  # the objects made so far last; from now on, collect garbage more often than at the start
        gc.set_threshold(20_000)
        session, watcher, due = None, None, False
        while True:
            try:
                if watcher is None or session is not self.session:
                    session, watcher = self.session, await self.call(Watcher)
                await asyncio.sleep(POLL_SECONDS)
                due = await asyncio.to_thread(watcher.changed) or due
                if due and self.keyboard.idle and not self.screen.is_modal:
                    due = False
                    self.start(self.show_others_changes)
            except DeskError:
                await asyncio.sleep(POLL_SECONDS)  # the next action will say what is wrong

    def save_unsaved(self) -> None:
        """For another thread, on a hang-up. It saves again once the keys that were typed ahead have had effect."""
        self._run_savers()
        if self.savers:
            self.keyboard.catch_up(_TYPED_AHEAD_SECONDS)
            self._run_savers()

    def _run_savers(self) -> None:
        for saver in tuple(self.savers):
            with suppress(Exception):  # one failure must not cost the others their text
                saver()

    def before_crash(self) -> None:
        self._run_savers()


async def _briefly(paint: Awaitable[object]) -> None:
    """Wait for a paint, which other work would delay. Without a terminal it may never come."""
    with suppress(TimeoutError):
        await asyncio.wait_for(paint, UNNOTICED_SECONDS)
