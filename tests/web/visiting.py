"""Visiting a test's desk, with or without a server."""

import time
from contextlib import contextmanager
from threading import Thread

from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk
from editdesk.web.server import SiteServer


def visitor(desk):
    return create_app(ServedDesk(desk.guest)).test_client()


@contextmanager
def serving(desk):
    """Gives the address, on loopback. The desk keeps its clock, and changes to its settings are followed."""
    server = SiteServer(desk.guest, "127.0.0.1", 0)
    thread = Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield server.address
    finally:
        server.stop()
        thread.join()


def eventually(is_so):
    """Wait for what the site does beside its requests."""
    end = time.monotonic() + 60
    while not is_so():
        assert time.monotonic() < end
        time.sleep(0.02)
