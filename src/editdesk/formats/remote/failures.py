"""The failures of a request that may pass, so that it is worth making again."""

from editdesk.model.errors import Unavailable


class Dropped(Unavailable):
    """The reply did not come whole, or said that the server is busy."""


class Unreachable(Dropped):
    """The server takes no request at all for now, so another kind of request would fare no better."""
