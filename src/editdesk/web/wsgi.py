"""The site for another WSGI server: `editdesk.web.wsgi:application`. EDITDESK_DESK names the desk."""

import atexit
import logging
import os
from collections.abc import Iterable
from threading import Lock
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from editdesk.desk.admin.open_desk import open_session
from editdesk.desk.core.desk_folder import desk_folder
from editdesk.model.errors import DeskError
from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk

_log = logging.getLogger(__name__)


class Site:
    """Each process opens the desk at its first request, since connections and threads do not survive a fork."""

    def __init__(self) -> None:
        self._of_process: dict[int, WSGIApplication] = {}
        self._lock = Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        try:
            app = self._of_process.get(os.getpid()) or self._open()
        except DeskError as fault:
            _log.error("The desk cannot be opened: %s", fault)
            headers = [("Content-Type", "text/plain; charset=utf-8"), ("Cache-Control", "no-store")]
            start_response("503 Service Unavailable", headers)
            return [b"The catalogue cannot be opened just now; try again later.\n"]
        return app(environ, start_response)

    def _open(self) -> WSGIApplication:
        with self._lock:
            if (process := os.getpid()) not in self._of_process:
                session = open_session(desk_folder(), guest=True)
                session.spare_memory()
                if not session.settings.site.url:
                    _log.warning("desk.toml has no url under [site], so the site's links lead to the wrong address.")
                served = ServedDesk(session)
                self._of_process[process] = create_app(served)
                atexit.register(lambda: served.close() if os.getpid() == process else None)
            return self._of_process[process]


application = Site()
