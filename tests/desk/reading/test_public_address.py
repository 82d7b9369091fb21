from editdesk.desk.workflow import edit
from editdesk.model.settings import Site
from tests.cli.running import answer, run
from tests.desk.site.steps import revised


def address(desk, *words, who="admin"):
    return answer(desk, "show", *words, who=who)["public_address"]


def test_show_gives_the_page_of_a_public_record_and_of_its_earlier_version(desk):
    desk.configure(site=Site(url="https://library.example/works/"))
    record_id = desk.live()
    page = f"https://library.example/works/records/{record_id}"
    revised(desk, record_id, volume="2")
    edit.revise(desk.admin, record_id)
    assert address(desk, record_id, who="guest") == address(desk, record_id, "--pending") == page
    assert address(desk, record_id, "--version", "1") == f"{page}/versions/1"
    assert page in run(desk, "show", record_id).out


def test_only_what_guests_can_open_has_one(desk):
    assert address(desk, desk.live(embargo_until="2031-01-01")).startswith("http://127.0.0.1:8080/records/")
    assert address(desk, desk.submitted("Peat")) is None
    assert address(desk, desk.live("Owls", by="admin", visibility="restricted")) is None
