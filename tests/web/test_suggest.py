import lxml.html
import pytest

from editdesk.desk.reading import listing
from editdesk.model.settings import Site
from tests.web.visiting import read, text_of, visitor


@pytest.fixture
def site(desk):
    desk.configure(site=Site(suggestions=True), suggestions_per_hour=2)
    return visitor(desk)


def suggested(desk):
    return listing.queue(desk.admin, "from:suggestion")


def test_it_is_off_until_the_desk_turns_it_on(desk):
    site = visitor(desk)
    assert site.get("/suggest").text == site.post("/suggest", data={"title": "Peat"}).text == site.get("/none").text
    assert (site.get("/suggest").status_code, suggested(desk), "/suggest" in site.get("/").text) == (404, [], False)


def test_a_suggestion_joins_the_queue_and_not_the_site(desk, site):
    typed = dict(read(site, "/suggest").forms[0].fields) | {"title": "Peat", "description": "One\r\ntwo"}
    reply = site.post("/suggest", data=typed, follow_redirects=True)
    assert "Thank you" in reply.text
    (record,) = suggested(desk)
    assert (record.title, record.values["description"]) == ("Peat", "One\ntwo")
    assert site.get(f"/records/{record.id}").status_code == 404


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"description": "No title"}, "needs a title"),
        ({"title": "Peat", "description": "x" * 4001}, "4,000 characters"),
        ({"title": "Peat", "description": "x", "visibility": "restricted"}, "cannot set visibility"),
    ],
)
def test_a_bad_one_says_why_and_keeps_what_was_typed(desk, site, typed, cause):
    reply = site.post("/suggest", data=typed)
    page = lxml.html.fromstring(reply.text)
    assert (reply.status_code, suggested(desk)) == (400, []) and cause in text_of(page)
    assert page.forms[0].fields["description"] == typed["description"]


def test_one_too_many_must_wait(desk, site):
    assert [site.post("/suggest", data={"title": "Peat"}).status_code for _ in range(3)] == [303, 303, 429]
    desk.clock.advance(hours=2)
    assert site.post("/suggest", data={"title": "Peat"}).status_code == 303


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:8080"}, 303),
        ({"Origin": "https://proxied.example", "Sec-Fetch-Site": "same-origin"}, 303),
    ],
)
def test_only_the_sites_own_form_can_send_one(desk, site, headers, status):
    assert site.post("/suggest", data={"title": "Peat"}, headers=headers).status_code == status
    assert len(suggested(desk)) == (status == 303)
