import os
from contextlib import closing
from threading import Event

import pytest
from werkzeug.test import Client

from editdesk.model.errors import Unavailable
from editdesk.model.settings import Site
from editdesk.web import served_desk, wsgi
from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk
from tests.web.visiting import eventually, visitor


def test_a_field_that_becomes_staff_only_is_gone_from_the_next_request_and_the_datestamp_moves(desk):
    desk.declare("[fields.remark]\n")
    page, site = "/oai?verb=ListRecords&metadataPrefix=marc21", visitor(desk)
    desk.live(remark="Overspent")
    assert "Overspent" in site.get(page).text
    desk.clock.advance(days=1)
    desk.declare("[fields.remark]\nstaff_only = true\n")
    assert "Overspent" not in site.get(page).text
    eventually(lambda: "2030-03-05" in site.get("/sitemap.xml").text)


@pytest.mark.parametrize("spoil", [lambda path: path.write_text("staff_only = [secret"), lambda path: path.unlink()])
def test_faulty_settings_close_the_site_until_they_are_mended(desk, spoil, caplog):
    site, path = visitor(desk), desk.folder / "desk.toml"
    sound = path.read_bytes()
    assert site.get("/robots.txt").status_code == 200
    spoil(path)
    replies = [site.get(address) for address in ("/robots.txt", "/feed.atom")]
    assert [(reply.status_code, "desk.toml" in reply.text) for reply in replies] == [(503, False)] * 2
    assert caplog.text.count("The site is closed") == 1
    path.write_bytes(sound)
    assert site.get("/robots.txt").status_code == 200


def test_the_listening_address_serves_only_while_the_settings_give_none(desk):
    site = create_app(ServedDesk(desk.guest, "http://127.0.0.1:9999")).test_client()
    assert "http://127.0.0.1:9999/sitemap.xml" in site.get("/robots.txt").text
    desk.configure(site=Site(url="https://library.example"))
    assert "https://library.example/sitemap.xml" in site.get("/robots.txt").text


def test_the_site_answers_while_the_datestamps_cannot_be_moved_and_tries_again(desk, monkeypatch):
    tries, released = [], Event()

    def follow(desk, on_progress):
        tries.append(desk)
        if len(tries) == 1:
            raise Unavailable("The disk is read-only.")
        released.wait()

    monkeypatch.setattr(served_desk, "follow_settings", follow)
    with closing(ServedDesk(desk.guest)) as served:
        site = create_app(served).test_client()
        try:
            assert site.get("/feed.atom").status_code == 200
            eventually(lambda: len(tries) == 2)
            assert site.get("/feed.atom").status_code == 200
        finally:
            released.set()


def test_the_wsgi_entry_opens_the_named_desk_anew_in_each_process(desk, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(wsgi.atexit, "register", opened.append)
    site = Client(wsgi.Site())
    monkeypatch.setenv("EDITDESK_DESK", str(tmp_path / "nowhere"))
    assert site.get("/robots.txt").status_code == 503
    monkeypatch.setenv("EDITDESK_DESK", str(desk.folder))
    assert ([site.get("/robots.txt").status_code for _ in range(2)], len(opened)) == ([200, 200], 1)
    monkeypatch.setattr(os, "getpid", lambda: -1)
    assert (site.get("/robots.txt").status_code, len(opened)) == (200, 2)
