"""One run of a command: its desk, its user, its output and its confirmations."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from editdesk.cli.output import Output
from editdesk.model.errors import Cancelled, Refused
from editdesk.model.progress import UPGRADING, OnProgress

if TYPE_CHECKING:
    from editdesk.desk.core.session import Clock, Session

_AFTER_UPGRADING = (
    "The backup goes in the desk's folder backups. desk.toml stays as it is; "
    "CHANGELOG.md has the new settings, and what to check."
)


@dataclass
class Call:
    given_folder: Path | None = None
    acting_as: str | None = None
    guest: bool = False
    served: "Session | None" = None
    """The restricted session of someone who came in over SSH."""
    agreed: bool = False
    given_clock: "Clock | None" = None
    output: Output = field(default_factory=Output)
    execute: "Callable[[Sequence[str], Call], int]" = field(init=False, repr=False)
    """`main.execute`, for `ssh serve` to run another command without importing main in a circle."""

    @property
    def over_ssh(self) -> bool:
        return self.served is not None

    @property
    def can_ask(self) -> bool:
        return sys.stdin.isatty() and sys.stderr.isatty()

    @property
    def folder(self) -> Path:
        from editdesk.desk.core.desk_folder import desk_folder

        return self.served.desk.folder if self.served else desk_folder(self.given_folder)

    @property
    def clock(self) -> "Clock":
        from editdesk.desk.core.session import system_clock

        return self.given_clock or system_clock

    @cached_property
    def session(self) -> "Session":
        from editdesk.desk.admin.open_desk import cautions

        session = self.open_session(self.on_opening)
        self.warn_of(cautions(session))
        return session

    def open_session(self, on_progress: OnProgress) -> "Session":
        from editdesk.desk.admin.open_desk import open_session

        if self.served:
            return self.served.as_guest() if self.guest else self.served
        return open_session(self.folder, self.acting_as, self.guest, self.clock, on_progress)

    def warn_of(self, cautions: list[str]) -> None:
        for caution in cautions:
            self.output.tell(f"Warning: {caution}")

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        self.output.progress.show(stage, done, total)

    def on_opening(self, stage: str, done: int, total: int | None) -> None:
        """Opening a desk takes long only if it is upgraded. That is said even where no bar can be shown."""
        if stage == UPGRADING:
            self.output.tell(f"{UPGRADING}, after a backup. That is done once, and stopping it loses nothing.")
            self.output.tell(_AFTER_UPGRADING)
        self.on_progress(stage, done, total)

    def moment(self, at: datetime) -> str:
        return f"{at.astimezone(self.session.desk.zone):%Y-%m-%d %H:%M}"

    def confirm(self, deed: str, action: "Callable[[Session], object] | None" = None) -> None:
        """Returns only if the person agrees. `deed` completes "This will …".

        `action` is tried first, so that nobody is asked about what would be refused.
        """
        from editdesk.desk.core.rehearsal import rehearse

        if self.agreed:
            return
        if action:
            rehearse(self.session, action)
        if not self.can_ask:
            raise Refused(f"This would {deed}; there is no terminal to ask on, so add --yes to go ahead.")
        self.output.tell(f"This will {deed}. Go ahead? [y/N]", end=" ")
        if (reply := sys.stdin.readline().strip().lower()) not in ("y", "yes"):
            # Not by the key's place, as in the screens: y would be the first letter of the Russian for no.
            hint = "" if reply.isascii() else " To go ahead, answer y in Latin letters."
            raise Cancelled(f"Nothing was changed.{hint}")

    def close(self) -> None:
        self.output.progress.stop()
        if "session" in vars(self):
            self.session.close()
