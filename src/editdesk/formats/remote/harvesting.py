"""Harvests Dublin Core over OAI-PMH."""

import io
import re
import time
from collections.abc import Callable, Iterator

import httpx

from editdesk.formats.dublin_core.reader import incoming_from
from editdesk.formats.remote.address_guard import web_address
from editdesk.formats.remote.client import Allowance, Network, Reply, fetch
from editdesk.formats.streams.safe_xml import PREFIX, XmlSplitter, child_text, head_of, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.metadata.dates import read_date
from editdesk.model.metadata.field_set import Fields
from editdesk.model.results.exchange import Incoming, ReadOptions
from editdesk.model.text import one_line

PAGE = Allowance(seconds=300, megabytes=100)
MAX_PAGES = 100_000
MAX_PAGES_WITHOUT_NEWS = 100
MAX_RETRIES = 5
MAX_WAIT_SECONDS = 600

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")
_REPLY = re.compile(rf"<{PREFIX}OAI-PMH[\s>]")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")


def harvest(
    url: str,
    fields: Fields,
    network: Network,
    warn: Callable[[str], None],
    *,
    set_spec: str | None = None,
    since: str | None = None,
    until: str | None = None,
) -> Iterator[tuple[str, Incoming]]:
    """The OAI identifier and the record of each item that is not deleted, once each.

    Faults in the arguments are raised at once. A failure on a later page is raised after the earlier records.
    """
    address = web_address(url.strip())
    # A pasted request may bring its own set and dates.
    since, until = since or address.params.get("from"), until or address.params.get("until")
    request = {"metadataPrefix": "oai_dc", "set": set_spec or address.params.get("set"), **_period(since, until)}
    for argument in _ARGUMENTS:
        address = address.copy_remove_param(argument)
    return _records(address, {name: text for name, text in request.items() if text}, fields, network, warn)


def _period(since: str | None, until: str | None) -> dict[str, str | None]:
    first, last = since and _day(since, is_end=False), until and _day(until, is_end=True)
    if first and last:
        if len(first) != len(last):  # OAI-PMH needs both at one precision.
            first, last = (first + "T00:00:00Z")[:20], (last + "T23:59:59Z")[:20]
        if first > last:
            raise BadInput(f"The harvest would begin ({first}) after it ends ({last}); swap the dates.")
    return {"from": first, "until": last}


def _day(text: str, *, is_end: bool) -> str:
    read = read_date(text)
    if not read.iso or not read.exact:
        raise BadInput(f'"{one_line(text)[:60]}" is not a date that can be read only one way; write it as 2019-05-03.')
    if _MOMENT.fullmatch(text):
        return text
    endings = ("", "-31", "-30", "-29", "-28", "-12-31") if is_end else ("", "-01", "-01-01")
    return next(day for ending in endings if len(day := read.iso + ending) == len("2019-05-03") and read_date(day).iso)


def _records(
    address: httpx.URL,
    request: dict[str, str],
    fields: Fields,
    network: Network,
    warn: Callable[[str], None],
) -> Iterator[tuple[str, Incoming]]:
    seen: set[str] = set()
    last_news = 0
    for page in range(1, MAX_PAGES + 1):
        reply = _fetch_retrying(address.copy_merge_params({"verb": "ListRecords", **request}), network)
        source = Source(io.BytesIO(reply.body), ReadOptions(), _on_page(page, warn), fields)
        if not _REPLY.search(head_of(source)):
            raise Unavailable(f"{reply.url.host} did not answer in OAI-PMH; give the repository's OAI base address.")
        token = ""
        pieces = XmlSplitter(source, ["record", "error", "resumptionToken"])
        for piece in pieces:
            if local_name(piece.element) == "resumptionToken":
                token = text_of(piece.element).strip()
                continue
            record = incoming_from(piece, source)
            identifier = child_text(piece.element, "header/{*}identifier")
            if identifier and identifier not in seen:
                seen.add(identifier)
                last_news = page
                if record:
                    record.place = f"page {page}, {record.place}"
                    yield identifier, record
            elif record and not identifier:
                source.skip(piece.place, "it has no OAI identifier")
        if pieces.cut_short and not token:
            raise Unavailable(f"Page {page} from {address.host} is cut short; harvest again to get the rest.")
        if not token:
            return
        # A token may validly repeat, but then the pages must differ.
        if page - last_news >= (1 if token == request.get("resumptionToken") else MAX_PAGES_WITHOUT_NEWS):
            raise Unavailable(f"{address.host} keeps sending pages with nothing new; tell those who run it.")
        request = {"resumptionToken": token}
    raise Unavailable(f"The harvest reached the limit of {MAX_PAGES:,} pages; take it a set or a period at a time.")


def _on_page(page: int, warn: Callable[[str], None]) -> Callable[[str], None]:
    return lambda warning: warn(f"Page {page}: {warning}")


def _fetch_retrying(url: httpx.URL, network: Network) -> Reply:
    retries = 0
    while (reply := fetch(url, network, "text/xml, application/xml, */*;q=0.1", PAGE)).status != 200:
        if reply.status not in (429, 502, 503, 504) or retries == MAX_RETRIES:
            raise reply.refusal()
        wait = 2**retries if reply.retry_after is None else reply.retry_after
        if wait > MAX_WAIT_SECONDS:
            raise Unavailable(f"{reply.url.host} asks for a wait of {wait / 60:,.0f} minutes; harvest again after it.")
        time.sleep(wait)
        retries += 1
    return reply
