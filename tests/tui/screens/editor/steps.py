"""Steps that the editor's tests share."""

from editdesk.desk.reading import records


def jump(person, label):
    return person.press("ctrl+o").paste(label).press("enter")


def opened(drive, session, record_id, *size):
    person = drive(session, *size)
    return person.start(lambda: person.app.open("editor", record_id, None))


def saved(desk, record_id):
    return records.show(desk.admin, record_id, pending=True).values
