"""A queue that delivers each key only after the last has had its whole effect, which Textual does not wait for.

That makes typing ahead safe: the `s` of `j c s` meets the record that `j` moved to and `c` claimed.
"""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from textual.app import App
from textual.events import Event, Key

_QUIET_TURNS = 4
_EAGER_TURNS = 200
_MOST_TURNS = 1200


class Keyboard:
    def __init__(self, app: App[Any], deliver: Callable[[Event], Awaitable[None]]) -> None:
        self._app = app
        self._deliver = deliver
        self._waiting: deque[Event] = deque()
        self._holders: set[object] = set()
        self._wake = asyncio.Event()
        self._delivering = False
        self._loop: asyncio.AbstractEventLoop | None = None
        self.on_escape: Callable[[], None] | None = None
        """Set during long work, which escape stops without waiting for its turn."""

    @property
    def idle(self) -> bool:
        return not (self._waiting or self._holders or self._delivering)

    def take(self, event: Event) -> None:
        if self.on_escape and isinstance(event, Key) and event.key == "escape":
            self._waiting.clear()  # those keys assumed that the work would finish
            self.on_escape()
        else:
            self._waiting.append(event)
            self._wake.set()

    def hold(self, holder: object) -> None:
        """Keep keys waiting until `holder` is released."""
        self._holders.add(holder)

    def release(self, holder: object) -> None:
        self._holders.discard(holder)
        self._wake.set()

    def is_held_by(self, holder: object) -> bool:
        return holder in self._holders

    def catch_up(self, most_seconds: float) -> None:
        """Block another thread until the keys that have arrived have had their effect."""

        async def caught_up() -> None:
            with self._app.batch_update():  # drawing on a terminal that has gone would block
                await messages_handled(self._app)
                while self._waiting or self._delivering:
                    await asyncio.sleep(0.01)
                await messages_handled(self._app)

        if self._loop:
            with suppress(Exception):  # the loop may be stuck or gone
                asyncio.run_coroutine_threadsafe(caught_up(), self._loop).result(most_seconds)

    async def run(self) -> None:
        self._loop = asyncio.get_running_loop()
        while True:
            await self._wake.wait()
            self._wake.clear()
            while self._waiting and not self._holders:
                self._delivering = True
                await messages_handled(self._app)
                if self._waiting and not self._holders:
                    await self._deliver(self._waiting.popleft())
                self._delivering = False


async def messages_handled(app: App[Any]) -> None:
    """Wait until no widget has a message waiting. Several quiet turns are needed, since messages bubble."""
    nodes = [app, *app.screen.walk_children(with_self=True)]
    quiet = 0
    for turn in range(_MOST_TURNS):
        await asyncio.sleep(0 if turn < _EAGER_TURNS else 0.002)
        quiet = 0 if any(node.message_queue_size and node.is_running for node in nodes) else quiet + 1
        if quiet == _QUIET_TURNS:
            return
