"""Browsing by plain links: a facet's values or its tree, and the records under one of them."""

from string import ascii_uppercase

from flask import Blueprint, Response, request

from editdesk.desk.site import browsing, searching
from editdesk.model.site.facets import Facet, Heading
from editdesk.web.pages.paging import neighbours, place_asked
from editdesk.web.rendering import page
from editdesk.web.served_desk import addresses, guest
from editdesk.web.wording import latest_first

blueprint = Blueprint("browse", __name__)
_ANY_FACET = f"<any({', '.join(Facet)}):facet_name>"
_EVERY_YEAR = 10_001


@blueprint.get("/browse")
@blueprint.get("/browse/")
def ways() -> Response:
    return page("ways.html")


@blueprint.get(f"/browse/{_ANY_FACET}")
@blueprint.get(f"/browse/{_ANY_FACET}/")
def browse(facet_name: str) -> Response:
    facet, value = Facet(facet_name), request.args.get("value")
    if value:
        return _records(facet, value)
    if facet is Facet.YEAR:
        years = browsing.values_of(guest(), facet, limit=_EVERY_YEAR).values
        return page("values.html", facet=facet, values=latest_first(years), letters="", next=None)
    start, after = request.args.get("start"), request.args.get("after")
    is_first_page = start is None and after is None
    if is_first_page and (top := browsing.branch(guest(), facet)) and top.values:
        return page("tree.html", facet=facet, terms=top.values)
    listed = browsing.values_of(guest(), facet, start or "", after)
    return page(
        "values.html",
        facet=facet,
        values=listed.values,
        letters=ascii_uppercase if listed.next or start or after else "",
        next=listed.next and addresses().paths.browse(facet, after=listed.next),
    )


def _records(facet: Facet, value: str) -> Response:
    found = searching.records_under(guest(), Heading(facet, value), place_asked())
    return page(
        "heading.html",
        facet=facet,
        value=value,
        found=found,
        branch=browsing.branch(guest(), facet, value) if found.entries else None,
        **neighbours(found, lambda place: addresses().paths.browse(facet, value=value, **place)),
    )
