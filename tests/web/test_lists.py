"""The home page, searching and browsing."""

from urllib.parse import urlencode

import pytest

from editdesk.desk.reading import listing
from editdesk.desk.site import browsing, result_pages
from editdesk.model.settings import Site
from editdesk.model.site.facets import Facet
from tests.web.visiting import crawl, follow, read, text_of, visitor


def titles(page):
    return [text_of(link) for link in page.xpath("//ol[@class='entries']//a")]


def values(page):
    return [text_of(item) for item in page.xpath("//ul[contains(@class, 'values')]/li")]


def test_an_empty_desk_has_a_site_without_a_broken_link(desk):
    assert "Nothing has been published" in text_of(read(visitor(desk), "/"))
    assert {reply.status_code for _, reply in crawl(visitor(desk))} == {200}


def test_the_home_page_has_the_newest_records(site):
    page = read(site, "/")
    assert (len(titles(page)), titles(page)[1]) == (10, "Cores from forty farms")
    assert text_of(page.find(".//h1")) == "Search 25 records"


def test_a_search_is_paged_in_both_directions(site):
    first = read(site, "/search?q=soil")
    second = follow(site, first, "Next page")
    assert (len(titles(first)), len({*titles(first), *titles(second)})) == (20, 23)
    assert titles(follow(site, second, "Previous page")) == titles(first)
    assert not first.xpath("//a[@rel='prev']") and not second.xpath("//a[@rel='next']")


def test_facets_narrow_a_search_and_can_be_taken_off(site):
    page = read(site, "/search?q=soil")
    assert page.xpath("//nav[@id='narrow']/h2/text()") == ["Year", "Type", "Collection", "Subject"]
    theses = follow(site, page, "Thesis")
    of_a_year = follow(site, theses, "2001")
    assert (len(titles(theses)), len(titles(of_a_year))) == (7, 2)
    assert dict(of_a_year.forms[0].form_values()) == {"q": "soil", "year": "2001", "type": "thesis"}
    assert titles(follow(site, of_a_year, "Year: 2001 ×(remove)")) == titles(theses)


def test_the_tips_are_queries_that_work(site, ids):
    tips = read(site, "/search").xpath("//details//code/text()")
    assert len(tips) > 5 and all(titles(read(site, f"/search?{urlencode({'q': tip})}")) for tip in tips)
    assert titles(read(site, f"/search?q=parent:{ids['article']}")) == ["Cores from forty farms"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"q": "year:soon"}, "is not a date"),
        ({"q": "x" * 1001}, "1,000 characters"),
        ({"q": "a " * 101}, "100 words"),
        ({"q": "soil", "after": "nowhere"}, "start again"),
    ],
)
def test_a_bad_search_says_why_and_keeps_what_was_typed(desk, arguments, cause):
    page = read(visitor(desk), f"/search?{urlencode(arguments)}", 400)
    assert cause in text_of(page) and page.forms[0].fields["q"] == arguments["q"]


def test_plain_links_reach_every_record_by_year_and_by_type(desk, site):
    public = {f"/records/{record.id}" for record in listing.search(desk.guest)}
    for start in ("/browse/year", "/browse/type"):
        pages = crawl(
            site, [start], lambda path, start=start: path.startswith((start, "/records/")) and path.count("/") == 2
        )
        assert {path for path, _ in pages if path.startswith("/records/")} == public


def test_no_link_is_broken(site):
    found = dict(crawl(site, follows=lambda path: "/export/" not in path and path.count("&") < 2))
    assert len(found) > 80 and [path for path, reply in found.items() if reply.status_code != 200] == []


def test_a_tree_shows_the_terms_that_lead_to_records(site):
    top = read(site, "/browse/subject")
    assert values(top) == ["History 7", "Science and narrower terms"]
    science = follow(site, top, "Science")
    assert (values(science), len(titles(science))) == (["Ecology and narrower terms", "Geology 7"], 16)
    peatlands = follow(site, follow(site, science, "Ecology"), "Peatlands")
    assert text_of(peatlands.find_class("trail")[0]) == "Browse By subject Science Ecology"
    assert len(values(follow(site, top, "Every subject in use, from A to Z"))) == 4


def test_a_long_list_of_creators_is_paged_and_has_letters(desk):
    desk.live(creators="; ".join(f"{letter}{number:02}, Ann" for letter in "ABC" for number in range(70)))
    site = visitor(desk)
    first = read(site, "/browse/creator")
    assert len(values(first)) == browsing.VALUES_ON_A_PAGE
    assert len({*values(first), *values(follow(site, first, "Next page"))}) == 210
    assert values(follow(site, first, "C"))[0] == "C00, Ann 1"
    assert "180 more creators" in text_of(follow(site, follow(site, first, "B07, Ann"), "Soil carbon under hedgerows"))


def test_every_link_keeps_to_the_path_of_the_sites_url(desk, ids):
    desk.configure(site=Site(url="https://marsh.example/research/", suggestions=True))
    site = visitor(desk)
    for path in ("/", "/search?q=soil", "/suggest", f"/records/{ids['article']}", *(f"/browse/{one}" for one in Facet)):
        links = read(site, path).xpath("//@href | //@action")
        assert [link for link in links if link.startswith("/") and not link.startswith("/research/")] == []
        assert site.get(f"/research{path}").text == site.get(path).text
    assert read(site, "/research").xpath("//link[@rel='canonical']/@href") == ["https://marsh.example/research/"]


def test_years_are_offered_latest_first(site):
    years = read(site, "/search").xpath("//nav[@id='narrow']/ul[1]//a/text()")
    assert years == ["2020", "2019", "2004", "2003", "2002", "2001", "2000", "Undated"]


def test_a_search_that_finds_nothing_says_what_may_be_wrong(desk):
    assert "did you mean title:?" in text_of(read(visitor(desk), "/search?q=titel:soil"))


def test_a_heading_counts_all_its_pages(site, monkeypatch):
    monkeypatch.setattr(result_pages, "PAGE_SIZE", 3)
    counts = {"type?value=report": 8, "subject?value=Geology": 7, "subject?value=Ecology": 9, "subject?value=p": 8}
    for ending, number in counts.items():
        first = read(site, f"/browse/{ending}")
        for page in (first, follow(site, first, "Next page")):
            assert f"{number} records, the latest" in text_of(page), ending
