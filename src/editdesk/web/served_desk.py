"""The desk behind the site."""

from flask import current_app

from editdesk.desk.core.session import Session
from editdesk.model.site.addresses import Addresses

EXTENSION = "editdesk"


class ServedDesk:
    def __init__(self, session: Session) -> None:
        self._session = session.as_guest()

    def session(self) -> Session:
        return self._session


def guest() -> Session:
    """The session for this request."""
    served: ServedDesk = current_app.extensions[EXTENSION]
    return served.session()


def addresses() -> Addresses:
    return guest().settings.site.addresses
