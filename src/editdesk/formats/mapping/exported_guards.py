"""What guards a file in a repository that guards only files, and not their records."""

from datetime import UTC, date, datetime, timedelta

from editdesk.model.files.details import CLOSED, INSTITUTION, OPEN, Guard
from editdesk.model.metadata.fields import Values


def day_surely_past() -> date:
    """An embargo that ended by this day has ended in every time zone, and EPrints' nightly job has had its turn."""
    return (datetime.now(UTC) - timedelta(days=2)).date()


def visibility_of(values: Values) -> str:
    return "restricted" if values.get("confidential") else str(values.get("visibility", "public"))


def guard_with_record(own: Guard, values: Values) -> Guard:
    """The stricter of a file's own guard and its record's."""
    embargo = values.get("embargo_until")
    guard = Guard({"public": OPEN, "institution": INSTITUTION}.get(visibility_of(values), CLOSED))
    for other in (Guard(CLOSED, embargo) if embargo else Guard(), own):
        guard = guard.tightened_by(other, day_surely_past())
    return guard
