"""Visiting a test's desk, with or without a server."""

import os
import shutil
import time
from contextlib import contextmanager
from threading import Thread

import lxml.html
import pytest
from playwright.sync_api import sync_playwright

from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk
from editdesk.web.server import SiteServer

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_browser = pytest.mark.skipif(
    not CHROMIUM and os.environ.get("EDITDESK_TEST_BROWSER") != "required",
    reason="there is no browser: install chromium to try the site in one",
)


def visitor(desk):
    return create_app(ServedDesk(desk.guest)).test_client()


def read(site, path, status=200):
    reply = site.get(path)
    assert (reply.status_code, reply.mimetype) == (status, "text/html"), path
    return lxml.html.fromstring(reply.text)


def text_of(element):
    return " ".join(element.text_content().split())


def follow(site, page, words):
    """The page behind the first link that has these words."""
    return read(site, next(link.get("href") for link in page.iter("a") if text_of(link) == words))


def crawl(site, starts=("/",), follows=lambda path: True):
    """Each path that links within the site lead to, with its reply."""
    waiting, met = list(starts), set(starts)
    for path in waiting:
        reply = site.get(path, buffered=True)
        yield path, reply
        links = lxml.html.fromstring(reply.text).xpath("//@href") if reply.mimetype == "text/html" else []
        new = [link for link in dict.fromkeys(links) if link.startswith("/") and link not in met and follows(link)]
        waiting += new
        met.update(new)


@contextmanager
def serving(desk):
    """Gives the address, on loopback. The desk keeps its clock, and changes to its settings are followed."""
    server = SiteServer(desk.guest, "127.0.0.1", 0)
    thread = Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield server.address
    finally:
        server.stop()
        thread.join()


@contextmanager
def browsing(desk, **options):
    with serving(desk) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM or "chromium")
        yield browser.new_context(base_url=address, **options).new_page()
        browser.close()


def eventually(is_so):
    """Wait for what the site does beside its requests."""
    end = time.monotonic() + 60
    while not is_so():
        assert time.monotonic() < end
        time.sleep(0.02)
