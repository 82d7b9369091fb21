"""The errors. Each message is one plain sentence that names the cause and what to do."""


class DeskError(Exception):
    """The base of every error that editdesk raises on purpose."""


class BadInput(DeskError):
    """A value, file or setting cannot be understood."""


class TooCostly(BadInput):
    """A query of the public site would take more than its share of the server."""


class NotFound(DeskError):
    """The thing does not exist, or this person may not see it: the two are never told apart."""


class Refused(DeskError):
    """The rules do not let this person do this now."""


class StaleSave(Refused):
    """The copy changed, or changed hands, after the writer opened it. Their text has been kept."""


class DuplicateFound(Refused):
    """A commit was stopped by a certain duplicate."""

    def __init__(self, message: str, record_ids: list[str]) -> None:
        super().__init__(message)
        self.record_ids = record_ids


class Unavailable(DeskError):
    """The database, the disk or a remote service failed. A retry may work; long work says how far it got."""


class OutcomeUnknown(Unavailable):
    """The failure came as a change was being stored. It may be there, so a retry could make it twice."""


class Cancelled(DeskError):
    """Long work was stopped by whoever started it."""
