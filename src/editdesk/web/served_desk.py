"""The desk behind the site."""

import logging

from flask import current_app, g
from werkzeug.exceptions import ServiceUnavailable

from editdesk.desk.admin.followed_desk import FollowedDesk
from editdesk.desk.core.session import Session
from editdesk.desk.site.downloads import DownloadTally
from editdesk.desk.site.stamping import follow_settings
from editdesk.model.errors import Cancelled, DeskError, Unavailable
from editdesk.model.site.addresses import Addresses
from editdesk.web.chore import Chore

EXTENSION = "editdesk"
_SECONDS_FOR_STAMPS = 1.0
"""How long the request that finds new settings waits for the datestamps to follow. A small desk needs no more."""
_SECONDS_TO_GATHER = 0.5
_log = logging.getLogger(__name__)


class ServedDesk:
    def __init__(self, session: Session, default_url: str = "") -> None:
        self._followed = FollowedDesk(session.desk, default_url)
        self._stamping = Chore("Moving the datestamps after a change of settings", self._follow_settings)
        self._downloads = DownloadTally()
        self._counting = Chore("Storing the counts of downloads", self._store_downloads, delay=_SECONDS_TO_GATHER)
        self._fault = ""

    def session(self) -> Session:
        """A guest's session, with the last settings that could be read."""
        return Session(self._followed.last_sound, None)

    def refresh(self) -> None:
        """Take up any change to desk.toml. Old settings may show what is now hidden, so a faulty file is an error."""
        try:
            changed = self._followed.refresh()
        except DeskError as fault:
            if str(fault) != self._fault:
                self._fault = str(fault)
                _log.error("The site is closed until this is mended: %s", fault)
            raise Unavailable("The catalogue's settings cannot be read just now; try again later.") from None
        self._fault = ""
        if changed:
            self._stamping.ask()
            self._stamping.wait(_SECONDS_FOR_STAMPS)

    def count_download(self, record_id: str) -> None:
        self._downloads.add(record_id, self.session().now().date())
        self._counting.ask()

    def close(self) -> None:
        self._stamping.stop()
        self._counting.stop()
        try:
            self._store_downloads()
        except DeskError as failure:
            _log.warning("The last counts of downloads are lost: %s", failure)
        self._followed.close()

    def _store_downloads(self) -> None:
        self._downloads.store(self._followed.last_sound)

    def _follow_settings(self) -> None:
        desk = self._followed.last_sound

        def check(stage: str, done: int, total: int | None) -> None:
            if self._stamping.stopping.is_set():
                raise Cancelled("The site is stopping.")

        follow_settings(desk, check)


def served_desk() -> ServedDesk:
    served: ServedDesk = current_app.extensions[EXTENSION]
    return served


def begin_request() -> None:
    try:
        served_desk().refresh()
    except Unavailable as fault:
        raise ServiceUnavailable(str(fault)) from None


def guest() -> Session:
    """The session for this request."""
    session: Session = g.setdefault("guest", served_desk().session())
    return session


def addresses() -> Addresses:
    return guest().settings.site.addresses
