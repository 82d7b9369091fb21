"""Nothing here connects, or looks a name up."""

import pytest

from editdesk.formats.remote.address_guard import checked_addresses, is_public, web_address
from editdesk.model.errors import BadInput

NOT_PUBLIC = """
    127.0.0.1 127.9.9.9 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 192.0.0.9 198.18.0.1 224.0.0.1
    240.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fec0::1 fd00::1 ff02::1 ::ffff:127.0.0.1 ::10.0.0.1
    64:ff9b::10.0.0.1 64:ff9b:1::1 2002:7f00:1:: 2001::1 2001:db8::1
"""
PUBLIC = "93.184.216.34"


@pytest.mark.parametrize("address", NOT_PUBLIC.split())
def test_an_address_off_the_internet_is_not_public(address):
    assert not is_public(address)


@pytest.mark.parametrize(
    "address", [PUBLIC, "172.32.0.1", "2606:2800:220:1::1", f"::ffff:{PUBLIC}", f"64:ff9b::{PUBLIC}"]
)
def test_an_ordinary_address_is_public(address):
    assert is_public(address)


def test_a_public_host_gives_the_addresses_that_were_checked():
    assert checked_addresses(web_address("https://library.example/"), [], lambda _: [PUBLIC, PUBLIC]) == [PUBLIC]


def test_one_private_address_among_public_ones_refuses_the_host():
    with pytest.raises(BadInput, match="allowed_hosts"):
        checked_addresses(web_address("https://library.example/"), [], lambda _: [PUBLIC, "10.0.0.1"])


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("http://Library.Example./", "library.example"),
        ("https://library.example/", "LIBRARY.example:443"),
        ("http://[fd00::1]:81/", "fd00::1"),
        ("http://[fd00::1]:81/", "[fd00::1]:81"),
        ("http://bücher.example/", "bücher.example"),
    ],
)
def test_an_allowed_host_may_be_private(url, allowed):
    assert checked_addresses(web_address(url), [allowed], lambda _: ["10.0.0.1"]) == ["10.0.0.1"]


@pytest.mark.parametrize("allowed", ["example", "library.example:81", "a.library.example", "library", ""])
def test_only_the_very_host_is_allowed(allowed):
    with pytest.raises(BadInput):
        checked_addresses(web_address("http://library.example/"), [allowed], lambda _: ["10.0.0.1"])


@pytest.mark.parametrize(
    "text",
    ["file:///notes", "ftp://a.example/", "a.example", "http://", "http://a.example:99999/", "http://[1::x]/", "\x00"],
)
def test_only_web_addresses_pass(text):
    with pytest.raises(BadInput, match="not a web address"):
        web_address(text)


def test_a_password_is_refused_and_not_repeated():
    with pytest.raises(BadInput) as refusal:
        web_address("https://me:sesame@a.example/")
    assert "sesame" not in str(refusal.value)
