"""The app: who is seated, which screen is open, and the one way to call the desk."""

import asyncio
import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from time import monotonic
from typing import Any, Concatenate, ParamSpec, TypeVar

from textual import events
from textual.notifications import SeverityLevel

from editdesk.desk.accounts import preferences
from editdesk.desk.admin.open_desk import cautions
from editdesk.desk.core.session import Session
from editdesk.desk.reading import inbox
from editdesk.desk.reading.history import Watcher
from editdesk.desk.workflow import unsaved_text
from editdesk.model.errors import DeskError, OutcomeUnknown, Refused, Unavailable
from editdesk.model.progress import OnProgress
from editdesk.model.results.paging import Count
from editdesk.model.workflow.accounts import GUEST
from editdesk.tui import screen_index
from editdesk.tui.dialogs.choice import choose
from editdesk.tui.dialogs.progress import with_progress
from editdesk.tui.framework.shell import Shell
from editdesk.tui.screens.base.desk_screen import DeskScreen

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

POLL_SECONDS = 1.0
_UNNOTICED_SECONDS = 0.3
_START_SECONDS = 1.0
_TYPED_AHEAD_SECONDS = 5.0
_MAIN_DEPTH = 2
"""Textual's own blank screen lies under the main one."""


@dataclass(frozen=True)
class Said:
    text: str
    severity: SeverityLevel
    at: float


class DeskApp(Shell):
    def __init__(self, session: Session, *, demo_people: Sequence[str] = (), watching: bool = True) -> None:
        super().__init__()
        self.session = session
        self.demo_people = tuple(demo_people)
        self.person = GUEST
        """As last read, for the header and for `why_not`. The desk checks again at each action."""
        self.unread = Count(0)
        self.preferences: dict[str, Any] = {}
        self.said: Said | None = None
        self.savers: list[Callable[[], None]] = []
        """Each stores unsaved text, synchronously. They are called on a hang-up, a kill or a crash."""
        self._watching = watching
        self._unattended: asyncio.Task[Any] | None = None
        self._main_screens: dict[str, DeskScreen] = {}

    async def call(
        self,
        function: Callable[Concatenate[Session, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Call a function of the desk, as this person."""
        session = self.session
        return await self.off_loop(lambda: function(session, *args, **kwargs))

    async def off_loop(self, blocking: Callable[[], Result]) -> Result:
        """Run blocking work in a thread. If the desk cannot be reached during a command, offer to try again."""
        while True:
            try:
                return await asyncio.to_thread(blocking)
            except Unavailable as failure:
                task = asyncio.current_task()
                if (
                    isinstance(failure, OutcomeUnknown)
                    or task is self._unattended
                    or not self.keyboard.is_held_by(task)
                ):
                    raise
                if not await choose(self, "That did not work", str(failure), {"r": "Retry"}):
                    raise

    async def long_call(self, title: str, blocking: Callable[[OnProgress], Result]) -> Result:
        """Run long work under a progress dialog. Raises `Cancelled` if the person stops it."""
        return await with_progress(self, title, blocking)

    @property
    def desk_screen(self) -> DeskScreen | None:
        """The top screen, under any dialogs."""
        return next((screen for screen in reversed(self.screen_stack) if isinstance(screen, DeskScreen)), None)

    @property
    def can_go_back(self) -> bool:
        return sum(isinstance(screen, DeskScreen) for screen in self.screen_stack) > 1

    async def open(self, name: str, *args: Any, **kwargs: Any) -> None:
        """Go to a main screen; or, for any other or with arguments, open one on top of this."""
        place = screen_index.PLACES[name]
        if reason := place.why_not(self.person):
            raise Refused(reason)
        if place in screen_index.MAIN and not args and not kwargs:
            await self._switch_to(place)
        elif args or kwargs or getattr(self.screen, "place", None) is not place:
            screen = place.screen_class()(*args, **kwargs)
            screen.place = place
            await self.show(screen)

    async def show(self, screen: DeskScreen) -> None:
        """Open a screen on top of this one. If it cannot load, it closes again."""
        with self._without_blank_frame():
            await self.push_screen(screen)
            try:
                await screen.load()
            except DeskError:
                await self.pop_screen()
                raise

    @contextmanager
    def _without_blank_frame(self, seconds: float = _UNNOTICED_SECONDS) -> Iterator[None]:
        """The old screen stays in view until the new one has its content, unless that takes a while."""
        with ExitStack() as held:
            held.callback(self._draw_again)
            held.enter_context(self.batch_update())
            held.callback(asyncio.get_running_loop().call_later(seconds, held.close).cancel)
            yield

    def _draw_again(self) -> None:
        """Textual drops the frames that fall due in a batch, and does not wake the screen after it."""
        if self.screen_stack:
            self.screen.refresh()

    async def back(self) -> None:
        if self.can_go_back and await self._close_top():
            await self.reload()

    async def reload(self) -> None:
        """Read again whatever is shown, after an action of one's own."""
        await self._read_person()
        if screen := self.desk_screen:
            await screen.reload()

    async def leave(self) -> None:
        if await self._close_to_main():
            self.exit()

    async def change_session(self, session: Session) -> None:
        if await self._close_to_main():
            self.session = session
            await self._sit_down()

    async def save_preferences(self, **changes: Any) -> None:
        # A choice counts even if it is this terminal's present one, since another may have stored its own.
        before = {name: value for name, value in self.preferences.items() if name == "keys" or name not in changes}
        self._use_preferences(await self.call(preferences.save, self.preferences | changes, before))

    def say(self, message: str, severity: SeverityLevel = "information") -> None:
        """Show a sentence above the footer, until the next key."""
        self.said = Said(message, severity, monotonic())
        self.after_work()

    def before_key(self, event: events.Key) -> None:
        # A key that was typed ahead does not wipe a message that nobody has had the chance to read.
        if self.said and event.time > self.said.at:
            self.said = None
            self.after_work()

    def after_work(self) -> None:
        if screen := self.desk_screen:
            screen.update_frame()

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

    def _handle_exception(self, error: Exception) -> None:
        self._run_savers()
        super()._handle_exception(error)

    def on_mount(self) -> None:
        self.start(self._begin)

    async def _begin(self) -> None:
        try:
            await self._sit_down()
        except DeskError as refusal:
            if self.desk_screen:
                raise
            self.exit(refusal, return_code=1)
        finally:
            if self._watching:
                self.keep_running(self._watch)

    async def _sit_down(self) -> None:
        stale = {}
        try:
            with self._without_blank_frame(_START_SECONDS):
                self.person, self.unread = await self.call(Session.person), Count(0)
                self._use_preferences({} if self.person.is_guest else await self.call(preferences.load))
                stale, self._main_screens = self._main_screens, {}
                await self._switch_to(next(place for place in screen_index.MAIN if not place.why_not(self.person)))
        finally:
            for screen in stale.values():
                self.uninstall_screen(screen)
                await screen.remove()
        await self._first_frame()
        await self._read_person()
        if found := await self.call(cautions):
            self.say(" ".join(found), "warning")
        if kept := await self.call(unsaved_text.all_kept):
            from editdesk.tui.actions.recovering import offer_kept

            await offer_kept(self, kept)

    async def _first_frame(self) -> None:
        """Anything else would hold up the drawing. Without a terminal to draw on, it may never come."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self.screen.wait_for_refresh(), _UNNOTICED_SECONDS)

    async def _read_person(self) -> None:
        def read(session: Session) -> None:
            person = session.person()
            unread = Count(0) if person.is_guest else inbox.unread_count(session)
            if session is self.session:
                self.person, self.unread = person, unread

        await self.call(read)

    def _use_preferences(self, chosen: dict[str, Any]) -> None:
        self.preferences = chosen
        self.own_keys = dict(chosen.get("keys", {}))
        self.use_theme(chosen.get("theme"))

    async def _switch_to(self, place: screen_index.Place) -> None:
        if not await self._close_to_main():
            return
        if screen := self._main_screens.get(place.name):
            await self.switch_screen(screen)
            await screen.reload()
            return
        screen = self._main_screens[place.name] = place.screen_class()()
        screen.place = place
        self.install_screen(screen, f"{place.name}-{id(screen)}")
        await (self.switch_screen(screen) if self.desk_screen else self.push_screen(screen))
        await screen.load()

    async def _close_to_main(self) -> bool:
        while len(self.screen_stack) > _MAIN_DEPTH:
            if not await self._close_top():
                return False
        return True

    async def _close_top(self) -> bool:
        if isinstance(self.screen, DeskScreen) and not await self.screen.may_leave():
            return False
        await self.pop_screen()
        return True

    async def _watch(self) -> None:
        """Show others' changes, at moments when this person is not in the middle of something."""
        await self.call(Session.prepare_for_actions)
        gc.freeze()  # what the start has made stays, and from now on garbage should not pile up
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

    async def show_others_changes(self) -> None:
        self._unattended = asyncio.current_task()
        await self._read_person()
        if screen := self.desk_screen:
            await screen.desk_changed()
