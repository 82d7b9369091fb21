from editdesk.desk.audit import run
from editdesk.desk.workflow import review
from tests.tui.sample import stock


def test_look(desk, drive, looks_as_before):
    review.claim(desk.editor, stock(desk))
    run.audit(desk.admin)
    desk.clock.advance(days=8)
    desk.submitted("Saltings and sea walls", by="instructor")
    coordinator = drive(desk.coordinator).menu("Report")
    looks_as_before(coordinator, "report")
    coordinator.menu("Force a release").press("y").does_not_see("Drainage")


def test_an_empty_desk_has_a_report_too(desk, drive):
    drive(desk.coordinator).menu("Report").sees("The queue is empty.", "Nobody is sitting on a record.")
