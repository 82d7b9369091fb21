"""A record in each of the export formats."""

from flask import Blueprint, Response

from editdesk.desk.site.exports import exported
from editdesk.desk.site.record_pages import record_page
from editdesk.model.errors import NotFound
from editdesk.model.record_ids import read_id
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.results.site import Moved
from editdesk.model.results.views import Tombstone
from editdesk.web.plain_refusals import gone, moved
from editdesk.web.served_desk import addresses, guest

blueprint = Blueprint("exports", __name__)


@blueprint.get("/records/<record_id>/export/<format_name>")
@blueprint.get("/records/<record_id>/versions/<int:number>/export/<format_name>")
def export(record_id: str, format_name: str, number: int | None = None) -> Response:
    if not (kind := EXPORT_FORMATS.get(format_name)):
        raise NotFound(f"There is no such export format; choose from {', '.join(EXPORT_FORMATS)}.")
    page = record_page(guest(), record_id, number)
    if isinstance(page, Tombstone):
        return gone()
    if isinstance(page, Moved):
        is_same_record = page.id == read_id(record_id)  # a survivor numbers its versions in its own way
        return moved(addresses().export(page.id, format_name, number if is_same_record else None))
    name = f"{page.record.id}{'' if number is None else f'-v{number}'}.{kind.ending}"
    return Response(
        exported(guest(), page.record, format_name, number),
        content_type=kind.media_type + "; charset=utf-8" * kind.is_text,
        headers={
            "Content-Disposition": f'attachment; filename="{name}"',
            "X-Content-Type-Options": "nosniff",
            "X-Robots-Tag": "noindex",
            "Cache-Control": "no-cache",
        },
    )
