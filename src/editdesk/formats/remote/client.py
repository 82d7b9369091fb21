"""HTTP GET with limits on time and size, to checked addresses only."""

import socket
import ssl
import threading
import zlib
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from typing import Any

import httpx

from editdesk.formats.remote.address_guard import checked_addresses, web_address
from editdesk.model.errors import Unavailable

MAX_REDIRECTS = 10
CONNECT_SECONDS = 10
_MEGABYTE = 1024 * 1024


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
    """Empty unless the status is 200."""

    def refusal(self) -> Unavailable:
        answer = f"{self.status} {httpx.codes.get_reason_phrase(self.status)}".strip()
        advice = "try again later" if self.status == 429 or self.status >= 500 else "check the address"
        return Unavailable(f"{self.url.host} answered {answer}; {advice}.")


def fetch(url: httpx.URL, allowed_hosts: Sequence[str], accept: str, allowance: Allowance) -> Reply:
    transport = _GuardedTransport(allowed_hosts, allowance.seconds)
    headers = {"Accept": accept, "Accept-Encoding": "gzip, deflate", "User-Agent": "editdesk"}
    timeout = httpx.Timeout(allowance.seconds, connect=min(CONNECT_SECONDS, allowance.seconds))
    late = Unavailable(f"{url.host} did not answer in time; try again later.")
    try:
        # A proxy from the environment would resolve the host again, bypassing the guard.
        with httpx.Client(transport=transport, headers=headers, timeout=timeout, trust_env=False) as client:
            reply = _follow(client, client.build_request("GET", url), allowance)
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError, zlib.error) as error:
        if transport.expired or isinstance(error, httpx.TimeoutException):
            raise late from error
        cause = str(error).rstrip(".")[:200]
        raise Unavailable(f"The request to {url.host} failed ({cause}); check the address, or try later.") from error
    if transport.expired:  # A reply of unstated length looks whole when it is cut off.
        raise late
    return reply


def _follow(client: httpx.Client, request: httpx.Request, allowance: Allowance) -> Reply:
    # Left to itself, httpx reads the body of each redirect, however long.
    for _ in range(MAX_REDIRECTS + 1):
        web_address(request.url)
        with closing(client.send(request, stream=True)) as response:
            if response.next_request is None:
                return Reply(
                    url=request.url,
                    status=response.status_code,
                    media_type=response.headers.get("content-type", "").partition(";")[0].strip().lower(),
                    charset=response.charset_encoding,
                    retry_after=seconds_to_wait(response.headers.get("retry-after", "")),
                    body=_body(response, allowance.megabytes) if response.status_code == 200 else b"",
                )
            request = response.next_request
    raise Unavailable(f"{request.url.host} redirected more than {MAX_REDIRECTS} times; check the address.")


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

    def __init__(self, allowed_hosts: Sequence[str], seconds: float) -> None:
        self.expired = False
        self._allowed_hosts = allowed_hosts
        self._sockets: list[socket.socket] = []
        self._opened = ExitStack()
        self._timer = threading.Timer(seconds, self._cut)
        self._timer.daemon = True
        self._timer.start()

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        *first_choices, last = checked_addresses(request.url, self._allowed_hosts)
        for address in first_choices:
            with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                return self._send(request, address)
        return self._send(request, last)

    def close(self) -> None:
        self._timer.cancel()
        self._opened.close()

    def _send(self, request: httpx.Request, address: str) -> httpx.Response:
        if self.expired:
            raise httpx.ConnectTimeout("out of time")
        # The Host header and the certificate check keep the name.
        extensions = {**request.extensions, "sni_hostname": request.url.raw_host.decode("ascii"), "trace": self._watch}
        pinned = httpx.Request(
            "GET", request.url.copy_with(host=address), headers=request.headers, extensions=extensions
        )
        # A separate pool, so that a connection verified for one name never serves another.
        pool = self._opened.enter_context(httpx.HTTPTransport(verify=_certificates()))
        return pool.handle_request(pinned)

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
