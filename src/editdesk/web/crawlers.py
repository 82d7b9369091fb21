"""What search engines ask for: robots.txt and the sitemap."""

from collections.abc import Iterable
from itertools import product
from xml.sax.saxutils import escape

from flask import Blueprint, Response
from werkzeug.exceptions import NotFound

from editdesk.desk.site import browsing
from editdesk.model.results.json_shapes import time_json
from editdesk.web.served_desk import addresses, guest

blueprint = Blueprint("crawlers", __name__)
RECORDS_IN_A_SITEMAP = 10_000
_DIGITS = "0123456789ABCDEF"
_MOST_DIGITS = 3
"""An index may name 50,000 files, and four digits would make more."""
_NOT_CRAWLED = ("/search", "/suggest", "/records/*/export/")


@blueprint.get("/robots.txt")
def robots() -> Response:
    site = addresses()
    closed = "".join(f"Disallow: {site.paths.base}{path}\n" for path in _NOT_CRAWLED)
    return Response(f"User-agent: *\n{closed}\nSitemap: {site.base}/sitemap.xml\n", mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def sitemap() -> Response:
    if not (digits := _digits_needed()):
        return _records_from("")
    base, starts = escape(addresses().base), map("".join, product(_DIGITS, repeat=digits))
    return _as_xml("sitemapindex", (f"<sitemap><loc>{base}/sitemap-{start}.xml</loc></sitemap>" for start in starts))


@blueprint.get("/sitemap-<start>.xml")
def part_of_sitemap(start: str) -> Response:
    """The records whose IDs start so. A start shorter than the index gives would make too long a list."""
    if start.strip(_DIGITS) or not _digits_needed() <= len(start) <= _MOST_DIGITS:
        raise NotFound("The sitemap has no such part; see /sitemap.xml.")
    return _records_from(start)


def _digits_needed() -> int:
    size = browsing.catalogue_size(guest())
    return next((n for n in range(_MOST_DIGITS) if size <= RECORDS_IN_A_SITEMAP * len(_DIGITS) ** n), _MOST_DIGITS)


def _records_from(start: str) -> Response:
    site = addresses()
    entries = [
        f"<url><loc>{escape(site.record(record_id))}</loc><lastmod>{time_json(stamp)}</lastmod></url>"
        for record_id, stamp in browsing.stamps_by_id(guest(), start)
    ]
    # The schema allows no empty list.
    return _as_xml("urlset", entries or [f"<url><loc>{escape(site.base)}/</loc></url>"])


def _as_xml(root: str, entries: Iterable[str]) -> Response:
    opening = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">'
    return Response("\n".join([opening, *entries, f"</{root}>\n"]), mimetype="application/xml")
