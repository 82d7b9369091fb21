"""Visiting a test's desk without a server."""

from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk


def visitor(desk):
    return create_app(ServedDesk(desk.guest)).test_client()
