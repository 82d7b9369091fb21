"""The home page, and searching."""

from typing import NamedTuple

from flask import Blueprint, Response, request

from editdesk.desk.site import browsing, searching
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.query_hints import hints_for
from editdesk.model.results.site import Found
from editdesk.model.site.facets import NARROWING, Facet, Heading
from editdesk.web.pages.paging import neighbours, place_asked
from editdesk.web.rendering import page
from editdesk.web.served_desk import addresses, guest
from editdesk.web.wording import latest_first

blueprint = Blueprint("search", __name__)


class Choice(NamedTuple):
    """A link that narrows a search by one more heading, or by one fewer."""

    facet: Facet
    value: str
    address: str
    records: int = 0


@blueprint.get("/")
def home() -> Response:
    entries = [arrival.entry for arrival in browsing.newest(guest())]
    return page("home.html", entries=entries, size=browsing.catalogue_size(guest()))


@blueprint.get("/search")
def search() -> Response:
    query = request.args.get("q", "")
    asked = (Heading(facet, value) for facet in Facet for value in request.args.getlist(facet) if value)
    narrowed = list(dict.fromkeys(asked))
    try:
        found = searching.search(guest(), query, narrowed, place_asked())
    except (BadInput, NotFound, Refused) as fault:
        return page("search.html", 400, query=query[: 2 * searching.LONGEST_QUERY], fault=str(fault), found=None)
    return page(
        "search.html",
        query=query,
        fault=None,
        found=found,
        hints=[] if found.entries else hints_for(query, guest().fields),
        narrowed=[Choice(*one, _address(query, [other for other in narrowed if other != one])) for one in narrowed],
        choices={facet: _choices(found, facet, query, narrowed) for facet in NARROWING},
        **neighbours(found, lambda place: _address(query, narrowed, **place)),
    )


def _choices(found: Found, facet: Facet, query: str, narrowed: list[Heading]) -> list[Choice]:
    offered = latest_first(found.facets[facet]) if facet is Facet.YEAR else found.facets[facet]
    counted = ((Heading(facet, one.value), one.records) for one in offered)
    return [Choice(*one, _address(query, [*narrowed, one]), number) for one, number in counted if one not in narrowed]


def _address(query: str, narrowed: list[Heading], **place: str) -> str:
    return addresses().paths.search([("q", query), *narrowed, *place.items()])
