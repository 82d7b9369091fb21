"""A record's page."""

from flask import Blueprint, Response

from editdesk.desk.site.record_pages import record_page
from editdesk.model.metadata.citations import citation
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.results.offers import offer_of
from editdesk.model.results.site import Moved
from editdesk.model.results.views import Tombstone
from editdesk.web.pages import record_parts
from editdesk.web.pages.schema_org import linked_data
from editdesk.web.pages.scholar_tags import citation_tags
from editdesk.web.rendering import page
from editdesk.web.replies import gone, moved, version_after_move
from editdesk.web.served_desk import addresses, guest

blueprint = Blueprint("record", __name__)


@blueprint.get("/records/<record_id>")
@blueprint.get("/records/<record_id>/")
@blueprint.get("/records/<record_id>/versions/<int:number>")
def record(record_id: str, number: int | None = None) -> Response:
    session, site = guest(), addresses()
    found = record_page(session, record_id, number)
    if isinstance(found, Tombstone):
        return gone()
    if isinstance(found, Moved):
        return moved(site.record(found.id, version_after_move(found, record_id, number)))
    view, now = found.record, session.now()
    offer = offer_of(view, session.settings.site.name, site, now.date(), number)
    creators, affiliations = record_parts.creators_and_affiliations(view.values, site.paths)
    reply = page(
        "record.html",
        page=found,
        record=view,
        number=number,
        offer=offer,
        zone=now.tzinfo,
        creators=creators,
        affiliations=affiliations,
        extra=record_parts.extra(view.values),
        details=record_parts.details(view.values, session.fields, site.paths),
        files=record_parts.files(view, site.paths, number),
        citation=citation(view.values),
        formats={name: one.label for name, one in EXPORT_FORMATS.items()},
        tags=citation_tags(view.values, offer),
        linked_data=linked_data(view.values, offer),
    )
    if found.embargo:
        reply.headers["X-Robots-Tag"] = "noindex"
    return reply
