"""A record in each of the export formats."""

from flask import Blueprint, Response

from editdesk.desk.site.exports import exported
from editdesk.desk.site.record_pages import record_page
from editdesk.model.errors import NotFound
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.results.site import Moved
from editdesk.model.results.views import Tombstone
from editdesk.web.replies import gone, moved, version_after_move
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
        return moved(addresses().export(page.id, format_name, version_after_move(page, record_id, number)))
    name = f"{page.record.id}{'' if number is None else f'-v{number}'}.{kind.ending}"
    return Response(
        exported(guest(), page.record, format_name, number),
        content_type=kind.media_type + "; charset=utf-8" * kind.is_text,
        headers={
            "Content-Disposition": f'attachment; filename="{name}"',
            "X-Robots-Tag": "noindex",
        },
    )
