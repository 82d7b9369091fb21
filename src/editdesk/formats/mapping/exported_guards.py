"""What guards a file in a repository that guards only files, and not their records."""

from datetime import date, timedelta

from editdesk.model.files.details import Guard, guard_with_record
from editdesk.model.results.exchange import Outgoing


def day_surely_past(today: date) -> date:
    """An embargo that ended by this day has ended in every time zone, and EPrints' nightly job has had its turn."""
    return today - timedelta(days=2)


def exported_guard(own: Guard, record: Outgoing) -> Guard:
    return guard_with_record(own, record.values, day_surely_past(record.today))
