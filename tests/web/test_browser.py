"""The site in Chromium. With PICTURES=FOLDER, each page is saved there at each width."""

import os
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.server.helpers import FULL
from tests.support import carried
from tests.web.visiting import browsing, needs_browser

pytestmark = needs_browser
SCREENS = {"phone": (360, 740, "light"), "desktop": (1280, 800, "light"), "dark": (1280, 800, "dark")}
RICHEST = ("search", "tree", "record", "suggest")
"""Axe is slow. Unless the run is a full one, it reads every page on the desktop, and these on the other screens."""


def test_a_reader_without_javascript_searches_narrows_and_downloads(desk, ids):
    with browsing(desk, java_script_enabled=False) as page:
        page.goto("/")
        page.get_by_role("searchbox").fill("soil")
        page.keyboard.press("Enter")
        expect(page.get_by_role("heading", level=1)).to_have_text("23 records")
        page.get_by_role("navigation", name="Narrow the search").get_by_role("link", name="2019").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("1 record")
        page.get_by_role("link", name="Soil carbon under hedgerows").click()
        with page.expect_download() as started:
            page.get_by_role("link", name="accepted.txt").click(modifiers=["Alt"])
        assert started.value.suggested_filename == "accepted.txt"
        assert started.value.path().read_text() == "The text of accepted.txt"

        page.get_by_role("link", name="Suggest a work").click()
        page.get_by_label("Title").fill("Drains of the fens")
        page.get_by_role("button", name="Send").click()
        expect(page.get_by_role("status")).to_contain_text("Thank you")


@pytest.mark.parametrize("screen", SCREENS)
def test_every_page_is_accessible_fits_the_screen_and_loads_only_from_the_site(desk, ids, screen):
    article = f"/records/{ids['article']}"
    paths = {
        "home": "/",
        "search": "/search?q=soil",
        "narrowed": "/search?q=&type=book",
        "no-match": "/search?q=zzz",
        "bad-query": "/search?q=year:x",
        "browse": "/browse",
        "years": "/browse/year",
        "types": "/browse/type",
        "creators": "/browse/creator?start=A",
        "tree": "/browse/subject",
        "term": "/browse/subject?value=Science",
        "record": article,
        "version": f"{article}/versions/1",
        "suggest": "/suggest",
        "not-found": "/nothing",
        **{name: f"/records/{ids[name]}" for name in ("arabic", "embargoed", "deleted", "part")},
    }
    width, height, scheme = SCREENS[screen]
    with browsing(desk, viewport={"width": width, "height": height}, color_scheme=scheme) as page:
        asked, complaints = [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("console", lambda message: "Content Security" in message.text and complaints.append(message.text))
        for name, path in paths.items():
            page.goto(path)
            assert not complaints, name
            if folder := os.environ.get("PICTURES"):
                page.screenshot(path=Path(folder, f"{screen}-{name}.png"), full_page=True)
            assert page.evaluate("document.documentElement.scrollWidth") <= width, name
            if FULL or screen == "desktop" or name in RICHEST:
                checked = Axe().run(page, options={"preload": False})
                assert not checked.violations_count, f"{name}: {checked.generate_report()}"
        assert {url.split("/")[2] for url in asked} == {page.url.split("/")[2]}


def test_right_to_left_text_runs_from_the_right(desk, ids):
    with browsing(desk) as page:
        for name, direction in (("arabic", "rtl"), ("article", "ltr")):
            page.goto(f"/records/{ids[name]}")
            for part in ("h1", ".creators", ".prose", ".citation"):
                expect(page.locator(part).first).to_have_css("direction", direction)


def test_a_deposited_page_is_saved_and_not_run(desk):
    script = "<script>localStorage.setItem('ran', 'yes')</script>"
    pages = {"a.html": f"<!doctype html>{script}", "a.svg": f'<svg xmlns="http://www.w3.org/2000/svg">{script}</svg>'}
    record_id = desk.live(f"</script>{script}", files=[carried(*one) for one in pages.items()])
    with browsing(desk) as page:
        page.goto(f"/records/{record_id}")
        for name, content in pages.items():
            with page.expect_download() as started:
                page.get_by_role("link", name=name).click()
            assert started.value.path().read_text() == content
        assert page.evaluate("localStorage.getItem('ran')") is None
