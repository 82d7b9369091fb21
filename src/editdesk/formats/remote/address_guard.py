"""Refuses private and local addresses, so that a desk is no way into its server's network."""

import re
import socket
from collections.abc import Callable, Sequence
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import httpx

from editdesk.formats.remote.failures import Unreachable
from editdesk.model.errors import BadInput
from editdesk.model.text import one_line

LookUp = Callable[[str], Sequence[str]]

_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Not every supported Python knows that these are special.
_SPECIAL = tuple(map(ip_network, ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16", "3fff::/20")))
_NAME_WITH_DOMAIN = re.compile(r"(?:[a-z0-9_-]+\.)+[a-z][a-z0-9-]*")
_LOCAL_DOMAINS = (".localhost", ".localdomain", ".local", ".internal", ".home.arpa", ".lan", ".corp", ".home")


def is_public(address: str) -> bool:
    parsed = ip_address(address)
    if isinstance(parsed, IPv6Address):
        if parsed.ipv4_mapped or parsed in _NAT64:
            return is_public(str(IPv4Address(parsed.packed[-4:])))
        if parsed not in _GLOBAL_UNICAST:
            return False
    return parsed.is_global and not parsed.is_multicast and not any(parsed in network for network in _SPECIAL)


def web_address(text: str | httpx.URL) -> httpx.URL:
    try:
        url = httpx.URL(text)
        sound = url.scheme in ("http", "https") and url.host and 0 < (url.port or 80) < 65536
    except (httpx.InvalidURL, ValueError):
        sound = False
    if not sound:
        raise BadInput(
            f'"{one_line(str(text))[:200]}" is not a web address; give one that begins with http:// or https://.'
        )
    if url.userinfo:
        raise BadInput(f"The address at {url.host} holds a user name or password; give it without them.")
    return url


def look_up(host: str) -> list[str]:
    try:
        return [str(found[4][0]) for found in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]
    except (OSError, UnicodeError):
        raise Unreachable(f"The host {host} cannot be found; check the address and the network.") from None


def checked_addresses(url: httpx.URL, allowed_hosts: Sequence[str], resolve: LookUp = look_up) -> list[str]:
    """The addresses to connect to. The caller must use these, since a second look-up may answer differently."""
    addresses = list(dict.fromkeys(resolve(url.raw_host.decode("ascii"))))
    if not _is_allowed(url, allowed_hosts) and not all(map(is_public, addresses)):
        raise _private(url)
    return addresses


def check_for_proxy(url: httpx.URL, allowed_hosts: Sequence[str], resolve: LookUp = look_up) -> None:
    """The proxy looks the host up itself, and may be alone in being able to. Then the name is all there is to judge."""
    if _is_allowed(url, allowed_hosts):
        return
    name = url.raw_host.decode("ascii").lower().rstrip(".")
    if name.endswith(_LOCAL_DOMAINS):
        raise _private(url)
    try:
        checked_addresses(url, allowed_hosts, resolve)
    except Unreachable:
        if not _NAME_WITH_DOMAIN.fullmatch(name):
            raise _private(url) from None


def _private(url: httpx.URL) -> BadInput:
    return BadInput(
        f"{url.host} is a private or local address; to use it, have an admin add it to allowed_hosts in desk.toml."
    )


def _is_allowed(url: httpx.URL, allowed_hosts: Sequence[str]) -> bool:
    port = url.port or (443 if url.scheme == "https" else 80)
    spellings = set()
    for host in (url.host.rstrip("."), url.raw_host.decode("ascii").rstrip(".")):
        bracketed = f"[{host}]" if ":" in host else host
        spellings |= {host, bracketed, f"{bracketed}:{port}"}
    return any(allowed.strip().lower().rstrip(".") in spellings for allowed in allowed_hosts)
