"""Builds one record from a DOI or from a web page."""

import io
from datetime import date
from urllib.parse import quote

from editdesk.formats.csl.reader import incoming_from
from editdesk.formats.mapping.raw_text import written_doi
from editdesk.formats.remote.address_guard import web_address
from editdesk.formats.remote.client import Allowance, Network, Reply, fetch
from editdesk.formats.remote.web_pages import record_in_page
from editdesk.formats.streams.safe_json import parsed
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import Fields
from editdesk.model.results.exchange import Incoming, ReadOptions
from editdesk.model.text import one_line

REQUEST = Allowance(seconds=30, megabytes=20)

_CSL = "application/vnd.citationstyles.csl+json"
_HTML = "text/html, application/xhtml+xml"
# Crossref's bookkeeping, and the reference list, which would dwarf the record.
_NOT_ABOUT_THE_WORK = frozenset(
    {"id", "indexed", "deposited", "created", "score", "member", "prefix", "source", "content-domain", "resource"}
    | {"reference", "reference-count", "references-count", "is-referenced-by-count", "update-policy", "journal-issue"}
)


def build_record(
    doi_or_url: str, fields: Fields, network: Network, today: date, resolver: str = "https://doi.org/"
) -> Incoming:
    text = doi_or_url.strip()
    doi = written_doi(text)
    if not doi and "://" not in text:
        raise BadInput(
            f'"{one_line(text)[:200]}" is not a DOI or a web address; give one like 10.1234/abc or https://….'
        )
    reply = _resolve(doi, network, resolver) if doi else fetch(web_address(text), network, _HTML, REQUEST)
    if reply.status != 200:
        raise reply.refusal()
    warnings: list[str] = []
    source = Source(io.BytesIO(reply.body), ReadOptions(today=today), warnings.append, fields)
    place = doi or str(reply.url)
    if "json" in reply.media_type:
        record = _record_in_json(source, place)
    elif "html" in reply.media_type or not reply.media_type:
        record = record_in_page(source, str(reply.url), reply.charset)
    else:
        raise BadInput(f"{place[:200]} is a file, not a web page; give the address of the page that describes it.")
    if not record:
        cause = f" ({warnings[-1].rpartition(': ')[2].rstrip('.')})" if warnings else ""
        raise BadInput(f"No description of a work was found at {place[:200]}{cause}; make the record by hand.")
    if doi:
        record.values.setdefault("doi", doi)
    return record


def _resolve(doi: str, network: Network, resolver: str) -> Reply:
    # An encoded slash keeps a suffix such as "../x" from being read as a path.
    url = web_address(f"{resolver.rstrip('/')}/{quote(doi, safe='' if '/.' in doi else '/')}")
    reply = fetch(url, network, _CSL, REQUEST)
    if reply.status in (204, 406):  # Its agency offers no metadata, but its landing page may.
        reply = fetch(url, network, _HTML, REQUEST)
    if reply.status == 404 and reply.url == url:
        raise BadInput(f"The DOI {doi} is not registered; check it for a typing error.")
    return reply


def _record_in_json(source: Source, place: str) -> Incoming | None:
    try:
        item = parsed(source.read())
    except BadInput as fault:
        source.skip(place, str(fault))
        return None
    if not isinstance(item, dict):
        return None
    return incoming_from({key: item[key] for key in item if key not in _NOT_ABOUT_THE_WORK}, source, place)
