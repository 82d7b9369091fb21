from datetime import timedelta

from editdesk.desk.audit import run
from editdesk.desk.site.downloads import DownloadTally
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


def test_downloads_have_a_tab_whose_records_open(desk, drive, looks_as_before):
    tally, today = DownloadTally(), desk.guest.now().date()
    for place, title in enumerate(("Alder carr", "Birch wood"), 1):
        record_id = desk.live(title)
        for number in range(90 * place):
            tally.add(record_id, today - timedelta(days=number * number % 97))
    tally.store(desk.opened)
    coordinator = drive(desk.coordinator).menu("Report").press("]")
    looks_as_before(coordinator, "downloads")
    coordinator.press("enter").sees("Birch wood", "Public address").does_not_see("Alder carr")
