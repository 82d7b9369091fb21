"""The newest records, as an Atom feed."""

from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, tostring

from flask import Blueprint, Response

from editdesk.desk.site import browsing
from editdesk.model.metadata.citations import citation
from editdesk.model.metadata.people import names_in
from editdesk.model.results.json_shapes import time_json
from editdesk.model.results.site import Arrival
from editdesk.model.text import one_line, undirected
from editdesk.web.served_desk import addresses, guest

blueprint = Blueprint("feed", __name__)
ENTRIES = 30
_MOST_AUTHORS = 20
_LONGEST_TEXT = 2000
_NEVER = datetime(1970, 1, 1, tzinfo=UTC)
_MEDIA_TYPE = "application/atom+xml"


@blueprint.get("/feed.atom")
def feed() -> Response:
    base, name, arrivals = addresses().base, guest().settings.site.name, browsing.newest(guest(), ENTRIES)
    root = Element("feed", xmlns="http://www.w3.org/2005/Atom")
    updated = max((one.changed_at for one in arrivals), default=_NEVER)
    _add_texts(root, id=f"{base}/feed.atom", title=name, subtitle="The newest records", updated=time_json(updated))
    _add_texts(SubElement(root, "author"), name=name)  # of the records that name no creator
    SubElement(root, "link", rel="self", type=_MEDIA_TYPE, href=f"{base}/feed.atom")
    SubElement(root, "link", rel="alternate", type="text/html", href=f"{base}/")
    root.extend([*map(_entry, arrivals)])
    return Response(tostring(root, "utf-8", xml_declaration=True), content_type=f"{_MEDIA_TYPE}; charset=utf-8")


def _entry(arrival: Arrival) -> Element:
    record, entry = arrival.entry, Element("entry")
    address = addresses().record(record.id)
    _add_texts(
        entry,
        id=address,
        title=f"{record.title} (withdrawn)" if record.is_withdrawn else record.title,
        published=time_json(arrival.listed_at),
        updated=time_json(arrival.changed_at),
        summary=record.values.get("description") or citation(record.values),
    )
    SubElement(entry, "link", rel="alternate", type="text/html", href=address)
    for person in names_in(record.values.get("creators", [])[:_MOST_AUTHORS]):
        _add_texts(SubElement(entry, "author"), name=person.display)
    return entry


def _add_texts(parent: Element, **texts: str) -> None:
    """`one_line` leaves no character that XML forbids."""
    for tag, text in texts.items():
        start = text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
        SubElement(parent, tag).text = one_line(undirected(start))
