import pytest

from editdesk.desk.duplicates.merge import merge
from editdesk.desk.duplicates.unmerge import unmerge
from editdesk.model.settings import Site
from tests.cli.running import answer
from tests.desk.site.steps import attach_and_commit
from tests.support import carried
from tests.web.visiting import visitor


def leads_to(desk, path):
    """What follows /records/, or else the status."""
    reply = visitor(desk).get(path, headers={"Host": "elsewhere.example"})
    if reply.status_code != 301:
        return reply.status_code
    assert reply.cache_control.no_store
    return reply.location.removeprefix(f"{desk.opened.settings.site.addresses.base}/records/")


@pytest.mark.parametrize("held", ["eprint:12", "https://eprints.example/id/eprint/12", "http://eprints.example/12/"])
def test_the_addresses_of_an_eprint(desk, held):
    record_id = desk.live(old_address=held, files=[carried("my paper.pdf")])
    desk.live("Peat", old_address="hdl:12/12; eprint:120")
    for path in ("/12", "/12/", "/00000012/", "/12/index.html", "/12/1/", "/id/eprint/12", "/id/eprint/12/"):
        assert leads_to(desk, path) == record_id, path
    for path in ("/12/1/my%20paper.pdf", "/id/eprint/12/03/my%20paper.pdf"):
        assert leads_to(desk, path) == f"{record_id}/files/my%20paper.pdf", path
    for path in (
        "/1",
        "/0",
        "/12//1/my%20paper.pdf",
        "/12/1/other.pdf",
        "/12/1.haspreviewThumbnailVersion/my%20paper.pdf",
        f"/{'1' * 99}",
    ):
        assert leads_to(desk, path) == 404, path


@pytest.mark.parametrize("prefix", ["20.500.1234", "123456789"])
def test_the_addresses_of_a_handle(desk, prefix):
    record_id = desk.live(old_address=f"https://dspace.example/xmlui/handle/{prefix}/8", files=[carried()])
    for path in (f"/handle/{prefix}/8", f"/handle/{prefix}/8/", f"/xmlui/handle/{prefix}/8?show=full"):
        assert leads_to(desk, path) == record_id, path
    for start in (f"/bitstream/handle/{prefix}/8", f"/jspui/bitstream/{prefix}/8/1", f"/handle/{prefix}/8"):
        assert leads_to(desk, f"{start}/paper.pdf?sequence=1") == f"{record_id}/files/paper.pdf", start
        assert leads_to(desk, f"{start}/paper.pdf;jsessionid=AB12") == f"{record_id}/files/paper.pdf", start
    for path in (f"/handle/{prefix}/80", "/handle/2077/8", "/8/", "/handle/-/-", "/handle/_/_", "/handle/a%00/8"):
        assert leads_to(desk, path) == 404, path


def test_what_is_in_no_list_answers_as_what_never_was(desk):
    def replies():
        found = map(visitor(desk).get, ("/1/", "/2/", "/3/", "/4/", "/5/1/data.txt"))
        return [(reply.status_code, list(reply.headers), reply.data) for reply in found]

    public = desk.live("Public", old_address="eprint:5")
    before = replies()
    desk.live("Embargoed", old_address="eprint:1", embargo_until="2030-06-01")
    desk.live("Restricted", by="admin", old_address="eprint:2", visibility="restricted")
    desk.submitted("Pending", old_address="eprint:3")
    answer(desk, "delete", desk.live("Deleted", old_address="eprint:4"), "--yes")
    attach_and_commit(desk, public, "data.txt", access="closed")
    assert (replies(), {status for status, *_ in before}) == (before, {404})


@pytest.mark.parametrize("pick", ["both", "survivor"])
def test_a_merged_records_address_leads_to_its_survivor_and_its_file_to_the_same_bytes(desk, pick):
    loser, survivor, last = (
        desk.live(old_address=f"eprint:{number}", files=[carried("a.txt", f"Of {number}")]) for number in (1, 2, 3)
    )
    merge(desk.admin, loser, survivor, {"old_address": pick})
    assert [leads_to(desk, f"/{n}/1/a.txt") for n in (1, 2)] == [
        f"{survivor}/files/a{end}.txt" for end in ("%20%282%29", "")
    ]
    merge(desk.admin, survivor, last, {"old_address": pick})
    assert leads_to(desk, "/1/") == last
    unmerge(desk.admin, survivor)
    unmerge(desk.admin, loser)
    assert leads_to(desk, "/1/") == loser


def test_a_merge_brings_no_hidden_address_to_light(desk):
    survivor = desk.live(old_address="eprint:1")
    merge(desk.admin, desk.submitted(old_address="eprint:2"), survivor, {"old_address": "survivor"})
    merge(desk.admin, desk.live(old_address="eprint:3"), survivor, {"old_address": "survivor"})
    assert [leads_to(desk, path) for path in ("/2/", "/3/")] == [404, survivor]
    answer(desk, "delete", survivor, "--yes")
    assert leads_to(desk, "/3/") == 404


def test_of_two_repositories_only_the_sites_own_is_chosen(desk):
    desk.live("Theirs", old_address="https://other.example/id/eprint/7")
    ours = desk.live("Ours", old_address="http://library.example/id/eprint/7")
    assert leads_to(desk, "/7/") == 404
    desk.configure(site=Site(url="https://www.library.example"))
    assert leads_to(desk, "/7/") == ours
