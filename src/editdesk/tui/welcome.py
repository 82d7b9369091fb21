"""The first screen of someone who has no desk yet."""

from editdesk.tui.dialogs.choice import choose
from editdesk.tui.framework.shell import Shell

_INTRODUCTION = (
    "editdesk is an editorial desk for a library or repository catalogue: records come in, pass review and go live."
    "\n\nThere is no desk here yet. The demo is a sample one with work waiting in it, kept apart from any real desk."
)


class WelcomeApp(Shell):
    def on_mount(self) -> None:
        self.start(self._offer)

    async def _offer(self) -> None:
        choices = {"d": "Show the demo", "n": "Make a new desk", "q": "Quit"}
        key = await choose(self, "Welcome to editdesk", _INTRODUCTION, choices)
        self.exit({"d": "demo", "n": "init"}.get(key or ""))
