"""The addresses that EPrints and DSpace gave to records and their files."""

from flask import Blueprint, Response

from editdesk.desk.site.old_addresses import new_place
from editdesk.desk.site.record_pages import offered_file
from editdesk.model.metadata.old_addresses import EPRINT, HANDLE, OldAddress
from editdesk.web.replies import moved
from editdesk.web.served_desk import addresses, guest

blueprint = Blueprint("old_addresses", __name__)


def eprint(eprint_number: str, position: str = "", name: str | None = None) -> Response:
    """A document's position is not kept by an import, so its file goes by name."""
    return _lead_on(OldAddress(EPRINT, "", eprint_number.lstrip("0") or "0"), name)


def handle(prefix: str, suffix: str, position: str = "", name: str | None = None) -> Response:
    """Links to DSpace's files were often copied with the visitor's session in them."""
    return _lead_on(OldAddress(HANDLE, "", f"{prefix}/{suffix}"), name and name.partition(";jsessionid=")[0])


def _lead_on(address: OldAddress, name: str | None) -> Response:
    record_id, name = new_place(guest(), address, name)
    if name is None:
        return moved(addresses().record(record_id))
    offered_file(guest(), record_id, name)
    return moved(addresses().file(record_id, name))


for _start in ("", "/id/eprint"):
    for _end in (
        "",
        "/",
        "/index.html",
        "/<digits:position>",
        "/<digits:position>/",
        "/<digits:position>/<file_name:name>",
    ):
        blueprint.add_url_rule(f"{_start}/<digits:eprint_number>{_end}", view_func=eprint)
for _start in ("", "/xmlui", "/jspui"):
    for _rest in (
        "/handle/<handle_part:prefix>/<handle_part:suffix>",
        "/handle/<handle_part:prefix>/<handle_part:suffix>/",
        "/handle/<handle_part:prefix>/<handle_part:suffix>/<file_name:name>",
        "/bitstream/handle/<handle_part:prefix>/<handle_part:suffix>/<file_name:name>",
        "/bitstream/<handle_part:prefix>/<handle_part:suffix>/<digits:position>/<file_name:name>",
    ):
        blueprint.add_url_rule(_start + _rest, view_func=handle)
