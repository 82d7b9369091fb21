"""Serving the site with waitress, so that slow readers hold no thread and nobody's address is known."""

import errno
import logging
import socket
import time
from contextlib import suppress
from threading import Event
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import create_server

from editdesk.desk.core.session import Session
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.site.addresses import listening_address
from editdesk.model.text import shortened
from editdesk.web.app import MOST_BODY_BYTES, create_app
from editdesk.web.served_desk import ServedDesk

THREADS = 4
MOST_CONNECTIONS = 400
"""Each may hold a file open as well, and a process commonly has 1,024 descriptors."""
MOST_HEADER_BYTES = 32 * 1024
IDLE_SECONDS = 60.0
_BYTES_IN_MEMORY = 128 * 1024
"""Of one reply that is waiting for its reader. A longer one waits in a temporary file."""
_SECONDS_TO_FINISH = 3.0


class _Channel(HTTPChannel):  # type: ignore[misc]
    def __init__(self, server: Any, sock: socket.socket, addr: Any, adj: Any, map: Any = None) -> None:
        super().__init__(server, sock, ("", 0), adj, map)  # waitress would name the visitor in its errors

    def service(self) -> None:
        """Of requests sent without waiting for replies, only the first is answered, and the client asks again.

        For the others a thread would wait until the reader had taken the first reply.
        """
        with self.requests_lock:
            if self.requests[1:]:
                self.requests[0].headers["CONNECTION"] = "close"
                del self.requests[1:]
        super().service()


class SiteServer:
    """It listens once it is made, and answers while `run` runs."""

    def __init__(self, session: Session, host: str, port: int) -> None:
        listener = _listen(host, port)
        bound, port = listener.getsockname()[:2]
        self.address = listening_address(host, port)
        self.on_every_address = bound in ("0.0.0.0", "::")
        self.served = ServedDesk(session, self.address)
        self._stopping = Event()
        self._sockets: dict[int, Any] = {}
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of every request that waits its turn
        try:
            self.served.refresh()
            self._server = create_server(
                create_app(self.served),
                self._sockets,
                sockets=[listener],
                threads=THREADS,
                connection_limit=MOST_CONNECTIONS,
                max_request_header_size=MOST_HEADER_BYTES,
                max_request_body_size=MOST_BODY_BYTES,
                inbuf_overflow=MOST_HEADER_BYTES,
                outbuf_overflow=_BYTES_IN_MEMORY,
                log_socket_errors=False,
                ident="editdesk",
            )
        except BaseException:
            listener.close()
            self.served.close()
            raise
        self._server.channel_class = _Channel

    def run(self) -> None:
        """Until `stop`. Replies under way then have a few seconds to finish."""
        try:
            while not self._stopping.is_set():
                self._turn(1.0)
            self._server.accepting = False
            end = time.monotonic() + _SECONDS_TO_FINISH
            while time.monotonic() < end and any(one.requests or one.writable() for one in self._channels()):
                self._turn(0.05)
        finally:
            self._server.task_dispatcher.shutdown()
            for channel in self._channels():
                channel.handle_close()
            self._server.close()
            self.served.close()

    def stop(self) -> None:
        """From another thread, or a signal's handler."""
        if not self._stopping.is_set():
            self._stopping.set()
            with suppress(OSError):  # it has seen that already, and closed
                self._server.pull_trigger()

    def _turn(self, seconds: float) -> None:
        wasyncore.loop(seconds, use_poll=True, map=self._sockets, count=1)
        # waitress closes an idle connection only once it can write to it, so never one whose reader has stalled.
        idle_since = time.time() - IDLE_SECONDS
        for channel in self._channels():
            if channel.last_activity < idle_since and not channel.requests:
                channel.handle_close()

    def _channels(self) -> list[Any]:
        return list(self._server.active_channels.values())


def _listen(host: str, port: int) -> socket.socket:
    advice = "give --host a name or address of this machine, such as 127.0.0.1"
    try:
        family, *_, place = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    except (OSError, ValueError):
        raise BadInput(f'There is no host "{shortened(host)}"; {advice}.') from None
    try:
        return socket.create_server(place, family=family, dualstack_ipv6=place[0] == "::")
    except ValueError:
        raise BadInput(f"This machine has no IPv6; {advice}.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Unavailable(f"Port {port} of {host} is taken; stop what uses it, or give another --port.") from None
        if error.errno == errno.EACCES:
            raise BadInput(f"This account may not listen on port {port}; give a --port above 1023.") from None
        raise BadInput(f"This machine cannot listen on {host}; {advice}.") from None
