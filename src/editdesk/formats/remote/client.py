"""HTTP requests with limits on time and size, to checked addresses only, directly or through the desk's proxy."""

import socket
import ssl
import threading
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from typing import Any

import httpx

from editdesk.formats.remote.address_guard import check_for_proxy, checked_addresses, web_address
from editdesk.formats.remote.failures import Dropped, Unreachable
from editdesk.model.errors import Unavailable
from editdesk.model.settings import Settings

MAX_REDIRECTS = 10
CONNECT_SECONDS = 10
_MEGABYTE = 1024 * 1024


@dataclass(frozen=True)
class Network:
    """The desk's settings for every request."""

    allowed_hosts: Sequence[str] = ()
    proxy: str = field(default="", repr=False)
    contact_email: str = ""

    @classmethod
    def of(cls, settings: Settings) -> "Network":
        return cls(settings.allowed_hosts, settings.proxy, settings.contact_email)


@dataclass(frozen=True)
class Allowance:
    """The limits on one request, including its redirects."""

    seconds: float
    megabytes: int


@dataclass(frozen=True)
class Reply:
    url: httpx.URL
    """Where the redirects ended."""
    status: int
    media_type: str
    charset: str | None
    retry_after: float | None
    """In seconds."""
    body: bytes
    """Empty unless the status is one that the caller wanted read."""

    def refusal(self) -> Unavailable:
        if self.status == 407:
            return _proxy_refusal(self.url, "407")
        answer = f"{self.status} {httpx.codes.get_reason_phrase(self.status)}".strip()
        advice = "try again later" if self.status == 429 or self.status >= 500 else "check the address"
        return Unavailable(f"{self.url.host} answered {answer}; {advice}.")


def fetch(url: httpx.URL, network: Network, accept: str, allowance: Allowance, read: Sequence[int] = (200,)) -> Reply:
    """A GET that follows redirects. `read` holds the statuses whose body is wanted."""

    def ask(client: httpx.Client) -> Reply:
        return _follow(client, client.build_request("GET", url, headers={"Accept": accept}), allowance, read)

    return _guarded(ask, url, network, allowance)


def send(
    method: str, url: httpx.URL, network: Network, headers: Mapping[str, str], body: bytes, allowance: Allowance
) -> Reply:
    """One request, whose reply is always read. A redirect is not followed, since the headers may hold a password."""

    def ask(client: httpx.Client) -> Reply:
        request = client.build_request(method, web_address(url), headers=headers, content=body or None)
        with closing(client.send(request, stream=True)) as response:
            return _reply(response, _body(response, allowance.megabytes))

    return _guarded(ask, url, network, allowance)


def _guarded(ask: Callable[[httpx.Client], Reply], url: httpx.URL, network: Network, allowance: Allowance) -> Reply:
    transport = _GuardedTransport(network, allowance.seconds)
    agent = f"editdesk (mailto:{network.contact_email})" if network.contact_email else "editdesk"
    headers = {"Accept-Encoding": "gzip, deflate", "User-Agent": agent}
    timeout = httpx.Timeout(allowance.seconds, connect=min(CONNECT_SECONDS, allowance.seconds))
    late = Dropped(f"{url.host} did not answer in time; try again later.")
    try:
        # A proxy from the environment is the caller's choice, not the admin's, and would bypass the guard.
        with httpx.Client(transport=transport, headers=headers, timeout=timeout, trust_env=False) as client:
            reply = ask(client)
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError, zlib.error) as error:
        raise late if transport.expired else _failure(error, url, network, late) from error
    if transport.expired:  # A reply of unstated length looks whole when it is cut off.
        raise late
    return reply


def _failure(error: Exception, url: httpx.URL, network: Network, late: Dropped) -> Unavailable:
    cause = str(error).rstrip(".")[:200]
    if isinstance(error, httpx.ProxyError):
        return _proxy_refusal(url, cause.partition(" ")[0])
    never_connected = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
    if never_connected and network.proxy:
        return Unreachable(f"{url.host} could not be reached through the proxy ({cause}); check proxy in desk.toml.")
    if isinstance(error, httpx.TimeoutException):
        return Unreachable(str(late)) if never_connected else late
    kind = Unreachable if never_connected else Dropped if isinstance(error, httpx.TransportError) else Unavailable
    return kind(f"The request to {url.host} failed ({cause}); check the address, or try later.")


def _proxy_refusal(url: httpx.URL, status: str) -> Unreachable:
    """The proxy's own words are not passed on, since they may repeat the password."""
    advice = "check the user name and password of proxy in desk.toml" if status == "407" else "ask those who run it"
    return Unreachable(f"The proxy answered {status} to the request for {url.host}; {advice}.")


def _follow(client: httpx.Client, request: httpx.Request, allowance: Allowance, read: Sequence[int]) -> Reply:
    # Left to itself, httpx reads the body of each redirect, however long.
    for _ in range(MAX_REDIRECTS + 1):
        web_address(request.url)
        with closing(client.send(request, stream=True)) as response:
            if response.next_request is None:
                return _reply(response, _body(response, allowance.megabytes) if response.status_code in read else b"")
            request = response.next_request
    raise Unavailable(f"{request.url.host} redirected more than {MAX_REDIRECTS} times; check the address.")


def _reply(response: httpx.Response, body: bytes) -> Reply:
    return Reply(
        url=response.url,
        status=response.status_code,
        media_type=response.headers.get("content-type", "").partition(";")[0].strip().lower(),
        charset=response.charset_encoding,
        retry_after=seconds_to_wait(response.headers.get("retry-after", "")),
        body=body,
    )


def _body(response: httpx.Response, megabytes: int) -> bytes:
    limit = megabytes * _MEGABYTE
    received = bytearray()
    for chunk in response.iter_raw():
        received += chunk
        if len(received) > limit:
            break
    body = bytes(received)
    if len(body) <= limit and response.headers.get("content-encoding", "").lower() in ("gzip", "x-gzip", "deflate"):
        body = _unpacked(body, limit)
    if len(body) > limit:
        raise Unavailable(f"The reply from {response.url.host} is over the limit of {megabytes} MB; check the address.")
    return body


def _unpacked(packed: bytes, limit: int) -> bytes:
    try:
        return zlib.decompressobj(32 + zlib.MAX_WBITS).decompress(packed, limit + 1)
    except zlib.error:  # Some servers send deflate without its header.
        return zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, limit + 1)


def seconds_to_wait(retry_after: str) -> float | None:
    """From a Retry-After header, which holds either seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return None
    return max(0.0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()


class _GuardedTransport(httpx.BaseTransport):
    """Connects only to checked addresses, and cuts every connection when the time is up.

    httpx times each read by itself, so a server that drips bytes would never meet its limit.
    """

    def __init__(self, network: Network, seconds: float) -> None:
        self.expired = False
        self._network = network
        self._sockets: list[socket.socket] = []
        self._opened = ExitStack()
        self._timer = threading.Timer(seconds, self._cut)
        self._timer.daemon = True
        self._timer.start()

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        if self._network.proxy:
            check_for_proxy(request.url, self._network.allowed_hosts)
            is_secure = self._network.proxy.lower().startswith("https:")
            proxy = httpx.Proxy(self._network.proxy, ssl_context=_certificates() if is_secure else None)
            return self._send(request, request.url, proxy=proxy)
        *first_choices, last = checked_addresses(request.url, self._network.allowed_hosts)
        for address in first_choices:
            with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                return self._send_to(request, address)
        return self._send_to(request, last)

    def close(self) -> None:
        self._timer.cancel()
        self._opened.close()

    def _send_to(self, request: httpx.Request, address: str) -> httpx.Response:
        # The Host header and the certificate check keep the name.
        name = request.url.raw_host.decode("ascii")
        return self._send(request, request.url.copy_with(host=address), sni_hostname=name)

    def _send(
        self, request: httpx.Request, url: httpx.URL, proxy: httpx.Proxy | None = None, **extensions: str
    ) -> httpx.Response:
        if self.expired:
            raise httpx.ConnectTimeout("out of time")
        watched = {**request.extensions, **extensions, "trace": self._watch}
        # A separate pool, so that a connection verified for one name never serves another.
        pool = self._opened.enter_context(httpx.HTTPTransport(verify=_certificates(), proxy=proxy))
        return pool.handle_request(
            httpx.Request(request.method, url, headers=request.headers, stream=request.stream, extensions=watched)
        )

    def _watch(self, event: str, details: dict[str, Any]) -> None:
        if event == "connection.connect_tcp.complete":
            # A copy, because TLS takes the original over.
            self._sockets.append(self._opened.enter_context(details["return_value"].get_extra_info("socket").dup()))
            if self.expired:
                self._cut()

    def _cut(self) -> None:
        self.expired = True
        for connection in self._sockets:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
