"""Values in the words and the order that a reader of the site expects."""

import re
from collections.abc import Iterable
from unicodedata import bidirectional

from editdesk.model.metadata.field_set import label_from
from editdesk.model.results.site import Counted
from editdesk.model.site.facets import UNDATED, Facet
from editdesk.model.text import one_line, undirected

_CREATIVE_COMMONS = re.compile(
    r"https?://(?:www\.)?creativecommons\.org/(?:licenses/([a-z-]+)|publicdomain/(zero|mark))/([0-9]\.[0-9])/?"
)
_PUBLIC_DOMAIN = {"zero": "CC0", "mark": "Public Domain Mark"}


def label_under(value: str, facet: Facet) -> str:
    return label_from(value) if facet == Facet.TYPE or (facet, value) == (Facet.YEAR, UNDATED) else value


def latest_first(years: Iterable[Counted]) -> list[Counted]:
    return sorted(years, key=lambda one: (one.value != UNDATED, one.value), reverse=True)


def licence_name(licence: str) -> str:
    if not (found := _CREATIVE_COMMONS.fullmatch(licence)):
        return licence
    terms, dedication, version = found.groups()
    return f"{f'CC {terms.upper()}' if terms else _PUBLIC_DOMAIN[dedication]} {version}"


def excerpt(text: str, most: int = 220) -> str:
    start = one_line(undirected(text[: 2 * most]))
    return start if len(start) <= most else f"{start[:most].rsplit(' ', 1)[0]}…"


def direction(text: str) -> str:
    """By its first letter. `dir="auto"` does the same, but passes over text that is set apart in `bdi`."""
    first = next((kind for kind in map(bidirectional, text) if kind in ("L", "R", "AL")), "L")
    return "ltr" if first == "L" else "rtl"
