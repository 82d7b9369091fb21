"""Requests through a proxy, which a server on loopback plays."""

import base64
import socket

import httpx
import pytest

from editdesk.formats.remote.client import Allowance, Network, fetch
from editdesk.model.errors import BadInput, Unavailable
from tests.formats.remote.loopback import Answer, redirect, serving

NAMES = {"127.0.0.1": "127.0.0.1", "inside.example": "127.0.0.1"}


@pytest.fixture
def proxy(monkeypatch):
    """No name is looked up outside, and the proxy passes nothing on."""
    real = socket.getaddrinfo

    def known_names_only(host, *rest, **options):
        if host not in NAMES:
            raise socket.gaierror
        return real(NAMES[host], *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", known_names_only)
    with serving({"/": Answer("here")}) as server:
        yield server


def get(proxy, url, allowed=(), **settings):
    network = Network(allowed, proxy.url().replace("://", "://desk:s%2Fcret@"), **settings)
    return fetch(httpx.URL(url), network, "*/*", Allowance(20, 1))


def test_a_name_that_only_the_proxy_knows_is_fetched_with_the_login_and_the_contact(proxy):
    assert get(proxy, "http://far.example/", contact_email="desk@library.example").body == b"here"
    headers = proxy.requests[0].headers
    assert (headers["Host"], headers["User-Agent"]) == ("far.example", "editdesk (mailto:desk@library.example)")
    assert base64.b64decode(headers["Proxy-Authorization"].split()[1]) == b"desk:s/cret"


@pytest.mark.parametrize(
    "host", ["127.0.0.1", "127.0.0.1.", "127.1", "inside.example", "localhost", "a.localhost.", "wiki", "db.internal"]
)
def test_a_private_host_is_refused_unless_it_is_allowed_even_after_a_redirect(proxy, host):
    url = f"http://{host}:{proxy.server_port}/"
    proxy.routes["/away"] = redirect(url)
    for start in (url, "http://far.example/away"):
        with pytest.raises(BadInput, match="private or local"):
            get(proxy, start)
    assert [request.path for request in proxy.requests] == ["/away"]
    assert get(proxy, url, [host]).body == b"here"


def test_https_is_tunnelled_and_a_refusal_keeps_the_password(proxy):
    with pytest.raises(Unavailable, match=r"proxy answered 407 .* far\.example; check the user name") as refusal:
        get(proxy, "https://far.example/")
    assert proxy.requests[0].path == "far.example:443" and "cret" not in str(refusal.value)


def test_a_proxy_that_is_not_found_is_named_as_the_cause(proxy):
    network = Network(proxy="http://desk:secret@gone.example:3128")
    with pytest.raises(Unavailable, match="through the proxy") as failure:
        fetch(httpx.URL("http://far.example/"), network, "*/*", Allowance(20, 1))
    assert "secret" not in f"{failure.value} {failure.value.__cause__} {network}"
