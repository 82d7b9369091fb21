import gzip
import itertools
import time
import zlib

import httpx
import pytest

from editdesk.formats.remote import client
from editdesk.formats.remote.client import Allowance, Network, fetch, seconds_to_wait
from editdesk.model.errors import BadInput, Unavailable
from tests.formats.remote.loopback import Answer, redirect, serving


def get(server, seconds=20):
    return fetch(httpx.URL(server.url()), server.network, "text/html", Allowance(seconds, megabytes=1))


def test_redirects_are_followed_with_their_cookies():
    first = Answer(status=303, headers={"Location": "/page", "Set-Cookie": "seen=1"})
    with serving({"/": first, "/page": Answer("here")}) as server:
        reply = get(server)
    assert (reply.body, reply.url.path, reply.media_type) == (b"here", "/page", "text/html")
    assert server.requests[1].headers["Cookie"] == "seen=1"


def test_a_host_that_is_not_allowed_gets_no_request_even_after_a_redirect():
    with (
        serving({"/": Answer("private")}) as other,
        serving({"/": redirect(other.url())}) as server,
        pytest.raises(BadInput, match="private or local"),
    ):
        get(server)
    assert (len(server.requests), other.requests) == (1, [])


def test_the_connection_goes_to_the_checked_address_under_the_given_name(monkeypatch):
    monkeypatch.setattr(client, "checked_addresses", lambda *_: ["127.0.0.1"])
    with serving({"/": Answer("here")}) as server:
        host = f"library.invalid:{server.server_port}"
        assert fetch(httpx.URL(f"http://{host}/"), Network(), "*/*", Allowance(20, 1)).body == b"here"
    assert server.requests[0].headers["Host"] == host


def test_a_proxy_in_the_environment_is_not_used(monkeypatch):
    with serving({}) as proxy, serving({"/": Answer("direct")}) as server:
        monkeypatch.setenv("http_proxy", proxy.url())
        monkeypatch.setenv("no_proxy", "")
        assert get(server).body == b"direct"
    assert proxy.requests == []


@pytest.mark.parametrize(
    ("coding", "packed"),
    [("gzip", gzip.compress(b"text")), ("deflate", zlib.compress(b"text")), ("deflate", zlib.compress(b"text")[2:-4])],
    ids=["gzip", "zlib", "bare"],
)
def test_a_packed_reply_is_unpacked(coding, packed):
    with serving({"/": Answer(packed, headers={"Content-Encoding": coding})}) as server:
        assert get(server).body == b"text"


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (Answer(itertools.repeat(b"x" * 65536)), "limit of 1 MB"),
        (Answer(gzip.compress(bytes(3_000_000)), headers={"Content-Encoding": "gzip"}), "limit of 1 MB"),
        (Answer(b"\xff\xff", headers={"Content-Encoding": "gzip"}), "failed"),
        (Answer(b"short", headers={"Content-Length": "99"}), "failed"),
        (redirect("/"), "redirected more than"),
        (redirect("gopher://127.0.0.1/"), "not a web address"),
    ],
)
def test_a_bad_reply_is_refused_in_words(answer, words):
    with serving({"/": answer}) as server, pytest.raises((Unavailable, BadInput), match=words):
        get(server)


def test_a_reply_that_drips_for_ever_is_cut_off():
    def drip():
        while True:
            time.sleep(0.02)
            yield b"x"

    with serving({"/": Answer(drip())}) as server, pytest.raises(Unavailable, match="in time"):
        get(server, seconds=0.2)


def test_retry_after_is_seconds_or_a_date():
    assert seconds_to_wait("120") == 120
    assert seconds_to_wait("Wed, 21 Oct 2015 07:28:00 GMT") == 0
    assert seconds_to_wait("Fri, 01 Jan 2999 00:00:00 GMT") > 86400
    assert seconds_to_wait("soon") is None
