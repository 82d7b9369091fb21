"""The pages of an OAI-PMH reply: asking again after a failure, reading errors, and following resumption tokens."""

import io
import re
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import httpx

from editdesk.formats.remote.client import Allowance, Network, Reply, fetch
from editdesk.formats.remote.failures import Dropped, Unreachable
from editdesk.formats.streams.oai_errors import OaiError, raise_unless_empty_list
from editdesk.formats.streams.safe_xml import PREFIX, Piece, XmlSplitter, head_of, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.errors import Unavailable
from editdesk.model.progress import Warn
from editdesk.model.results.exchange import ReadOptions

PAGE = Allowance(seconds=300, megabytes=100)
MAX_PAGES = 100_000
MAX_PAGES_WITHOUT_NEWS = 100
MAX_RETRIES_WHEN_BUSY = 5
MAX_RETRIES_WHEN_DROPPED = 3
MAX_RESTARTS = 2
MAX_WAIT_SECONDS = 600

_BUSY = (429, 502, 503, 504)
_WITH_OAI_ERRORS = (400, 404, 422)
"""The protocol sends its errors with status 200, but Invenio and others use these."""
_START = re.compile(rf"<{PREFIX}OAI-PMH[\s>]")
_END = re.compile(rf"</{PREFIX}OAI-PMH\s*>")
_RESPONSE_DAY = re.compile(rf"<{PREFIX}responseDate>\s*(\d{{4}}-\d\d-\d\d)")
_IDENTIFIER = ".//{*}identifier"


@dataclass
class Page:
    number: int
    token: str
    """The one that asks for this page. The first page has none."""
    next_token: str = ""


class Repository:
    def __init__(self, address: httpx.URL, network: Network, warn: Warn) -> None:
        self._address, self._network, self._warn = address, network, warn
        self._has_answered = False
        self.first_day: str | None = None
        """The day of its first reply, by its own clock."""

    def formats(self) -> list[str]:
        pieces = self._page({"verb": "ListMetadataFormats"}, ["metadataPrefix"], Page(1, ""), lambda warning: None)
        return [text_of(piece.element).strip() for piece in pieces]

    def listed(
        self, verb: str, arguments: Mapping[str, str], names: list[str], token: str = ""
    ) -> Iterator[tuple[Page, Piece]]:
        """The elements with these names. Some come twice after a retry, or when an expired list is begun anew."""
        for restarts in range(MAX_RESTARTS + 1):
            try:
                yield from self._pages(verb, arguments, names, "" if restarts else token)
                return
            except OaiError as error:
                if error.code != "badResumptionToken" or restarts == MAX_RESTARTS:
                    raise

    def _pages(
        self, verb: str, arguments: Mapping[str, str], names: list[str], token: str
    ) -> Iterator[tuple[Page, Piece]]:
        seen: set[str | None] = set()
        last_news = 0
        for number in range(1, MAX_PAGES + 1):
            page, known = Page(number, token), len(seen)
            asked = {"verb": verb, **({"resumptionToken": token} if token else arguments)}
            for piece in self._page(asked, names, page, self._warn):
                seen.add(piece.element.findtext(_IDENTIFIER))
                yield page, piece
            if not page.next_token:
                return
            if len(seen) > known:
                last_news = number
            # A token may validly repeat, but then the pages must differ.
            if number - last_news >= (1 if page.next_token == token else MAX_PAGES_WITHOUT_NEWS):
                raise Unavailable(f"{self._address.host} keeps sending pages with nothing new; tell those who run it.")
            token = page.next_token
        raise Unavailable(f"The harvest reached the limit of {MAX_PAGES:,} pages; take it a set or a period at a time.")

    def _page(self, asked: Mapping[str, str], names: list[str], page: Page, warn: Warn) -> Iterator[Piece]:
        busy = dropped = 0
        while True:
            warnings: list[str] = []  # those of an attempt that fails are about where it broke off
            try:
                reply = self._fetch(asked)
                if reply.status not in _BUSY:
                    yield from self._pieces(reply, names, page, warnings.append)
                    break
            except Dropped as failure:
                if dropped == MAX_RETRIES_WHEN_DROPPED or (isinstance(failure, Unreachable) and not self._has_answered):
                    raise
                time.sleep(2**dropped)
                dropped += 1
            else:
                time.sleep(_wait_after(reply, busy))
                busy += 1
        for warning in warnings:
            warn(f"Page {page.number}: {warning}")

    def _fetch(self, asked: Mapping[str, str]) -> Reply:
        url, accept = self._address.copy_merge_params(asked), "text/xml, application/xml, */*;q=0.1"
        reply = fetch(url, self._network, accept, PAGE, (200, *_WITH_OAI_ERRORS))
        self._has_answered = True
        return reply

    def _pieces(self, reply: Reply, names: list[str], page: Page, warn: Warn) -> Iterator[Piece]:
        source = Source(io.BytesIO(reply.body), ReadOptions(), warn)
        head = head_of(source)
        cut_short = Dropped(f"Page {page.number} from {reply.url.host} is cut short; harvest again to get the rest.")
        if reply.status == 200 and not _START.search(head):
            if not re.search(r"[^?]>|^\s*[^<\s]", head):  # it ends before its first tag does
                raise cut_short
            raise Unavailable(f"{reply.url.host} did not answer in OAI-PMH; give the repository's OAI base address.")
        if not _START.search(head):
            raise reply.refusal()
        if not self.first_day and (found := _RESPONSE_DAY.search(head)):
            self.first_day = found[1]
        for piece in XmlSplitter(source, [*names, "error", "resumptionToken"]):
            name = local_name(piece.element)
            if name == "error":
                raise_unless_empty_list(piece.element)
                return
            if name == "resumptionToken":
                page.next_token = text_of(piece.element).strip()
            else:
                yield piece
        if reply.status != 200:
            raise reply.refusal()
        if not page.next_token and not _END.search(reply.body[-100_000:].decode(source.encoding, "replace")):
            raise cut_short


def _wait_after(busy: Reply, retries: int) -> float:
    if retries == MAX_RETRIES_WHEN_BUSY:
        raise Dropped(str(busy.refusal()))
    wait = 2.0**retries if busy.retry_after is None else busy.retry_after
    if wait > MAX_WAIT_SECONDS:
        raise Unreachable(f"{busy.url.host} asks for a wait of {wait / 60:,.0f} minutes; harvest again after it.")
    return wait
