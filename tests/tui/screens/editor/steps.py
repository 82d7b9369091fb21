"""Steps that the editor's tests share."""

from editdesk.desk.reading import records
from editdesk.model.declarations import declared_fields


def jump(person, label):
    return person.press("ctrl+o").paste(label).press("enter")


def opened(drive, session, record_id, *size):
    person = drive(session, *size)
    return person.start(lambda: person.app.open("editor", record_id, None))


def saved(desk, record_id):
    return records.show(desk.admin, record_id, pending=True).values


def declare(desk, settings=None, **tables):
    """Each keyword is a field's table in desk.toml."""
    desk.configure(fields=declared_fields(tables), **(settings or {}))
