from contextlib import closing
from threading import Event

import pytest

from editdesk.desk.duplicates.merge import merge
from editdesk.desk.duplicates.unmerge import unmerge
from editdesk.desk.reading.report import report
from editdesk.desk.site import downloads
from editdesk.model.errors import Unavailable
from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk
from tests.cli.running import answer, run
from tests.desk.site.steps import revised
from tests.support import carried
from tests.web.visiting import eventually

BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"


@pytest.fixture
def served(desk):
    with closing(ServedDesk(desk.guest)) as served:
        yield served


def download(served, record_id, method="GET", **headers):
    client, sent = create_app(served).test_client(), {"User-Agent": BROWSER} | headers
    return client.open(f"/records/{record_id}/files/paper.pdf", method=method, headers=sent, buffered=True)


def most(session):
    return [(one.record_id, one.downloads) for one in report(session).downloads.most]


def test_only_a_readers_first_request_for_a_file_counts(desk, served):
    record_id = desk.live(files=[carried()])
    tag = download(served, record_id).headers["ETag"]
    download(served, record_id, Range="bytes=0-3")
    download(served, record_id, "HEAD")
    for name, value in [
        *(("Range", "bytes=4-"), ("Range", "bytes=999-"), ("If-None-Match", tag)),
        *(("User-Agent", agent) for agent in ("", "curl/8.0", "Mozilla/5.0 (compatible; GPTBot/1.1)", "Googlebot/2.1")),
    ]:
        download(served, record_id, **{name: value})
    served.close()
    assert most(desk.admin) == [(record_id, 2)]


def test_the_report_gives_totals_days_and_records(desk, served):
    alder, birch = (desk.live(title, files=[carried()]) for title in ("Alder carr", "Birch wood"))
    download(served, alder)
    desk.clock.advance(weeks=20)
    for record_id in (birch, alder, birch):
        download(served, record_id)
    eventually(lambda: report(desk.admin).downloads.total == 4)
    found = answer(desk, "report")["downloads"]
    assert (found["total"], found["recent"], found["daily"][-1]) == (4, 3, {"day": "2030-07-22", "downloads": 3})
    assert [tuple(one.values()) for one in found["most"]] == [(birch, "Birch wood", 2), (alder, "Alder carr", 1)]
    assert "3 in 12 weeks, 4 in all" in run(desk, "report").out


def test_the_report_counts_each_year(desk, served):
    record_id = desk.live(files=[carried()])
    download(served, record_id)
    desk.clock.advance(weeks=104)
    download(served, record_id)
    download(served, record_id)
    served.close()
    yearly = answer(desk, "report")["downloads"]["yearly"]
    assert yearly == [{"year": 2030, "downloads": 1}, {"year": 2032, "downloads": 2}]
    assert "2 in 2032, 1 in 2030" in run(desk, "report").out


def test_counts_follow_merges_and_are_hidden_with_their_record(desk, served):
    first, second, third = (desk.live(files=[carried()]) for _ in range(3))
    for record_id in (first, second, third):
        download(served, record_id)
    served.close()
    merge(desk.admin, first, second)
    merge(desk.admin, second, third)
    assert most(desk.coordinator) == [(third, 3)]
    unmerge(desk.admin, second)
    revised(desk, second, visibility="restricted")
    assert most(desk.admin) == [(second, 2), (third, 1)]
    assert (most(desk.coordinator), report(desk.coordinator).downloads.total) == ([(third, 1)], 1)


def test_a_download_does_not_wait_for_an_editor(desk, served):
    record_id = desk.live(files=[carried()])
    with desk.admin.writing():
        assert download(served, record_id).status_code == 200
    eventually(lambda: most(desk.admin) == [(record_id, 1)])


def test_counts_are_kept_while_the_database_is_away(desk, served, monkeypatch):
    record_id, failed = desk.live(files=[carried()]), Event()

    def away(db, counts):
        monkeypatch.undo()
        failed.set()
        raise Unavailable("The database is away.")

    monkeypatch.setattr(downloads, "add_downloads", away)
    download(served, record_id)
    eventually(lambda: failed.is_set() and most(desk.admin) == [(record_id, 1)])
